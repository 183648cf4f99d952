//go:build e2e && flux

package e2e

import (
	"net/http/cgi"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

const (
	gitopsExample = "examples/gitops"
	kustomization = "kustomization/experiments"
	// verdictTime is for every seed of the example, and then for Flux to look again.
	verdictTime = 10 * time.Minute
)

// startFlux runs Flux's controllers as plain processes, since the test cluster can pull no image.
func startFlux(t *testing.T) sandbox {
	t.Helper()
	programs := os.Getenv("E2E_FLUX")
	if programs == "" {
		t.Fatal("run `make e2e-flux`")
	}
	needOwnCluster(t)
	for _, controller := range []string{"source-controller", "kustomize-controller"} {
		module := mustRun(t, "go", "list", "-C", repoRoot+"/hack/tools/flux", "-m", "-f", "{{.Dir}}", "github.com/fluxcd/"+controller)
		mustRun(t, "kubectl", "apply", "--server-side", "-f", strings.TrimSpace(module)+"/config/crd/bases")
	}
	mustRun(t, "kubectl", "wait", "--for=condition=Established", "customresourcedefinitions", "--all")
	flux := sandbox{t, "flux-system"}
	flux.apply("{apiVersion: v1, kind: Namespace, metadata: {name: flux-system}}")
	t.Setenv("RUNTIME_NAMESPACE", flux.namespace)
	storage := freeAddress(t)
	background(t, filepath.Join(programs, "source-controller"), "--metrics-addr=0", "--health-addr=0",
		"--storage-path="+t.TempDir(), "--storage-addr="+storage, "--storage-adv-addr="+storage)
	background(t, filepath.Join(programs, "kustomize-controller"), "--metrics-addr=0", "--health-addr=0")
	return flux
}

// A repository is a team's, which starts as a copy of the example.
type repository struct {
	t           *testing.T
	folder, url string
}

func serveRepository(t *testing.T) repository {
	t.Helper()
	git, err := exec.LookPath("git")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	server := httptest.NewServer(&cgi.Handler{Path: git, Args: []string{"http-backend"}, Env: []string{"GIT_PROJECT_ROOT=" + folder, "GIT_HTTP_EXPORT_ALL=1"}})
	t.Cleanup(server.Close)
	if err := os.CopyFS(folder, os.DirFS(filepath.Join(repoRoot, gitopsExample))); err != nil {
		t.Fatal(err)
	}
	r := repository{t, folder, server.URL + "/.git"}
	r.git("init", "--initial-branch=main")
	return r
}

func (r repository) git(args ...string) string {
	r.t.Helper()
	settings := []string{"-C", r.folder, "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgSign=false"}
	return strings.TrimSpace(mustRun(r.t, "git", append(settings, args...)...))
}

// commit gives the revision, as Flux names it.
func (r repository) commit(subject string) string {
	r.t.Helper()
	r.git("add", "--all")
	r.git("commit", "--message", subject)
	return "main@sha1:" + r.git("rev-parse", "HEAD")
}

// reconcile has Flux look at an object now, as a webhook of the Git server would.
func (l sandbox) reconcile(object string) (request string) {
	l.t.Helper()
	request = time.Now().Format(time.RFC3339Nano)
	l.kubectl("annotate", object, "reconcile.fluxcd.io/requestedAt="+request, "--overwrite")
	return request
}

// wantFluxReady waits for a revision to be Ready, and gives the session as it then is.
func (l sandbox) wantFluxReady(revision string, lab sandbox) v1alpha1.MulticastSessionStatus {
	l.t.Helper()
	l.wait(verdictTime, "jsonpath={.status.lastAppliedRevision}="+revision, kustomization)
	status := get[v1alpha1.MulticastSession](lab, "multicastsession/babeld").Status
	if status.Phase != v1alpha1.PhasePassed {
		l.t.Fatalf("Flux took %s for Ready while the session was %s", revision, status.Phase)
	}
	l.wait(patience, "condition=Ready", kustomization)
	return status
}

// wantNoDrift has Flux hold the cluster to Git twice, and wants it to write nothing.
func (l sandbox) wantNoDrift(lab sandbox) {
	l.t.Helper()
	versions := func() string {
		return lab.kubectl("get", "radiotopologies,multicastsessions,configmaps,pods", "-o",
			`jsonpath={range .items[*]}{.kind}/{.metadata.name} {.metadata.resourceVersion}{"\n"}{end}`)
	}
	lab.wantGone("pods")
	lab.wait(patience, `jsonpath={.status.conditions[?(@.type=="Ready")].reason}=Released`, "radiotopology/field")
	before := versions()
	for range 2 {
		l.wait(patience, "jsonpath={.status.lastHandledReconcileAt}="+l.reconcile(kustomization), kustomization)
	}
	l.wait(patience, "condition=Ready", kustomization)
	if after := versions(); after != before {
		l.t.Errorf("the lab had\n%sand after Flux's visits has\n%s", before, after)
	}
}

// loadKubectlImage stands in for the image that the example's CronJob names.
func loadKubectlImage(t *testing.T) {
	t.Helper()
	name := regexp.MustCompile(`image: (\S+)`).FindStringSubmatch(repoFile(t, gitopsExample+"/lab/nightly.yaml"))[1]
	archive := filepath.Join(t.TempDir(), "kubectl.tar")
	mustRun(t, "go", "run", "-C", repoRoot, "./hack/image", "-host", "-tag", name, "-o", archive, "kubectl")
	mustRun(t, "cluster", "load", archive)
}

// The example runs as it is shipped, but for the repository's address.
func TestFluxGatesCommitsOnTheExampleLab(t *testing.T) {
	flux := startFlux(t)
	repo := serveRepository(t)
	loadKubectlImage(t)
	alerts := startPrometheus(t, repoFile(t, gitopsExample+"/alerts.yaml"))
	lab := sandbox{t, "lab"}
	t.Cleanup(func() {
		// The controllers have ended, and cannot take off their finalizers.
		for _, object := range []string{kustomization, "gitrepository/experiments"} {
			flux.kubectl("patch", object, "--type=merge", `--patch={"metadata": {"finalizers": null}}`)
			flux.kubectl("delete", object)
		}
		lab.close()
	})

	good := repo.commit("Add the lab")
	settings := regexp.MustCompile(`url: \S+`).ReplaceAllLiteralString(repoFile(t, gitopsExample+"/flux.yaml"), "url: "+repo.url)
	if _, err := command(settings, "kubectl", "apply", "-f", "-"); err != nil {
		t.Fatal(err)
	}
	t.Log("the good commit:", flux.wantFluxReady(good, lab).Results.Checks, lab.messageOf("babeld"))
	flux.wantNoDrift(lab)
	alerts.wantAlerts(lab.namespace, nil)

	config := repoFile(t, gitopsExample+"/lab/config/babeld.conf")
	configPath := filepath.Join(repo.folder, "lab/config/babeld.conf")
	writeFile(t, configPath, regexp.MustCompile(`hello-interval \S+`).ReplaceAllString(config, "hello-interval 4"))
	bad := repo.commit("Send fewer hellos")
	flux.reconcile("gitrepository/experiments")
	flux.wait(verdictTime, `jsonpath={.status.conditions[?(@.type=="Ready")].reason}=HealthCheckFailed`, kustomization)
	failure := get[v1alpha1.MulticastSession](lab, "multicastsession/babeld").Status.History[0]
	t.Log("the bad commit:", failure.Reason, failure.Message, "\nFlux says:", flux.field(kustomization, `.status.conditions[?(@.type=="Ready")].message`))
	if failure.Number != 2 || !strings.Contains(failure.Message, "checks.ping.lossPercent") {
		t.Fatalf("Flux failed, but the last run is %+v", failure)
	}
	if revisions := flux.field(kustomization, ".status['lastAppliedRevision','lastAttemptedRevision']"); revisions != good+" "+bad {
		t.Errorf("Flux has applied and attempted %s, want %s and %s", revisions, good, bad)
	}
	alerts.wantAlerts(lab.namespace, map[string]string{"BabeldLabFailed": lab.messageOf("babeld")})

	writeFile(t, configPath, config)
	fix := repo.commit("Send hellos as before")
	flux.reconcile("gitrepository/experiments")
	t.Log("the fix:", flux.wantFluxReady(fix, lab).Results.Checks, lab.messageOf("babeld"))
	lab.wantGone("pods")
	alerts.wantAlerts(lab.namespace, nil)

	evidence := t.TempDir()
	mustRun(t, repoRoot+"/dist/bin/hoplab", "fetch", "babeld", "--namespace", lab.namespace, "--out", evidence)
	reports, _ := filepath.Glob(filepath.Join(evidence, "babeld-2-seed-*.html"))
	if len(reports) != 1 {
		t.Fatalf("the evidence has the reports %q", reports)
	}
	worst := strings.TrimSuffix(reports[0], ".html")
	wantInFile(t, worst+".html", "<html")
	wantInFile(t, worst+".pcapng", "vehicle-0")
	wantInFile(t, worst+".vehicle-1.check.babeld.ping.log", "packet loss")
	wantInFile(t, worst+".vehicle-0.babeld.log", "radio0")

	lab.kubectl("create", "job", "tonight", "--from=cronjob/nightly")
	lab.wait(patience, "condition=Complete", "job/tonight")
	nightly := lab.passes("babeld", 4)
	t.Log("the nightly run:", nightly.Results.Checks, lab.messageOf("babeld"))
	lab.kubectl("delete", "job/tonight")
	flux.wantNoDrift(lab)
	if request := lab.field("multicastsession/babeld", `.metadata.annotations.hoplab\.dev/rerun`); request != nightly.Run.Request {
		t.Errorf("Flux has changed the request %s to %q", nightly.Run.Request, request)
	}

	flux.wantAStaleVerdictCorrected(repo, lab)
}

// wantAStaleVerdictCorrected commits the deletion of a relay, for which Flux does not wait.
// The operator is away meanwhile, so that Flux is sure to read the old verdict.
func (l sandbox) wantAStaleVerdictCorrected(repo repository, lab sandbox) {
	t := l.t
	t.Helper()
	folder := filepath.Join(repo.folder, "lab")
	repo.git("rm", "-r", "lab")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	writeFile(t, filepath.Join(folder, "relay.yaml"), terminalAt("relay", 200, 0))
	writeFile(t, filepath.Join(folder, "line.yaml"), hoplabObject("RadioTopology", "air", "")+terminalAt("a", 0, 0)+terminalAt("b", 400, 0)+
		hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: Flooding, duration: 2s,
  sources: [{terminals: [a], stop: 1500ms}], members: [{terminals: [b]}], expect: [{metric: deliveryRatio, min: 0.9}]`))
	push := func(subject string) {
		revision := repo.commit(subject)
		l.reconcile("gitrepository/experiments")
		l.wait(patience, "jsonpath={.status.lastAppliedRevision}="+revision, kustomization)
	}
	push("Test a relay")

	system := sandbox{t, systemNamespace}
	system.kubectl("scale", "deployment/hoplab-operator", "--replicas=0")
	system.kubectl("wait", "--for=delete", "pods", "--selector=app.kubernetes.io/component=operator")
	repo.git("rm", "lab/relay.yaml")
	push("Delete the relay")
	misled := time.Now()
	system.kubectl("scale", "deployment/hoplab-operator", "--replicas=1")
	l.wait(time.Minute, `jsonpath={.status.conditions[?(@.type=="Ready")].reason}=HealthCheckFailed`, kustomization)
	t.Log("Flux corrected itself after", time.Since(misled).Round(time.Second))
	lab.fails(2, v1alpha1.ReasonExpectationMissed)
}

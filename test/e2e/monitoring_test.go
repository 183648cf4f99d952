//go:build e2e

package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	discoveryv1 "k8s.io/api/discovery/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/yaml"
)

// freeAddress is on loopback, which in the test cluster's network is the cluster's own.
func freeAddress(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

// background runs a program until the test ends, and shows the end of its output if the test fails.
func background(t *testing.T, program string, args ...string) {
	t.Helper()
	var output strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Stdout = &output
	cmd.Stderr = &output
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = cmd.Wait() // It has been killed.
		if t.Failed() {
			t.Logf("%s:\n%s", program, output.String()[max(0, output.Len()-4000):])
		}
	})
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

const scrapeConfig = `
global: {scrape_interval: 1s, evaluation_interval: 1s}
rule_files: [rules.json]
scrape_configs: [{job_name: hoplab, http_sd_configs: [{url: %q, refresh_interval: 5s}]}]
`

type targetGroup struct {
	Targets []string          `json:"targets"`
	Labels  map[string]string `json:"labels"`
}

// serveTargets lists what the chart's ServiceMonitor picks, since Debian's Prometheus cannot ask Kubernetes itself.
func serveTargets(t *testing.T) (address string) {
	t.Helper()
	monitor := fromYAML[struct {
		Spec struct {
			Selector  metav1.LabelSelector
			Endpoints []struct{ Port string }
		}
	}](t, rendered(t, "serviceMonitor", "ServiceMonitor")).Spec
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		var list discoveryv1.EndpointSliceList
		text, err := command("", "kubectl", "get", "endpointslices", "--all-namespaces", "-o", "json", "--selector="+metav1.FormatLabelSelector(&monitor.Selector))
		if err == nil {
			err = json.Unmarshal([]byte(text), &list)
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadGateway)
			return
		}
		groups := []targetGroup{}
		for _, slice := range list.Items {
			groups = append(groups, targetsOf(slice, monitor.Endpoints[0].Port))
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(groups) // Prometheus asks again.
	}))
	t.Cleanup(server.Close)
	return server.URL
}

// targetsOf gives the labels that the Prometheus Operator does.
func targetsOf(slice discoveryv1.EndpointSlice, portName string) targetGroup {
	group := targetGroup{Labels: map[string]string{"namespace": slice.Namespace, "service": slice.Labels[discoveryv1.LabelServiceName]}}
	for _, port := range slice.Ports {
		if *port.Name != portName {
			continue
		}
		for _, endpoint := range slice.Endpoints {
			group.Targets = append(group.Targets, net.JoinHostPort(endpoint.Addresses[0], fmt.Sprint(*port.Port)))
		}
	}
	return group
}

func fromYAML[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := yaml.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return value
}

type prometheus struct {
	t       *testing.T
	address string
}

// startPrometheus evaluates the rules of a PrometheusRule, as the Prometheus Operator would have it do.
func startPrometheus(t *testing.T, prometheusRule string) prometheus {
	t.Helper()
	needOwnCluster(t)
	rule := fromYAML[struct{ Spec json.RawMessage }](t, prometheusRule)
	folder := t.TempDir()
	config := filepath.Join(folder, "prometheus.yaml")
	writeFile(t, config, fmt.Sprintf(scrapeConfig, serveTargets(t)))
	writeFile(t, filepath.Join(folder, "rules.json"), string(rule.Spec))
	mustRun(t, "promtool", "check", "config", config)
	p := prometheus{t, freeAddress(t)}
	background(t, "prometheus", "--config.file="+config, "--storage.tsdb.path="+filepath.Join(folder, "data"), "--web.listen-address="+p.address)
	return p
}

func askPrometheus[T any](p prometheus, path string) (T, error) {
	var answer struct{ Data T }
	response, err := http.Get("http://" + p.address + "/api/v1/" + path)
	if err != nil {
		return answer.Data, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return answer.Data, err
	}
	if response.StatusCode != http.StatusOK {
		return answer.Data, fmt.Errorf("%s: %s", response.Status, body)
	}
	err = json.Unmarshal(body, &answer)
	return answer.Data, err
}

func (p prometheus) wantSeries(query string) {
	p.t.Helper()
	eventually(p.t, patience, func() error {
		data, err := askPrometheus[struct{ Result []json.RawMessage }](p, "query?query="+url.QueryEscape(query))
		if err == nil && len(data.Result) == 0 {
			return fmt.Errorf("%s gives nothing", query)
		}
		return err
	})
}

// wantAlerts waits until the pending and firing alerts are just these, with these descriptions.
// It passes over those of other namespaces' labs.
func (p prometheus) wantAlerts(namespace string, want map[string]string) {
	p.t.Helper()
	type alert struct{ Labels, Annotations map[string]string }
	eventually(p.t, patience, func() error {
		data, err := askPrometheus[struct{ Alerts []alert }](p, "alerts")
		if err != nil {
			return err
		}
		got := map[string]string{}
		for _, a := range data.Alerts {
			of := a.Labels["lab_namespace"] + a.Labels["namespace"]
			if of == "" || of == namespace {
				got[a.Labels["alertname"]] += a.Annotations["description"]
			}
		}
		if fmt.Sprint(got) != fmt.Sprint(want) {
			return fmt.Errorf("the alerts are %q, want %q", got, want)
		}
		return nil
	})
}

// rendered is the object of a kind that the chart makes with a value turned on.
func rendered(t *testing.T, value, kind string) string {
	t.Helper()
	manifests := mustRun(t, "helm", "template", "hoplab", chart, "--show-only", "templates/metrics.yaml", "--set", value+".enabled=true")
	for document := range strings.SplitSeq(manifests, "\n---\n") {
		if strings.Contains(document, "\nkind: "+kind+"\n") {
			return document
		}
	}
	t.Fatalf("%s makes no %s:\n%s", value, kind, manifests)
	return ""
}

// dashboardQueries are those of the chart's dashboard, with its variables set to all of a namespace.
func dashboardQueries(t *testing.T, namespace string) []string {
	t.Helper()
	configMap := fromYAML[struct{ Data map[string]string }](t, rendered(t, "grafanaDashboard", "ConfigMap"))
	dashboard := decode[struct {
		Templating struct {
			List []struct{ Type, Query string }
		}
		Panels []struct{ Targets []struct{ Expr string } }
	}](t, []byte(configMap.Data["hoplab.json"]))
	variables := strings.NewReplacer("$namespace", namespace, "$session", ".*", "$metric", ".*", "$__rate_interval", "1m")
	labelValues := regexp.MustCompile(`^label_values\((.*), (\w+)\)$`)
	var queries []string
	for _, variable := range dashboard.Templating.List {
		if variable.Type == "query" {
			queries = append(queries, variables.Replace(labelValues.ReplaceAllString(variable.Query, `$1 unless on ($2) vector(1)`)))
		}
	}
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			queries = append(queries, variables.Replace(target.Expr))
		}
	}
	if len(queries) == 0 {
		t.Fatal("the dashboard has no query")
	}
	return queries
}

func (l sandbox) messageOf(session string) string {
	l.t.Helper()
	return l.field("multicastsession/"+session, `.status.conditions[?(@.type=="Ready")].message`)
}

func TestTheChartsAlertsAndDashboardReadTheRealMetrics(t *testing.T) {
	l := newSandbox(t)
	rules := rendered(t, "prometheusRule", "PrometheusRule")
	p := startPrometheus(t, rules)
	lossy := "releasePods: true, links: [{between: [a, b], loss: 0.5}]"
	stream := "topology: air, protocol: Flooding, sources: [{terminals: [a], packetsPerSecond: 10}], members: [{terminals: [b]}], " + anyLateness
	demanding := func(ratio string) string {
		return hoplabObject("MulticastSession", "s", stream+", group: 239.1.1.1, duration: 3s, expect: [{metric: deliveryRatio, min: "+ratio+"}]")
	}
	l.apply(hoplabObject("RadioTopology", "air", lossy) + terminalAt("a", 0, 0) + terminalAt("b", 100, 0) + demanding("1") +
		hoplabObject("MulticastSession", "endless", stream+", group: 239.1.1.2") +
		hoplabObject("MulticastSession", "orphan", "topology: nowhere, group: 239.1.1.3, protocol: Flooding, cluster: {startTimeout: 1s}"))
	failure := l.fails(1, "ExpectationMissed")
	l.wait(patience, "condition=Stalled", "multicastsession/orphan")
	p.wantAlerts(l.namespace, map[string]string{
		"HoplabRunFailed":        failure.Message,
		"HoplabSessionCannotRun": "MissingReference: " + l.messageOf("orphan"),
	})
	for _, query := range dashboardQueries(t, l.namespace) {
		p.wantSeries(query)
	}
	// The other alerts need a broken lab. test/monitoring raises them from series of these names.
	for _, name := range regexp.MustCompile(`hoplab_\w+`).FindAllString(rules, -1) {
		p.wantSeries(name)
	}

	l.kubectl("delete", "multicastsessions", "endless", "orphan")
	l.apply(demanding("0.1"))
	l.passes("s", 2)
	l.wantGone("pods")
	p.wantSeries(fmt.Sprintf(`absent(hoplab_medium_terminals{namespace=%q})`, l.namespace))
	p.wantAlerts(l.namespace, nil)
}

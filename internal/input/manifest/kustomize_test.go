package manifest

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestChangedNamesReachTheirReferences(t *testing.T) {
	base := map[string]string{
		"base/kustomization.yaml": "resources: [lab.yaml]\nconfigMapGenerator: [{name: moves, files: [moves.tcl]}]\n",
		"base/moves.tcl":          "$node_(0) set X_ 1\n",
		"base/lab.yaml": topology(`fleets: [{name: a, mobility: {trace: {configMap: moves}}}], links: [{between: [x, a-0]}]`) +
			"---\n" + terminal(``) + "---\n" + session(`members: [{terminals: [x]}]`),
		"references.yaml": string(References),
	}
	for configurations, warnings := range map[string]int{"": 1, "configurations: [references.yaml]": 0} {
		base["kustomization.yaml"] = "\uFEFFresources: [base]\r\nnamePrefix: p-\nnamespace: lab\n" + configurations
		in, err := Load([]string{folderOf(t, base)}, nil)
		if err != nil || len(in.Warnings) != warnings {
			t.Fatalf("with %q: %v, and the warnings %v", configurations, err, in.Warnings)
		}
		objects, err := in.Documents.Objects()
		if err != nil {
			t.Fatal(err)
		}
		name, spec, session := objects.ConfigMaps[0].Name, objects.Topologies[0].Spec, objects.Sessions[0]
		if !strings.HasPrefix(name, "p-moves-") || spec.Fleets[0].Mobility.Trace.ConfigMap != name {
			t.Errorf("the ConfigMap is %s, and the trace names %s", name, spec.Fleets[0].Mobility.Trace.ConfigMap)
		}
		got := []string{session.Namespace, session.Spec.Topology, session.Spec.Members[0].Terminals[0], spec.Links[0].Between[0], spec.Links[0].Between[1]}
		if strings.Join(got, " ") != "lab p-x p-x p-x a-0" {
			t.Errorf("got %v", got)
		}
	}
}

func TestTheExampleShipsTheSameReferences(t *testing.T) {
	if text, err := os.ReadFile("../../../examples/kustomize/references.yaml"); err != nil || string(text) != string(References) {
		t.Errorf("copy references.yaml to examples/kustomize (%v)", err)
	}
}

func TestAKustomizationFetchesNothing(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("fetched %s", r.URL) }))
	defer server.Close()
	for _, text := range []string{
		"resources: [URL]", "bases: [URL]", "components: [URL]", "crds: [URL]", "configurations: [URL]", "openapi: {path: URL}",
		"patches: [{path: URL}]", "patchesStrategicMerge: [URL]", "replacements: [{path: URL}]", "transformers: [URL]",
		"configMapGenerator: [{name: a, files: [key=URL]}]", "secretGenerator: [{name: a, env: URL}]",
	} {
		folder := folderOf(t, map[string]string{
			"kustomization.yaml":      "resources: [base]",
			"base/kustomization.yaml": strings.Replace(text, "URL", server.URL+"/a/b", 1),
		})
		_, err := Load([]string{filepath.Join(folder, "kustomization.yaml")}, nil)
		if err == nil || !strings.Contains(err.Error(), "kubectl kustomize FOLDER | hoplab run -") {
			t.Errorf("%s: got %v", text, err)
		}
	}
	for _, path := range []string{"github.com/a/b", "git@host:a/b", "git::ssh://host/a", "HTTPS://host/a", "file:///a/b"} {
		if !remote.MatchString(path) {
			t.Errorf("%s is taken for a local path", path)
		}
	}
}

func TestABrokenKustomizationNamesTheFile(t *testing.T) {
	for want, files := range map[string]map[string]string{
		"lab.yaml:2: not valid YAML":                {"kustomization.yaml": "resources: [lab.yaml]", "lab.yaml": "\na: b: c"},
		"lab.yaml:1: a[0]: aliases expand":          {"kustomization.yaml": "resources: [lab.yaml]", "lab.yaml": "a: &a [*a]"},
		"absent.yaml":                               {"kustomization.yaml": "resources: [absent.yaml]"},
		`kustomization.yaml: invalid Kustomization`: {"kustomization.yaml": "resourcse: []"},
	} {
		if _, err := Load([]string{folderOf(t, files)}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

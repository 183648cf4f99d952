package cli_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
)

const pageExample = "../present/report/testdata/chain.yaml"

func TestAFailedRunStillGetsItsReport(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.html")
	with := expect(t, cli.ExitMissed, "", "run", pageExample, "--report", path, "-o", "json")
	contains(t, with.err, "Wrote "+path)
	if page, err := os.ReadFile(path); err != nil || !strings.HasPrefix(string(page), "<!DOCTYPE html>") {
		t.Errorf("the page starts %.20q: %v", page, err)
	}
	if without := expect(t, cli.ExitMissed, "", "run", pageExample, "--explain", "-o", "json"); with.out != without.out {
		t.Error("recording changed the results")
	}
}

func TestAReportOverwritesNoManifest(t *testing.T) {
	manifest := save(t, "mine.yaml", "kind: Terminal")
	contains(t, expect(t, cli.ExitBadInput, "", "run", "--report", manifest, pageExample).err, "is not HTML from hoplab, so it is left alone")
	contains(t, expect(t, cli.ExitBadInput, "", "run", pageExample, "--report", manifest+"s/out.html").err, "there is no folder")
}

func TestViewSaysWhichTopologiesThereAre(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		items := ""
		if strings.Contains(r.URL.Path, "/namespaces/lab/") {
			items = `{"metadata": {"name": "north"}}, {"metadata": {"name": "south"}}`
		}
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, `{"apiVersion": "hoplab.dev/v1alpha1", "kind": "RadioTopologyList", "items": [%s]}`, items)
	}))
	defer server.Close()
	config := save(t, "kubeconfig", fmt.Sprintf(`---
{current-context: c, contexts: [{name: c, context: {cluster: c}}], clusters: [{name: c, cluster: {server: %q}}]}`, server.URL))
	for args, want := range map[string]string{
		"-n empty":    "the namespace empty has no RadioTopology",
		"-n lab":      "name one of the topologies in the namespace lab: north, south",
		"-n lab west": `no RadioTopology "west", only north, south`,
	} {
		contains(t, expect(t, cli.ExitBadInput, "", append([]string{"view", "--kubeconfig", config}, strings.Fields(args)...)...).err, want)
	}
}

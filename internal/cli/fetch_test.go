package cli_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/cli"
	"github.com/hoplab/hoplab/internal/engine/cluster/evidence"
)

const keptSession = `{"apiVersion": "hoplab.dev/v1alpha1", "kind": "MulticastSession", "metadata": {"name": "s", "namespace": "lab", "uid": "u"},
  "spec": {"topology": "air"}, "status": {"phase": "Failed", "run": {"number": 12}}}`

// clusterWithEvidence gives the kubeconfig of a server that has the runs 9 and 10 of a session, each of which lost its medium.
func clusterWithEvidence(t *testing.T) string {
	session, err := evidence.Fit(evidence.MaxBytes, func(w io.Writer, _ float64) error {
		_, err := io.WriteString(w, keptSession)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		switch name := path.Base(r.URL.Path); name {
		case "s":
			fmt.Fprint(w, keptSession)
		case "evidence":
			const item = `{"metadata": {"name": "%d", "labels": {"hoplab.dev/run": "%[1]d"}}}`
			fmt.Fprintf(w, `{"apiVersion": "meta.k8s.io/v1", "kind": "PartialObjectMetadataList", "items": [%s, %s]}`, fmt.Sprintf(item, 10), fmt.Sprintf(item, 9))
		case "9", "10":
			logs, _ := evidence.PackLogs([]evidence.Log{{Name: "a.app.log", Text: []byte("run " + name)}}, evidence.MaxBytes)
			data, _ := json.Marshal(v1alpha1.EvidenceData{Session: session, ProgramLogs: logs})
			fmt.Fprintf(w, `{"apiVersion": "hoplab.dev/v1alpha1", "kind": "Evidence", "run": %s, "missing": ["the capture: lost"], "data": %s}`, name, data)
		default:
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(server.Close)
	return save(t, "kubeconfig", fmt.Sprintf(`---
{current-context: c, contexts: [{name: c, context: {cluster: c, namespace: lab}}], clusters: [{name: c, cluster: {server: %q}}]}`, server.URL))
}

func TestFetchWritesWhatThereIsAndSaysWhatIsNot(t *testing.T) {
	config, folder := clusterWithEvidence(t), filepath.Join(t.TempDir(), "new")
	fetch := func(status int, args string) string {
		return expect(t, status, "", append([]string{"fetch", "--kubeconfig", config, "--out", folder}, strings.Fields(args)...)...).err
	}
	read := func(name string) string {
		content, _ := os.ReadFile(filepath.Join(folder, name))
		return string(content)
	}
	said := fetch(0, "s")
	contains(t, said, "run 10 lacks the capture: lost")
	contains(t, said, "gone on to run 12")
	contains(t, read("s-10.html"), "<!DOCTYPE html>")
	contains(t, read("s-10.a.app.log"), "run 10")

	if err := os.WriteFile(filepath.Join(folder, "s-9.html"), []byte("my notes"), 0o600); err != nil {
		t.Fatal(err)
	}
	contains(t, fetch(cli.ExitBadInput, "s --run 9"), "so it is left alone")
	contains(t, read("s-9.html"), "my notes")
	contains(t, read("s-9.a.app.log"), "run 9")

	contains(t, fetch(cli.ExitBadInput, "s --run 3"), "no evidence of run 3 of s, only of 9, 10")
	contains(t, fetch(cli.ExitBadInput, "s --run 0"), "runs count from 1")
	contains(t, fetch(cli.ExitBadInput, "other"), "the namespace lab has no MulticastSession other")
	contains(t, fetch(cli.ExitBadInput, "s --out "+config), "is not a folder")
}

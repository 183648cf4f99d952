//go:build e2e

package e2e

import (
	"bufio"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/present/record"
	"github.com/hoplab/hoplab/internal/present/report"
)

const watchedChain = `
{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: chain}, spec: {radio: {standard: Ideal}}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: a}, spec: {topology: chain, position: [0, 0]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: b}, spec: {topology: chain, position: [200, 0]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: c}, spec: {topology: chain, position: [400, 0]}}
`

const watchedSession = `
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: watched}
spec:
  topology: chain
  group: 239.1.1.1
  protocol: MRDC
  duration: 6s
  cluster: {maxLateness: 10s}
  members: [{terminals: [c]}]
  sources: [{terminals: [a], packetsPerSecond: 10, start: 1s, stop: 5s}]
  expect: [{metric: deliveryRatio, min: 0.8}]
`

func TestViewAndReportShowARunOnTheCluster(t *testing.T) {
	l, hoplab := newSandbox(t), repoRoot+"/dist/bin/hoplab"
	l.apply(watchedChain)
	view := exec.CommandContext(t.Context(), hoplab, "view", "--namespace", l.namespace)
	view.Stderr = t.Output()
	printed, err := view.StdoutPipe()
	if err == nil {
		err = view.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = view.Wait() }) // The test's context has killed it.
	url, err := bufio.NewReader(printed).ReadString('\n')
	if url = strings.TrimSpace(url); err != nil || !strings.HasPrefix(url, "http://127.0.0.1:") {
		t.Fatalf("hoplab view printed %q: %v", url, err)
	}

	file := filepath.Join(t.TempDir(), "out.html")
	if _, err := command(watchedChain+"---"+watchedSession, hoplab, "run", "-", "--cluster", "--namespace", l.namespace, "--report", file); err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	packed := regexp.MustCompile(`<script id="data"[^>]*>([^<]*)`).FindSubmatch(page)[1]
	data, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, strings.NewReader(string(packed))))
	if err == nil {
		err = checkWatched(data)
	}
	if err != nil {
		t.Fatal("the report:", err)
	}
	eventually(t, patience, func() error {
		response, err := http.Get(url + "data")
		if err != nil {
			return err
		}
		defer response.Body.Close()
		return checkWatched(response.Body)
	})
}

// checkWatched wants the verdict, the tree that the medium saw, and a state that only a sidecar knew.
func checkWatched(data io.Reader) error {
	var page struct{ Labs []report.Tab }
	if err := json.NewDecoder(data).Decode(&page); err != nil {
		return err
	}
	lab := page.Labs[0]
	if lab.Trouble != "" || len(lab.Sessions) != 1 || lab.Sessions[0].Phase != "Passed" || len(lab.Recording.Runs) != 1 {
		return fmt.Errorf("trouble %q, sessions %+v, runs %+v", lab.Trouble, lab.Sessions, lab.Recording.Runs)
	}
	if recorded, judged := lab.Recording.Runs[0].Results.Delivered, lab.Sessions[0].Results.Delivered; recorded != judged {
		return fmt.Errorf("%d deliveries were recorded, of %d", recorded, judged)
	}
	var twoHops, relay bool
	for _, sample := range lab.Recording.Samples {
		for _, session := range sample.Sessions {
			twoHops = twoHops || slices.ContainsFunc(session.Paths, func(p record.Path) bool { return len(p.Hops) == 2*3 })
			for _, state := range session.States {
				relay = relay || state.Role == "relay"
			}
		}
	}
	if !twoHops || !relay {
		return fmt.Errorf("a tree of two hops: %v; a relay: %v", twoHops, relay)
	}
	return nil
}

package cli_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
	"github.com/hoplab/hoplab/wireshark"
)

const (
	cellExample  = "../../examples/cellular-chain.yaml"
	wiredExample = "../../examples/mosrem.yaml"
	oldCapture   = "\x0a\x0d\x0d\x0a an earlier capture"
)

func textOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func wantFiles(t *testing.T, folder, want string) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if got := strings.Join(names, " "); err != nil || got != want {
		t.Errorf("the folder holds %q, want %q: %v", got, want, err)
	}
}

func TestPcapIsRepeatableAndChangesNoResult(t *testing.T) {
	path := save(t, "air.pcapng", oldCapture)
	plain := expect(t, cli.ExitPassed, "", "run", cellExample, "-o", "json", "--explain")
	captured := expect(t, cli.ExitPassed, "", "run", cellExample, "-o", "json", "--pcap", path, "--report", t.TempDir()+"/page.html")
	first := textOf(t, path)
	expect(t, cli.ExitPassed, "", "run", cellExample, "--pcap", path)
	if plain.out != captured.out || first == oldCapture || first != textOf(t, path) {
		t.Error("capturing changed the results, or equal runs gave different captures")
	}
	contains(t, captured.err, "frames in "+path)
	wantFiles(t, filepath.Dir(path), "air.pcapng")
}

func TestPcapGivesEachTopologyAFile(t *testing.T) {
	folder := t.TempDir()
	expect(t, cli.ExitPassed, "", "run", cellExample, wiredExample, "--pcap", folder+"/all.pcapng")
	expect(t, cli.ExitPassed, "", "run", cellExample, wiredExample, "--pcap", folder+"/bus.pcapng", "--pcap-terminal", "bus")
	wantFiles(t, folder, "all-route.pcapng all-towpath.pcapng bus.pcapng")
	if !strings.Contains(textOf(t, folder+"/all-route.pcapng"), "wire core edge") {
		t.Error("the wire from core to edge has no interface")
	}
}

func TestPcapLeavesFilesAloneOnFailure(t *testing.T) {
	path, manifest := save(t, "air.pcapng", oldCapture), save(t, "mine.yaml", "kind: Mine")
	for want, args := range map[string][]string{
		"is not a capture":             {"run", cellExample, "--pcap", manifest},
		"is a folder":                  {"run", cellExample, "--pcap", filepath.Dir(path)},
		"there is no folder":           {"run", cellExample, "--pcap", filepath.Dir(path) + "/no/air.pcapng"},
		"standard output":              {"run", cellExample, "--pcap", "-"},
		"needs the name of a file":     {"run", cellExample, "--pcap-terminal", "a"},
		`no Terminal is named "ghost"`: {"run", cellExample, "--pcap", path, "--pcap-terminal", "ghost"},
		"absent.yaml":                  {"run", "absent.yaml", "--pcap", path},
		"kubeconfig":                   {"capture", "lab", "-w", path, "--kubeconfig", path + ".absent"},
		"is negative":                  {"capture", "-w", path, "--duration=-1s"},
		"is left alone":                {"dissector", manifest},
	} {
		contains(t, expect(t, cli.ExitBadInput, "", args...).err, want)
	}
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	if got := hoplab(interrupted, "", "run", cellExample, "--pcap", path); got.status != cli.ExitInterrupted {
		t.Errorf("an interrupted run gave %+v", got)
	}
	if textOf(t, path) != oldCapture || textOf(t, manifest) != "kind: Mine" {
		t.Error("a file was changed")
	}
	wantFiles(t, filepath.Dir(path), "air.pcapng")
}

func TestDissectorIsWrittenAndUpdated(t *testing.T) {
	folder := t.TempDir() + "/plugins/"
	expect(t, cli.ExitPassed, "", "dissector", folder)
	if err := os.Truncate(folder+"hoplab.lua", 500); err != nil {
		t.Fatal(err)
	}
	expect(t, cli.ExitPassed, "", "dissector", folder)
	if want := string(wireshark.Dissector); textOf(t, folder+"hoplab.lua") != want || expect(t, cli.ExitPassed, "", "dissector").out != want {
		t.Error("the dissector was not written whole")
	}
}

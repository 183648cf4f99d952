package wireshark_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/testneed"
	"github.com/hoplab/hoplab/wireshark"
)

// decoded holds a frame's fields, each with all its occurrences in order.
type decoded map[string][]string

func (d decoded) text(field string) string { return strings.Join(d[field], "|") }

func needTshark(t *testing.T) {
	t.Helper()
	if _, err := exec.LookPath("tshark"); err != nil {
		testneed.Missing(t, "tshark")
	}
}

// tshark decodes a capture with the dissector, with checksum validation on, and with none of the user's settings.
func tshark(t *testing.T, capture []byte, fields []string, flags ...string) []decoded {
	t.Helper()
	home := t.TempDir()
	script := filepath.Join(home, "hoplab.lua")
	if err := os.WriteFile(script, wireshark.Dissector, 0o666); err != nil {
		t.Fatal(err)
	}
	args := append([]string{
		"-n", "-r", "-", "-X", "lua_script:" + script, "-o", "ip.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE",
		"-T", "fields", "-E", "aggregator=~",
	}, flags...)
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "tshark", args...)
	cmd.Env = []string{"HOME=" + home, "WIRESHARK_CONFIG_DIR=" + home}
	cmd.Stdin, cmd.Stderr = bytes.NewReader(capture), &stderr
	out, err := cmd.Output()
	if err != nil && os.Geteuid() == 0 && !runsLua(t) {
		testneed.Missing(t, "a tshark that runs Lua for root")
	}
	if err != nil || strings.Contains(stderr.String(), "Lua") {
		t.Fatalf("tshark: %v\n%s", err, &stderr)
	}
	var frames []decoded
	for line := range strings.Lines(string(out)) {
		frame := decoded{}
		for i, values := range strings.Split(strings.TrimSuffix(line, "\n"), "\t") {
			if values != "" {
				frame[fields[i]] = strings.Split(values, "~")
			}
		}
		frames = append(frames, frame)
	}
	return frames
}

// runsLua tells a fault in the dissector from a tshark that ignores root's scripts, as some builds do.
func runsLua(t *testing.T) bool {
	script := filepath.Join(t.TempDir(), "probe.lua")
	if err := os.WriteFile(script, []byte(`print("lua runs")`), 0o666); err != nil {
		t.Fatal(err)
	}
	out, _ := exec.CommandContext(t.Context(), "tshark", "-X", "lua_script:"+script, "-r", os.DevNull).Output() // It has no capture to read.
	return bytes.Contains(out, []byte("lua runs"))
}

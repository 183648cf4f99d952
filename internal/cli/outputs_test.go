package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/cli"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestNoOutputReplacesAnInputAnotherOutputOrAnotherKindOfFile(t *testing.T) {
	const sumo = `<?xml version="1.0"?><fcd-export></fcd-export>`
	trace := save(t, "moves.xml", sumo)
	both := filepath.Join(t.TempDir(), "out")
	for want, flags := range map[string][]string{
		"--junit " + trace + ": the file is an input":  {"--trace", "moves=" + trace, "--junit", trace},
		"--report " + trace + ": the file is an input": {"--baseline", trace, "--report", trace},
		"is not JUnit XML":         {"--junit", trace},
		"is not HTML":              {"--report", trace},
		"is not a baseline":        {"--save-baseline", trace},
		"also written by --junit":  {"--junit", both, "--report", both},
		"also written by --report": {"--report", both, "--pcap", both},
	} {
		contains(t, expect(t, cli.ExitBadInput, chain, append([]string{"run", "-"}, flags...)...).err, want)
		if read(t, trace) != sumo {
			t.Fatalf("%v replaced the file", flags)
		}
	}
	folder := t.TempDir()
	for range 2 { // Each may replace its own kind.
		expect(t, cli.ExitPassed, chain, "run", "-", "--junit", folder+"/a", "--report", folder+"/b", "--pcap", folder+"/c", "--save-baseline", folder+"/d")
	}
}

func TestASweepReplacesItsOwnFilesAndNoOthers(t *testing.T) {
	theirs := save(t, "results.csv", "name,age\n")
	contains(t, expect(t, cli.ExitBadInput, chain, "sweep", "-", "--out", filepath.Dir(theirs)).err, "is not a sweep's table")

	out := filepath.Dir(save(t, "logo.svg", "<svg/>"))
	expect(t, cli.ExitPassed, chain, "sweep", "-", "--seeds", "1", "--metric", "duplicates", "--out", out)
	expect(t, cli.ExitPassed, chain, "sweep", "-", "--seeds", "1", "--metric", "delivered", "--out", out)
	for name, want := range map[string]bool{"logo.svg": true, "sweep-delivered.svg": true, "sweep-duplicates.svg": false} {
		if _, err := os.Stat(filepath.Join(out, name)); (err == nil) != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestEachRowOfASweepIsWhatItsLabelSays(t *testing.T) {
	const refusal = "so a row would not be what its label says"
	lab := save(t, "lab.yaml", edit(chain, "members: [{terminals: [viewer]}]", "members: [{fleet: hop}]"))
	points := save(t, "sweep.yaml", "manifests: ["+lab+"]\naxes:\n- {field: radio.range, values: [100, 300]}\n"+
		"- {name: layout, points: [{label: square}, {label: street, set: {radio.range: 150}}]}")
	for _, c := range []struct {
		status int
		want   string
		args   []string
	}{
		{cli.ExitBadInput, "layout=street changes radio.range, which the axis radio.range varies", []string{points}},
		{cli.ExitBadInput, refusal, []string{lab, "--set", "radio={standard: 802.11g}", "--vary", "radio.rateMbps=6,54"}},
		{cli.ExitBadInput, refusal, []string{lab, "--group-size", "1,2", "--vary", "members[0].count=1,2"}},
		{cli.ExitPassed, "Wrote", []string{lab, "--vary", "radio={rateMbps: 2},{rateMbps: 11}", "--set", "radio.range=300"}},
		{cli.ExitPassed, "cluster.restarts: has no effect", []string{lab, "--vary", "cluster.restarts=1,2", "--protocol", "Flooding,SMF", "--dry-run"}},
		{cli.ExitPassed, "radio.queuePackets: may never be read", []string{lab, "--protocol", "Flooding,SMF", "--vary", "radio.queuePackets=50,60"}},
	} {
		got := expect(t, c.status, "", append([]string{"sweep", "--seeds", "1", "--out", t.TempDir()}, c.args...)...)
		contains(t, got.err, c.want)
		if strings.Contains(got.err, "warning: protocol") {
			t.Errorf("an axis that is read has a warning: %s", got.err)
		}
	}
}

func TestASweepShowsTheShareOfJoinsNeverServedBesideTheMean(t *testing.T) {
	late := edit(chain, "[500, 0]", "[900, 0]", "[520, 0]", "[920, 0]", "duration: 2s", "duration: 4s", "stop: 1s", "stop: 3s",
		"members: [{terminals: [viewer]}]", "members: [{terminals: [viewer, hop-1], join: 150ms}]")
	got := expect(t, cli.ExitPassed, late, "sweep", "-", "--seeds", "1", "--metric", "joinLatencyMs", "--out", t.TempDir())
	contains(t, got.out, "joinLatencyMs joinsNeverServed 50.", " 0.5")
	contains(t, expect(t, cli.ExitMissed, edit(late, "deliveryRatio, min: 0.5", "joinLatencyMs, max: 99"), "run", "-").out,
		"joinLatencyMs (50.", "joinsNeverServed 0.5", "1 of 2 joins were never served")
}

// brittle fails on what it receives after half a second.
type brittle struct {
	protocol.Base
	env protocol.Env
}

func (b brittle) Originate(p packet.IP) { b.env.Send(protocol.Out{Packet: p, To: packet.Broadcast}) }

func (b brittle) Receive(protocol.In) {
	if b.env.Now() > 500*time.Millisecond {
		panic("oops")
	}
}

func TestTheReportAndTheCaptureOutliveAProtocolsPanic(t *testing.T) {
	definition := protocol.Define("Brittle", struct{}{}, func(env protocol.Env, _ struct{}) protocol.Protocol { return brittle{env: env} })
	for _, seeds := range []string{"1", "2"} {
		folder := t.TempDir()
		var out, said strings.Builder
		args := []string{"run", "-", "--seeds", seeds, "--report", folder + "/page", "--pcap", folder + "/air", "--junit", folder + "/junit"}
		status := cli.Run(t.Context(), args, cli.Streams{In: strings.NewReader(edit(chain, "Flooding", "Brittle")), Out: &out, Err: &said}, definition)
		if status != cli.ExitBadInput {
			t.Errorf("exit status %d", status)
		}
		contains(t, said.String(), "failed on terminal hop-1 at 500.", "with seed", "panicked: oops", "brittle.Receive", "Captured 6 frames", "Wrote "+folder)
		contains(t, read(t, folder+"/junit"), "panicked: oops")
		if read(t, folder+"/page") == "" || read(t, folder+"/air") == "" {
			t.Error("an output is empty")
		}
	}
}

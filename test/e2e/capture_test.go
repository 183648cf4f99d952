//go:build e2e

package e2e

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/gopacket/gopacket/pcapgo"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

// sendersIn counts the frames of the stream from each MAC address.
func sendersIn(t *testing.T, capture io.Reader) map[packet.Node]int {
	t.Helper()
	r, err := pcapgo.NewNgReader(capture, pcapgo.DefaultNgReaderOptions)
	senders := map[packet.Node]int{}
	for err == nil {
		var frame []byte
		if frame, _, err = r.ReadPacketData(); err == nil {
			if p, ok := frames.IPOfFrame(frame); ok && p.IsRoutedMulticast() {
				senders[packet.MAC(frame[6:]).Node()]++
			}
		}
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return senders
}

func TestCaptureStreamsFromTheMedium(t *testing.T) {
	const hoplab = repoRoot + "/dist/bin/hoplab"
	l := newSandbox(t)
	l.row(toolsContainer, "a", "b")
	l.apply(`{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: s}, spec: {topology: row, group: 239.1.1.1,
  protocol: Flooding, members: [{terminals: [b]}], sources: [{terminals: [a], packetsPerSecond: 20}], ` + unhurried + `}}`)
	args := func(more ...string) []string { return append([]string{"capture", "row", "-n", l.namespace}, more...) }

	// This one starts before the session does, so it also sees the clock go back to 0.
	if senders := sendersIn(t, strings.NewReader(mustRun(t, hoplab, args("--count=20")...))); len(senders) != 2 {
		t.Errorf("the air had the stream from %v", senders)
	}
	if _, err := command("", hoplab, args("--terminal=ghost")...); err == nil || !strings.Contains(err.Error(), `no Terminal "ghost"`) {
		t.Errorf("got %v", err)
	}

	var said strings.Builder
	path := t.TempDir() + "/b.pcapng"
	endless := exec.CommandContext(t.Context(), hoplab, args("--terminal=b", "-w", path)...)
	endless.Stderr = &said
	if err := endless.Start(); err != nil {
		t.Fatal(err)
	}
	eventually(t, patience, func() error {
		if info, err := os.Stat(path); err != nil || info.Size() < 8000 {
			return errors.New("the file has few frames yet")
		}
		return endless.Process.Signal(os.Interrupt)
	})
	if err := endless.Wait(); err != nil || !strings.Contains(said.String(), "frames, and dropped 0") {
		t.Errorf("after an interrupt: %v\n%s", err, &said)
	}
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if senders := sendersIn(t, bytes.NewReader(file)); len(senders) != 2 {
		t.Errorf("b had the stream from %v", senders)
	}
}

//go:build e2e

package e2e

import (
	"bytes"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

// speakFor attaches to the medium of the topology air, at an address, in place of a Terminal's sidecar.
func (l sandbox) speakFor(address, terminal string) (conn net.Conn, node packet.Node) {
	l.t.Helper()
	secret := string(get[corev1.Secret](l, "secret/air-medium").Data[v1alpha1.MediumSecretKey])
	eventually(l.t, patience, func() (err error) {
		node = packet.Node(slices.Index(get[v1alpha1.RadioTopology](l, "radiotopology/air").Status.Numbering, terminal) + 1)
		if conn, err = net.Dial("tcp", address); err != nil {
			return err
		}
		if err = sidecarapi.Greet(conn, sidecarapi.Hello{Node: node, Name: terminal, Token: launch.TerminalToken(secret, node, terminal)}); err != nil {
			conn.Close()
		}
		return err
	})
	l.t.Cleanup(func() { conn.Close() })
	if err := conn.SetDeadline(time.Now().Add(patience)); err != nil {
		l.t.Fatal(err)
	}
	return conn, node
}

func (l sandbox) wantCutOff(terminal, cause string) {
	l.t.Helper()
	line := regexp.MustCompile("terminal detached.*" + terminal + ".*" + cause)
	eventually(l.t, patience, func() error {
		if log := l.kubectl("logs", "air-medium"); !line.MatchString(log) {
			return fmt.Errorf("nothing matches %q in:\n%s", line, log)
		}
		return nil
	})
}

func (l sandbox) mediumMetric(name string) float64 {
	l.t.Helper()
	metrics := l.kubectl("get", "--raw", fmt.Sprintf("/api/v1/namespaces/%s/pods/air-medium:%d/proxy/metrics", l.namespace, launch.MetricsPort))
	found := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(name) + ` (\S+)$`).FindStringSubmatch(metrics)
	if found == nil {
		l.t.Fatalf("no %s in:\n%s", name, metrics)
	}
	value, err := strconv.ParseFloat(found[1], 64)
	if err != nil {
		l.t.Fatal(err)
	}
	return value
}

func TestAnUnrulyTerminalCannotStallTheMediumOrGrowIt(t *testing.T) {
	const floodBytes, mostGrowth = 128 << 20, 32 << 20
	l := newSandbox(t)
	l.apply(relayedFlood(anyLateness))
	before := l.viewerGets(v1alpha1.MulticastSessionStatus{})
	memory := l.mediumMetric("process_resident_memory_bytes")
	// Their pods never start, so no sidecar takes the streams back. They are out of the others' range.
	for _, name := range []string{"deaf", "flooder", "garbler"} {
		l.apply(hoplabObject("Terminal", name, "topology: air, position: [5000, 0], template: {spec: {nodeSelector: {disk: absent}}}"))
	}
	// A stream that the medium resets can end its kubectl port-forward, so each has its own.
	attach := func(terminal string) (net.Conn, packet.Node) {
		return l.speakFor(l.forward("air-medium", launch.LinkPort), terminal)
	}

	_, deaf := attach("deaf")
	for sent := 0; sent < floodBytes; {
		conn, flooder := attach("flooder")
		var flood sidecarapi.Up
		frame := frames.Frame{Bytes: frames.AppendEthernet(nil, flooder, deaf, frames.BuildStream(nil, flooder, netip.MustParseAddr("239.9.9.9"), 1400))}
		for err := error(nil); err == nil && sent < floodBytes; flood.Bytes = flood.Bytes[:0] {
			for range 200 {
				flood.Program(0, frame.Bytes)
			}
			var n int
			n, err = conn.Write(flood.Bytes) // It fails once the flooder has been cut off for not answering.
			sent += n
		}
	}
	l.wantCutOff("deaf", "stopped reading")
	if dropped := l.mediumMetric(`hoplab_medium_frames_lost_total{reason="queueOverflow"}`); dropped < 10_000 {
		t.Errorf("only %v frames of the flood were dropped at the radio's queue", dropped)
	}

	garbler, _ := attach("garbler")
	if _, err := garbler.Write(bytes.Repeat([]byte("GET / HTTP/1.1\r\n\r\n"), 100)); err != nil {
		t.Fatal(err)
	}
	l.wantCutOff("garbler", sidecarapi.ErrProtocol.Error())

	if grown := l.mediumMetric("process_resident_memory_bytes") - memory; grown > mostGrowth {
		t.Errorf("the medium grew by %.0f MB", grown/1e6)
	}
	after := l.viewerGets(get[v1alpha1.MulticastSession](l, "multicastsession/s").Status)
	_, missedBefore := received(&before)
	if _, missed := received(&after); missed > missedBefore+5 || after.Run.Number != 1 {
		t.Errorf("the viewer missed %d more packets, in run %d", missed-missedBefore, after.Run.Number)
	}
}

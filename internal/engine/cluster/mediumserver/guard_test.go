//go:build linux

package mediumserver

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// greet is a terminal that the test speaks for.
func (r *rig) greet(hello sidecarapi.Hello) (net.Conn, error) {
	conn, err := net.Dial("tcp", r.on.Link.Addr().String())
	if err != nil {
		r.Fatal(err)
	}
	r.Cleanup(func() { conn.Close() })
	return conn, sidecarapi.Greet(conn, hello)
}

func (r *rig) mustGreet(n packet.Node) net.Conn {
	conn, err := r.greet(helloOf(n))
	if err != nil {
		r.Fatal(err)
	}
	return conn
}

func (r *rig) get(on net.Listener, path, token string) (code int, body string) {
	request, _ := http.NewRequestWithContext(r.Context(), http.MethodGet, "http://"+on.Addr().String()+path, nil)
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		r.Fatal(err)
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}

func TestOnlyTheTopologysOwnAreAccepted(t *testing.T) {
	t.Parallel()
	const otherSecret = "the secret of another topology"
	r := newRig(t, patient, chain(radio.Ideal, 2))
	for name, token := range map[string]string{
		"no token": "", "another topology's": launch.TerminalToken(otherSecret, 1, "t-1"),
		"another terminal's": helloOf(2).Token, "the operator's": launch.OperatorToken(secret),
	} {
		if _, err := r.greet(sidecarapi.Hello{Node: 1, Name: "t-1", Token: token}); err == nil || !strings.Contains(err.Error(), errWrongToken.Error()) {
			t.Errorf("a sidecar with %s: %v", name, err)
		}
	}
	if _, err := r.greet(helloOf(3)); err == nil || !strings.Contains(err.Error(), `"t-3"`) {
		t.Errorf("a terminal that is not in the topology: %v", err)
	}

	r.server.Handle("GET /extra", http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	for token, want := range map[string]int{"": 401, helloOf(1).Token: 401, launch.OperatorToken(otherSecret): 401, launch.OperatorToken(secret): 200} {
		if code, _ := r.get(r.on.Control, "/extra", token); code != want {
			t.Errorf("token %q: status %d", token, code)
		}
	}
	stranger := operatorapi.NewClient(operatorapi.Config{Address: r.on.Control.Addr().String(), Secret: otherSecret})
	background(t, func(ctx context.Context) error { stranger.Run(ctx); return nil })
	eventually(t, "the refusal", func() bool { _, err := stranger.Status(); return errors.Is(err, operatorapi.ErrRefused) })
}

// lastIsRogue is a stream from 1 to 2, in a chain whose third terminal the test speaks for.
func lastIsRogue(t *testing.T, pace tuning) (*rig, net.Conn) {
	r := newRig(t, pace, chain(radio.Ideal, 3))
	r.startSidecar(1, nil)
	r.startSidecar(2, nil)
	rogue := r.mustGreet(3)
	r.apply(stream("a", 2, 0))
	return r, rogue
}

func TestATerminalThatNeverAnswersIsPassedOverAndThenCutOff(t *testing.T) {
	t.Parallel()
	pace := realTime
	pace.silence = time.Hour
	r, _ := lastIsRogue(t, pace)
	if run := r.awaitRun("a", "deliveries", delivered(5)); run.DisturbanceCount != 0 {
		t.Fatalf("%+v", run)
	}
	r.inLoop(func(l *loop) {
		l.pace.silence = time.Minute
		l.peers[3].questions[0].asked -= time.Minute
	})
	status := r.await("it to be cut off", func(s operatorapi.Status) bool { return !s.Terminals[2].Attached })
	if d := status.Run("a").Disturbances; len(d) != 1 || d[0].Terminal != "t-3" {
		t.Errorf("disturbances: %+v", d)
	}
}

func TestGarbageEndsOnlyItsSendersStream(t *testing.T) {
	t.Parallel()
	r, rogue := lastIsRogue(t, brisk)
	if _, err := rogue.Write([]byte("GET / HTTP/1.1\r\n\r\n")); err != nil {
		t.Fatal(err)
	}
	r.await("it to be cut off", func(s operatorapi.Status) bool { return !s.Terminals[2].Attached })
	r.awaitRun("a", "deliveries", delivered(5))
}

func TestAFloodTowardsATerminalThatDoesNotReadIsBoundedAndCounted(t *testing.T) {
	t.Parallel()
	topology := chain(radio.Ideal, 2)
	topology.Radio.RateMbps = 1e5
	pace := realTime
	pace.silence = time.Hour
	r := newRig(t, pace, topology)
	flooder := r.mustGreet(1)
	r.mustGreet(2)

	var flood sidecarapi.Up
	frame := frames.Frame{Bytes: frames.AppendEthernet(nil, 1, 2, frames.BuildStream(nil, 1, group4, 1400))}
	for range 200 {
		flood.Program(frame.Bytes)
	}
	var lost int64
	eventually(t, "megabytes to be counted as lost", func() bool {
		if _, err := flooder.Write(flood.Bytes); err != nil {
			t.Fatal(err)
		}
		r.inLoop(func(l *loop) {
			if held := len(l.peers[1].held); held > 2*maxHeld {
				t.Errorf("%d frames wait for the clock", held)
			}
			if unsent := len(l.peers[2].down.Bytes); unsent > maxFrames+packet.MaxLen {
				t.Errorf("%d bytes wait for a terminal", unsent)
			}
			lost = l.metrics.counts.lost[drop.SlowTerminal]
		})
		return lost > 5000
	})
}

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
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// greet is a terminal that the test speaks for.
func (r *rig) greet(hello sidecarapi.Hello) error {
	conn, err := net.Dial("tcp", r.on.Link.Addr().String())
	if err != nil {
		r.Fatal(err)
	}
	r.Cleanup(func() { conn.Close() })
	return sidecarapi.Greet(conn, hello)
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
		if err := r.greet(sidecarapi.Hello{Node: 1, Name: "t-1", Token: token}); err == nil || !strings.Contains(err.Error(), errWrongToken.Error()) {
			t.Errorf("a sidecar with %s: %v", name, err)
		}
	}
	if err := r.greet(helloOf(3)); err == nil || !strings.Contains(err.Error(), `"t-3"`) {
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

func TestARestartedMediumIsFoundAgainButRunsNothingUnasked(t *testing.T) {
	t.Parallel()
	r := newRig(t, patient, chain(radio.Ideal, 2))
	r.startSidecars()
	before := r.apply().Incarnation
	desired := operatorapi.Desired{Topology: r.topology, Runs: []operatorapi.Run{stream("a", 2, 0)}, Incarnation: before}
	r.client.Apply(desired)
	r.awaitRun("a", "deliveries", delivered(1))

	r.stop()
	r.serve(patient, Listeners{listen(t, r.on.Link.Addr().String()), listen(t, r.on.Control.Addr().String()), listen(t, "127.0.0.1:0")})
	status := r.await("the sidecars to return", func(s operatorapi.Status) bool { return s.Incarnation != before && s.ClockRunning })
	if len(status.Runs) != 0 {
		t.Fatalf("it took the runs of another incarnation: %+v", status.Runs)
	}
	desired.Incarnation = status.Incarnation
	r.client.Apply(desired)
	r.awaitRun("a", "deliveries", delivered(1))
}

func TestRealStreamsGiveTheVirtualResults(t *testing.T) {
	t.Parallel()
	topology, run := street()
	run.Session.Duration = 2 * time.Second
	want := inVirtualTime(t, scenario.Scenario{Topology: topology, Sessions: []scenario.Session{run.Session}})
	r := newRig(t, patient, topology)
	r.startSidecars()
	r.apply(run)
	wantEqual(t, r.awaitPhase("a", operatorapi.Ended).Results, want[0].Results)
}

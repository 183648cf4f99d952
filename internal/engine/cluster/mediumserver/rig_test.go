//go:build linux

package mediumserver

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"sync"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/air0"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecar"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/basestation"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

const (
	secret = "a secret of this topology"
	// longEnough is how long a test waits for something that should come at once.
	longEnough = 2 * time.Minute
)

var (
	quiet  = slog.New(slog.DiscardHandler)
	group4 = netip.MustParseAddr("239.1.2.3")
	group6 = netip.MustParseAddr("ff05::1:23")
	// patient waits for every answer however slow the machine is.
	patient = tuning{patience: time.Hour, silence: time.Hour, twinRoom: realTime.twinRoom}
)

// rig is a medium on loopback, with an operator and whichever sidecars a test starts. It is for what needs
// sockets or the kernel: all else is tested with a script.
type rig struct {
	*testing.T
	server   *Server
	on       Listeners
	stop     func()
	topology scenario.Topology
	client   *operatorapi.Client
}

// background runs f until stop or the end of the test.
func background(t *testing.T, f func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- f(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return stop
}

func listen(t *testing.T, address string) net.Listener {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	return listener
}

func newRig(t *testing.T, pace tuning, topology scenario.Topology) *rig {
	r := &rig{T: t, topology: topology}
	const anyPort = "127.0.0.1:0"
	r.serve(pace, Listeners{listen(t, anyPort), listen(t, anyPort), listen(t, anyPort)})
	r.startClient()
	r.apply()
	return r
}

func (r *rig) serve(pace tuning, on Listeners) {
	server, err := newServer(secret, registry.Protocols{}, quiet, pace)
	if err != nil {
		r.Fatal(err)
	}
	r.server, r.on = server, on
	r.stop = background(r.T, func(ctx context.Context) error { return server.Serve(ctx, on) })
}

func realNetwork(c operatorapi.Cell) cell.Network {
	return networkWithin(new(basestation.Budget), c)
}

func networkWithin(budget *basestation.Budget, c operatorapi.Cell) cell.Network {
	inForce := basestation.Snapshot{Mode: c.Plan.Mode, MZoneRadius: c.Plan.MZoneRadius, Gateways: c.Plan.Gateways, Unicast: c.Plan.Unicast}
	return basestation.Restore(c.Clock, c.Base, scenario.BaseStationConfig(c.Topology, &c.Run.Session, budget), inForce)
}

func (r *rig) startClient() {
	client := operatorapi.NewClient(operatorapi.Config{Address: r.on.Control.Addr().String(), Secret: secret, NewNetwork: realNetwork})
	r.client = client
	background(r.T, func(ctx context.Context) error { client.Run(ctx); return nil })
}

// apply returns the first status that reflects the rig's topology and these runs.
func (r *rig) apply(runs ...operatorapi.Run) operatorapi.Status {
	r.Helper()
	r.client.Apply(operatorapi.Desired{Topology: r.topology, Runs: runs})
	return r.await("the desired state", func(operatorapi.Status) bool { return true })
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(longEnough); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (r *rig) await(what string, holds func(operatorapi.Status) bool) (status operatorapi.Status) {
	r.Helper()
	eventually(r.T, what, func() bool {
		status, _ = r.client.Status()
		return status.Current && holds(status)
	})
	return status
}

func (r *rig) awaitRun(id, what string, holds func(*operatorapi.RunStatus) bool) *operatorapi.RunStatus {
	r.Helper()
	status := r.await(what, func(s operatorapi.Status) bool { return s.Run(id) != nil && holds(s.Run(id)) })
	return status.Run(id)
}

func (r *rig) awaitPhase(id string, phase operatorapi.Phase) *operatorapi.RunStatus {
	r.Helper()
	return r.awaitRun(id, "the phase "+string(phase), func(run *operatorapi.RunStatus) bool { return run.Phase == phase })
}

func delivered(least int64) func(*operatorapi.RunStatus) bool {
	return func(run *operatorapi.RunStatus) bool { return run.Results.Delivered >= least }
}

// inLoop looks at the lab between two turns.
func (r *rig) inLoop(f func(*loop)) {
	r.Helper()
	if err := r.server.call(r.Context(), f); err != nil {
		r.Fatal(err)
	}
}

func nameOf(n packet.Node) string { return fmt.Sprintf("t-%d", n) }

func helloOf(n packet.Node) sidecarapi.Hello {
	return sidecarapi.Hello{Node: n, Name: nameOf(n), Token: launch.TerminalToken(secret, n, nameOf(n))}
}

func (r *rig) startSidecar(n packet.Node, air *air0.Socket) (stop func()) {
	config := sidecar.Config{Medium: r.on.Link.Addr().String(), Hello: helloOf(n), Air: air, Log: quiet}
	return background(r.T, func(ctx context.Context) error { return sidecar.Run(ctx, config) })
}

func (r *rig) startSidecars() {
	for _, t := range r.topology.Terminals {
		r.startSidecar(t.Node, nil)
	}
}

// chain is terminals in a row, each in range of its neighbours alone.
func chain(standard radio.Standard, count int) scenario.Topology {
	topology := scenario.Topology{Name: "chain", Seed: 1, Radio: radio.Config{Standard: standard}}
	for i := range count {
		n := packet.Node(i + 1)
		topology.Terminals = append(topology.Terminals,
			scenario.Terminal{Name: nameOf(n), Node: n, Mobility: mobility.Spec{Start: geo.Point{X: 200 * float64(i)}}})
	}
	return topology
}

// stream floods ten packets a second from terminal 1 to another.
func stream(id string, to packet.Node, duration time.Duration) operatorapi.Run {
	return operatorapi.Run{ID: id, Session: scenario.Session{
		Name: id, Group: group4, Protocol: "Flooding", Duration: duration,
		Members: []scenario.Membership{{Node: to}},
		Sources: []scenario.Source{{Node: 1, PacketsPerSecond: 10, PayloadBytes: 100}},
	}}
}

package explain_test

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/explain"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
)

// stalling is a terminal that lets receive decide what becomes of each frame, as a slow sidecar would.
type stalling struct {
	*terminal.Terminal
	receive func(f *frames.Frame)
}

func (p *stalling) Receive(f *frames.Frame) { p.receive(f) }

// bench floods along a line of three, whose relay calls stall with the frames of packets 20 to 29.
type bench struct {
	queue     clock.Queue
	pool      frames.Pool
	medium    *medium.Medium
	relay     *terminal.Terminal
	explainer *explain.Explainer
}

func (b *bench) run(t *testing.T, stall func(f *frames.Frame)) results.Explanation {
	t.Helper()
	topology := line(3)
	b.medium = medium.New(&b.queue, &b.pool, topology)
	for _, spec := range topology.Terminals {
		own := terminal.New(terminal.Config{Node: spec.Node, Name: spec.Name, Queue: &b.queue, Pool: &b.pool, Medium: b.medium})
		port := &stalling{own, own.Receive}
		if spec.Node == 2 {
			b.relay, port.receive = own, func(f *frames.Frame) {
				if f.Label.Data.Seq/10 == 2 {
					stall(f)
				} else {
					own.Receive(f)
				}
			}
		}
		b.medium.Attach(spec.Node, port)
	}
	session, err := b.medium.Start(1, stream("Flooding", 3))
	if err != nil {
		t.Fatal(err)
	}
	b.explainer = explain.Attach(b.medium, session)
	b.queue.RunUntil(time.Minute)
	r := session.Results()
	checkSums(t, &r)
	return r.Explanation
}

func TestFramesThatATerminalCouldNotTakeAreTheEmulatorsFault(t *testing.T) {
	var b bench
	wantMissed(t, b.run(t, func(f *frames.Frame) { b.medium.Lose(2, f, drop.SlowTerminal) }), missed{results.EmulatorLate: 10})
}

func TestSilenceIsTheEmulatorsFaultOnlyIfItWasLate(t *testing.T) {
	var late, punctual bench
	wantMissed(t, late.run(t, func(*frames.Frame) { late.explainer.Late(late.queue.Now()) }), missed{results.EmulatorLate: 10})
	wantMissed(t, punctual.run(t, func(*frames.Frame) {}), missed{results.TreeBroken: 10})
}

func TestAnArrivalAfterThePacketWasJudgedIsNoMiss(t *testing.T) {
	var b bench
	wantMissed(t, b.run(t, func(f *frames.Frame) {
		held := b.pool.Clone(f)
		clock.After(&b.queue, 5*s, func() { b.relay.Receive(held) })
	}), nil)
}

//go:build linux

package controllers

import (
	"strings"
	"sync/atomic"
	"testing"

	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/flooding"
)

// fickle floods, and counts with a number that all its copies in the process share, so no two of them agree.
func fickle() protocol.Definition {
	shared := new(atomic.Uint32)
	return protocol.Define("Fickle", struct{}{}, func(env protocol.Env, _ struct{}) protocol.Protocol {
		return fickleFlooder{flooding.Definition.New(env), env, shared}
	}).With(protocol.Traits{Counters: []string{"whim"}})
}

type fickleFlooder struct {
	protocol.Protocol
	env    protocol.Env
	shared *atomic.Uint32
}

func (f fickleFlooder) Originate(p packet.IP) {
	f.env.Count("whim", f.shared.Add(1))
	f.Protocol.Originate(p)
}

func TestAProtocolThatIsNotDeterministicIsJudgedOnlyWithoutTwins(t *testing.T) {
	session := func(options string) string {
		return strings.Replace(flood("duration: 500ms, cluster: {maxLateness: 1h, "+options+"}"), "Flooding", "Fickle", 1)
	}
	r := newRigWithoutOperator(t, chain(flood("duration: 500ms"))...)
	r.options.Protocols = []protocol.Definition{fickle()}
	r.apply(session("restarts: 0"))
	r.startOperator()
	failed := r.reach("s", 1, v1alpha1.PhaseFailed)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, v1alpha1.ReasonDisturbed, "terminal a parted from its twin")
	if past := failed.Status.History[0]; failed.Status.Results != nil || past.Results != nil || len(past.Metrics) > 0 {
		t.Errorf("still counted: %+v, and in the history %+v", failed.Status.Results, past)
	}

	r.apply(session("restarts: 1"))
	r.reach("s", 3, v1alpha1.PhasePassed)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.CurrentStatus, v1alpha1.ReasonExpectationsMet, "run 2 was disturbed: the sidecar of terminal a parted")

	r.apply(session("restarts: 0, twins: false"))
	r.reach("s", 4, v1alpha1.PhasePassed)
}

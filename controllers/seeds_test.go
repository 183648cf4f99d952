//go:build linux

package controllers

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

func configMap(name, text string) string {
	return fmt.Sprintf("{apiVersion: v1, kind: ConfigMap, metadata: {name: %s}, data: {file: %q}}", name, text)
}

func seedsOf(session *v1alpha1.MulticastSession) (seeds []int64) {
	for _, run := range session.Status.Seeds {
		seeds = append(seeds, run.Seed)
	}
	return seeds
}

// The seed places the fleet, picks the members and drives the radio.
func TestEachSeedIsTheRunThatItWouldBeAlone(t *testing.T) {
	field := func(seeds string) string {
		return topology(seeds + ", area: [500, 500], fleets: [{name: m, count: 5}]")
	}
	session := document("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: Flooding, `+brief+`,
  sources: [{terminals: [m-0], packetsPerSecond: 20}], members: [{fleet: m, count: 3, pick: Random}]`)
	r := newRig(t, field("seed: 4, seeds: 3"), session)
	r.until("the first seed to end", func() bool { return len(r.session("s").Status.Seeds) > 0 })
	r.restartOperator()
	all := r.reach("s", 1, v1alpha1.PhasePassed)
	if !slices.Equal(seedsOf(all), []int64{4, 5, 6}) || len(all.Status.History) != 1 || *all.Status.History[0].Seed != 4 {
		t.Fatalf("the seeds are %v, and the history is %+v", seedsOf(all), all.Status.History)
	}
	if generation := find[v1alpha1.Terminal](r, "m-0").Generation; generation != 1 {
		t.Errorf("a Terminal was edited %d times", generation-1)
	}
	different := map[results.Totals]bool{}
	for i, run := range all.Status.Seeds {
		r.apply(field(fmt.Sprint("seed: ", run.Seed)))
		alone := r.reach("s", int64(i+2), v1alpha1.PhasePassed).Status
		if alone.Results.Totals != run.Results.Totals || len(alone.Seeds) > 0 {
			t.Errorf("seed %d gave %+v, and alone %+v", run.Seed, run.Results.Totals, alone.Results.Totals)
		}
		different[run.Results.Totals] = true
	}
	if len(different) != 3 {
		t.Errorf("the seeds gave only %+v", different)
	}
}

func TestSessionsTakeEachSeedTogetherWithFreshPrograms(t *testing.T) {
	session := flood(brief + ", expect: [{metric: packetsSent, max: 3}]")
	r := newRig(t, programChain(plainProgram, topology("seeds: 2"), session, otherSession("duration: 1s, "+patient))...)
	r.reach("s", 1, v1alpha1.PhaseFailed)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, v1alpha1.ReasonExpectationMissed, "over 2 seeds")
	if other := r.reach("t", 1, v1alpha1.PhasePassed); len(other.Status.Seeds) != 2 || other.Status.Run.Joined {
		t.Errorf("the other session has %+v", other.Status)
	}
	r.wantStarts(2, 2)

	r.apply(otherSession(patient))
	shows[v1alpha1.MulticastSession](r, "t", kstatus.FailedStatus, reasonInvalid, "spec.duration: is needed")
}

func TestAnEditOrAFaultStartsTheSeedsAgain(t *testing.T) {
	r := newRig(t, append(chain(flood("duration: 2s, "+patient)), topology("seeds: 2"))...)
	inSecondSeed := func(run int64) {
		t.Helper()
		r.until("the second seed", func() bool {
			status := r.session("s").Status
			return len(status.Seeds) == 1 && status.Run.Number == run && status.Phase == v1alpha1.PhaseRunning
		})
	}
	inSecondSeed(1)
	r.kubelet.killMedium()
	inSecondSeed(2)
	r.apply(terminal("b", 900))
	last := r.reach("s", 3, v1alpha1.PhasePassed)
	r.wantHistory(v1alpha1.ReasonExpectationsMet, v1alpha1.ReasonSuperseded, v1alpha1.ReasonInterrupted)
	if !slices.Equal(seedsOf(last), []int64{1, 2}) || last.Status.Results.Delivered != 0 {
		t.Errorf("the seeds are %v, with %+v", seedsOf(last), last.Status.Results.Totals)
	}
}

func TestARegressionFailsUntilTheBaselineIsChanged(t *testing.T) {
	r := newRig(t, chain(flood(brief+", baseline: {configMap: saved}"))...)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.InProgressStatus, reasonMissingReference, `there is no ConfigMap "saved"`)
	r.apply(configMap("saved", "s: {meanDelayMs: 0.001}"))
	r.reach("s", 1, v1alpha1.PhaseFailed)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, v1alpha1.ReasonRegressed, "meanDelayMs")

	r.apply(configMap("saved", "s: {meanDelayMs: 50}"))
	r.reach("s", 2, v1alpha1.PhasePassed)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.CurrentStatus, v1alpha1.ReasonExpectationsMet, "no regression")

	r.apply(configMap("saved", "s: {meanDelayMs: 50}\nanother: {duplicates: 0}"))
	r.idle()
	if run := r.session("s").Status.Run.Number; run != 2 {
		t.Errorf("another session's figures led to run %d", run)
	}
}

func TestASourcesTableIsAnInput(t *testing.T) {
	session := strings.Replace(flood(brief), "packetsPerSecond: 20", "trace: {configMap: frames}", 1)
	r := newRig(t, append(chain(session), configMap("frames", "time,bytes\n0,100\n0.1,100\n"))...)
	for run, table := range []string{"time,bytes\n0,100\n0.1,100\n", "time,bytes\n0,100\n0.1,100\n0.2,100\n"} {
		r.apply(configMap("frames", table))
		if sent := r.reach("s", int64(run+1), v1alpha1.PhasePassed).Status.Results.PacketsSent; sent != int64(run+2) {
			t.Errorf("run %d sent %d packets", run+1, sent)
		}
	}
}

package controllers

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

func TestAbsentTimersChangeTheDigestOnlyWhereTheyChangeTheRun(t *testing.T) {
	digest := func(block params.HOMRP, asPublished bool) string {
		var session v1alpha1.MulticastSession
		session.Spec.HOMRP = &block
		session.Spec.AsPublished = &asPublished
		return sessionDigest(&session, &scenario.Session{}, false)
	}
	for _, asPublished := range []bool{false, true} {
		differ := digest(params.OpenHOMRP(), asPublished) != digest(params.DefaultHOMRP(), asPublished)
		if differ != asPublished {
			t.Errorf("with asPublished %v, the digests differ: %v", asPublished, differ)
		}
	}
}

func TestAbsentMissedPacketsChangeTheDigestOnlyWhereTheyChangeTheRun(t *testing.T) {
	digest := func(missedPackets int32, probes bool) string {
		var session v1alpha1.MulticastSession
		session.Spec.MRDC = &params.MRDC{MissedPackets: missedPackets, Probes: &probes}
		return sessionDigest(&session, &scenario.Session{}, false)
	}
	for _, probes := range []bool{false, true} {
		same := digest(0, probes) == digest(3, probes)
		if same != probes {
			t.Errorf("with probes %v, the digests are the same: %v", probes, same)
		}
	}
}

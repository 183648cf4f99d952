package controllers

import (
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/conclude"
)

// goesWithoutTwins is also true of a restart after a sidecar has parted from its twin, which would most likely happen again.
func goesWithoutTwins(session *v1alpha1.MulticastSession) bool {
	history := session.Status.History
	spoiled := history[:min(int(session.Status.Run.Restarts), len(history))]
	parted := func(past v1alpha1.PastRun) bool { return slices.ContainsFunc(past.Disturbances, conclude.IsParting) }
	return !session.Spec.Cluster.TwinsOrDefault() || slices.ContainsFunc(spoiled, parted)
}

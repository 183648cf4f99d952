package main

import (
	"io"
	"math"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/mobility"
)

func TestAGeneratedFileHoldsTheWalk(t *testing.T) {
	file, err := tracefile.Parse(ns2Moves(50, 2*time.Minute, 1), tracefile.Options{})
	if err != nil || len(file.Nodes) != 50 {
		t.Fatalf("got %+v, %v", file, err)
	}
	for _, node := range file.Nodes {
		name, walk := node.ID, walkers(50)
		want := mobility.NewTrack(mobility.Spec{Start: mobility.RandomStart(walk.Area, 1, name), RandomWaypoint: walk}, 1, name).At(2 * time.Minute)
		if got := mobility.NewTrack(node.Mobility, 0, "").At(2 * time.Minute); got.Distance(want) > 0.01 {
			t.Errorf("node %s ends at %v, want %v", node.ID, got, want)
		}
	}
}

func TestOnlyFiguresWithinTheirTargetPass(t *testing.T) {
	for ours, pass := range map[float64]bool{104: true, 96: true, 106: false, 94: false, math.NaN(): false} {
		r := report{out: io.Discard}
		r.checkNear("figure", "%g", ours, 100, 0.05)
		if err := r.verdict(); (err == nil) != pass {
			t.Errorf("%v against 100: %v", ours, err)
		}
	}
	if err := (&report{out: io.Discard, skipped: 1}).verdict(); err == nil {
		t.Error("a run that measured nothing passed")
	}
}

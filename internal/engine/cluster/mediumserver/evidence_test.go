//go:build linux

package mediumserver

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/evidence"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/present/capture"
	"github.com/hoplab/hoplab/internal/present/record"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocols/odmrp"
)

func (s *script) packed(run string, part evidence.Part, room int) []byte {
	s.Helper()
	found, err := s.loop.tracesOf(run)
	if err != nil {
		s.Fatal(err)
	}
	packed, err := found.pack(part, room)
	if err != nil || len(packed) > room {
		s.Fatalf("the %s in %d bytes has %d: %v", part, room, len(packed), err)
	}
	return packed
}

func (s *script) opened(run string, part evidence.Part, room int) []byte {
	s.Helper()
	content, err := evidence.Open(s.packed(run, part, room))
	if err != nil {
		s.Fatal(err)
	}
	return content
}

func (s *script) recording(run string, room int) (recording record.Excerpt) {
	s.Helper()
	if err := json.Unmarshal(s.opened(run, evidence.Recording, room), &recording); err != nil {
		s.Fatal(err)
	}
	return recording
}

func framesIn(t *testing.T, pcapng []byte) uint64 {
	t.Helper()
	sum, err := capture.Copy(io.Discard, bytes.NewReader(pcapng), nil)
	if err != nil {
		t.Fatal(err)
	}
	return sum.Frames
}

func TestARunKeepsItsOwnTracesWhileItIsHeld(t *testing.T) {
	s := newScript(t, chain(radio.Ideal, 3))
	all := s.attachAll()
	first := stream("first", 3, time.Second)
	first.Recorded = true
	first.Session.Checks = []scenario.Check{{Name: "ping", Node: 2, At: time.Second, Timeout: time.Hour, Command: []string{"true"}, Container: "app"}}
	s.apply(first)
	s.pass(2 * time.Second)
	id := all[2].checks[0]
	all[3].up.CheckLog(id, []byte("from another terminal"))
	all[2].up.CheckLog(id, []byte("no route\n"))
	all[2].up.Checked(id, results.Check{ExitCode: new(int32(1))})
	s.finish("first")
	if s.loop.recorder != nil {
		t.Error("it goes on recording")
	}

	s.apply(first, stream("unrecorded", 3, time.Second))
	s.finish("unrecorded")
	if _, err := s.loop.tracesOf("unrecorded"); !errors.Is(err, errNotRecorded) {
		t.Errorf("a run that wants no evidence: %v", err)
	}
	if frames := framesIn(t, s.opened("first", evidence.Capture, evidence.MaxBytes)); frames != 30 {
		t.Errorf("the capture has %d frames, of 10 packets that 3 terminals send", frames)
	}
	if runs := s.recording("first", evidence.MaxBytes).Runs; len(runs) != 1 || !runs[0].Ended || runs[0].Results.Delivered != 10 {
		t.Errorf("the recording has %+v", runs)
	}
	logs, err := evidence.OpenLogs(s.packed("first", evidence.CheckLogs, evidence.MaxBytes))
	if err != nil || len(logs) != 1 || logs[0].Name != "t-2.check.first.ping.log" || string(logs[0].Text) != "no route\n" {
		t.Errorf("the checks' logs are %q: %v", logs, err)
	}
}

func TestALongRunsTracesAreCutToFit(t *testing.T) {
	const room = 16 << 10
	for _, noTwins := range []bool{false, true} {
		lab := crowd(odmrp.Definition, 12, 100*time.Second)
		s := newScript(t, lab.Topology)
		s.attachAll()
		s.apply(runsOf(lab, noTwins)...)
		s.finish("talk")

		whole, thinned := s.recording("talk", evidence.MaxBytes), s.recording("talk", room)
		last := thinned.Samples[len(thinned.Samples)-1]
		if len(thinned.Samples) >= len(whole.Samples) || thinned.Samples[0].At != 0 || last.At < 100_000 {
			t.Errorf("of %d samples, %d are left, up to %d ms", len(whole.Samples), len(thinned.Samples), last.At)
		}
		if !bytes.Contains(s.opened("talk", evidence.Recording, room), []byte(`"forwarding":true`)) {
			t.Errorf("with no twins %v, no terminal is seen to forward", noTwins)
		}

		var sent int64
		for _, byKind := range s.loop.metrics.counts.transmitted {
			for _, count := range byKind {
				sent += count
			}
		}
		end := s.opened("talk", evidence.Capture, room)
		kept := framesIn(t, end)
		if comment := fmt.Sprintf("the first %d frames were not kept", uint64(sent)-kept); kept < 100 || !bytes.Contains(end, []byte(comment)) {
			t.Errorf("%d of %d frames were kept, and the capture starts %q", kept, sent, end[:100])
		}
	}
}

// BenchmarkRecording is 30 s of 60 walkers, with their sidecars' work as well as the medium's.
func BenchmarkRecording(b *testing.B) {
	lab := crowd(odmrp.Definition, 60, 30*time.Second)
	for _, recorded := range []bool{false, true} {
		b.Run(fmt.Sprint(recorded), func(b *testing.B) {
			for b.Loop() {
				s := newScript(b, lab.Topology)
				s.attachAll()
				s.apply(operatorapi.Run{ID: "talk", Session: lab.Sessions[0], Recorded: recorded})
				s.finish("talk")
			}
		})
	}
}

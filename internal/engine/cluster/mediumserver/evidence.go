//go:build linux

package mediumserver

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/evidence"
	"github.com/hoplab/hoplab/internal/engine/cluster/logtail"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/present/capture"
	"github.com/hoplab/hoplab/internal/present/record"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
)

// leastSampleGap keeps the recording of a short run cheap.
const leastSampleGap = 500 * time.Millisecond

var errNotRecorded = errors.New("it has no recording of the run")

// recorder watches the medium while any run that wants evidence is under way. Those that overlap share it.
// It only gathers: nothing is encoded or compressed unless the operator asks, and then not in the loop.
type recorder struct {
	recording record.Recording
	tail      *capture.Tail
	stop      func()
}

// traces are what a run has left. Nothing changes them.
type traces struct {
	recording record.Excerpt
	capture   capture.Ending
	checkLogs []evidence.Log
}

// trail gathers a run's traces.
type trail struct {
	// recorder is set while the run is under way, and final from then on.
	recorder *recorder
	final    traces
	// checkLogs are by the index of the check.
	checkLogs map[int]*logtail.Writer
}

// record comes before the run's session starts.
func (l *loop) record(r *run) {
	if l.recorder == nil {
		l.recorder = l.newRecorder(r.Session)
	}
	r.trail = &trail{recorder: l.recorder, checkLogs: map[int]*logtail.Writer{}}
}

func (l *loop) newRecorder(first scenario.Session) *recorder {
	rec := &recorder{tail: capture.NewTail(l.topology.Name)}
	timers := l.queue.NewScope()
	gap := max(record.IntervalFor(scenario.Scenario{Topology: l.topology, Sessions: []scenario.Session{first}}), leastSampleGap)
	stopSampling := l.medium.Observe(record.NewSampler(l.medium, timers, gap, func(u *record.Update) {
		for i := range u.Sample.Sessions {
			session := &u.Sample.Sessions[i]
			for _, t := range l.topology.Terminals {
				if p := l.peers[t.Node]; p != nil {
					session.SetState(t.Node, p.look(session.ID))
				}
			}
		}
		rec.recording.Add(u)
	}))
	stopCapturing := l.medium.Observe(rec.tail.Observer(l.medium, timers))
	rec.stop = func() {
		timers.Close()
		stopSampling()
		stopCapturing()
	}
	return rec
}

// look is the terminal's part in a session. A twin gives it with no waking. Without one, it is the answer to the look before.
func (p *peer) look(id frames.SessionID) (state protocol.State) {
	if p.mode == twinned {
		p.call().Look(id)
		p.mirror(func(t *twin) { state = t.State(id) })
		return state
	}
	if len(p.stateWanted) < maxStatesWanted {
		p.askState(id, func(text []byte) {
			if answer, err := sidecarapi.ParseState(text); err == nil {
				p.looks[id] = answer
			}
		})
	}
	return p.looks[id]
}

// CheckLog implements sidecarapi.Medium.
func (p *peer) CheckLog(id sidecarapi.CheckID, text []byte) {
	for _, r := range p.loop.runs {
		checks := r.Session.Checks
		if !r.isRecorded() || !r.underWay() || r.life.ID() != id.Session || id.Index >= len(checks) || checks[id.Index].Node != p.node {
			continue
		}
		if r.trail.checkLogs[id.Index] == nil {
			r.trail.checkLogs[id.Index] = &logtail.Writer{Most: evidence.LogRoom(len(checks))}
		}
		_, _ = r.trail.checkLogs[id.Index].Write(text) // It cannot fail.
	}
}

func (r *run) isRecorded() bool { return r.trail != nil && r.trail.recorder != nil }

// sealTrails lets the runs that are over keep their traces, and stops a recorder that no run needs.
func (l *loop) sealTrails() {
	if l.recorder == nil {
		return
	}
	for _, r := range l.runs {
		if r.isRecorded() && !r.underWay() {
			r.trail = &trail{final: r.traces()}
		}
	}
	if !slices.ContainsFunc(l.runs, (*run).isRecorded) {
		l.recorder.stop()
		l.recorder = nil
	}
}

func (r *run) traces() traces {
	if !r.isRecorded() {
		return r.trail.final
	}
	found := traces{recording: r.trail.recorder.recording.Since(record.Cursor{}), capture: r.trail.recorder.tail.Ending()}
	for _, index := range slices.Sorted(maps.Keys(r.trail.checkLogs)) {
		check := r.Session.Checks[index]
		name := fmt.Sprintf("%s.check.%s.%s.log", r.loop.medium.Name(check.Node), r.Session.Name, check.Name)
		found.checkLogs = append(found.checkLogs, evidence.Log{Name: name, Text: r.trail.checkLogs[index].Bytes()})
	}
	return found
}

func (l *loop) tracesOf(id string) (traces, error) {
	for _, r := range l.runs {
		if r.ID == id && r.life != nil && r.trail != nil {
			return r.traces(), nil
		}
	}
	return traces{}, errNotRecorded
}

func (t traces) pack(part evidence.Part, room int) ([]byte, error) {
	switch part {
	case evidence.Recording:
		return evidence.Fit(room, func(w io.Writer, share float64) error { return json.NewEncoder(w).Encode(t.recording.Thinned(share)) })
	case evidence.Capture:
		return evidence.Fit(room, t.capture.Write)
	case evidence.CheckLogs:
		return evidence.PackLogs(t.checkLogs, room)
	default:
		return nil, fmt.Errorf("evidence has no part %q", part)
	}
}

func (s *Server) serveEvidence(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	room, err := strconv.Atoi(query.Get("room"))
	if err != nil || room <= 0 {
		http.Error(w, "room must be a number of bytes", http.StatusBadRequest)
		return
	}
	var found traces
	var lack error
	err = s.call(r.Context(), func(l *loop) { found, lack = l.tracesOf(query.Get("run")) })
	if err := errors.Join(err, lack); err != nil {
		http.Error(w, err.Error(), http.StatusGone)
		return
	}
	packed, err := found.pack(evidence.Part(query.Get("part")), room)
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	w.Header().Set("Content-Type", "application/gzip")
	_, _ = w.Write(packed) // The operator notes a part that it did not get.
}

package capture

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/clock"
)

// StreamPath is the route, on a medium's control port, of a capture.
const StreamPath = "/capture"

const (
	// backlogBytes may wait for a reader, beside as many that are being sent to it.
	backlogBytes = 2 << 20
	maxStreams   = 8
	// sendInterval batches frames, so that the medium's loop wakes nobody.
	sendInterval = 20 * time.Millisecond
)

// Live is a medium that runs in real time: a *mediumserver.Server.
type Live interface {
	Observe(ctx context.Context, create func(*medium.Medium, clock.Clock) medium.Observer) (stop func(), err error)
}

type handler struct {
	live  Live
	slots chan struct{}
}

// Handler serves StreamPath. It observes the medium only while someone reads.
func Handler(live Live) http.Handler {
	return &handler{live: live, slots: make(chan struct{}, maxStreams)}
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	request, err := parseRequest(r.URL.Query())
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
	default:
		http.Error(w, fmt.Sprintf("%d captures are running already; end one of them", maxStreams), http.StatusTooManyRequests)
		return
	}
	s := &stream{request: request}
	stop, err := h.live.Observe(r.Context(), s.observer)
	if err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	stop = sync.OnceFunc(stop)
	defer stop()
	if s.refusal != nil {
		http.Error(w, s.refusal.Error(), http.StatusNotFound)
		return
	}
	if request.Duration > 0 {
		// A timer of its own ends the capture on time even while a write is blocked.
		defer time.AfterFunc(request.Duration, func() { stop(); s.end() }).Stop()
	}
	w.Header().Set("Content-Type", "application/x-pcapng")
	if s.send(r.Context(), w) != nil {
		panic(http.ErrAbortHandler) // Only a capture that reached its bound may end as a whole response.
	}
}

// stream lies between the medium's loop, which never waits for more than a swap of buffers, and one reader.
type stream struct {
	request Request
	// refusal is set, if at all, before Observe returns.
	refusal error

	mu       sync.Mutex
	recorder *recorder
	latest   time.Duration
	// reported is the drops that the capture has owned up to.
	reported uint64
	ended    bool
}

// observer ties each new clock to the wall clock, so that time stamps go on when the topology's clock goes back to 0.
func (s *stream) observer(m *medium.Medium, c clock.Clock) medium.Observer {
	s.mu.Lock()
	defer s.mu.Unlock()
	if topology, terminal := m.Topology(), s.request.Terminal; s.recorder == nil {
		s.recorder = newRecorder(topology.Name, terminal)
		if terminal != "" && !Has(topology, terminal) {
			s.refusal = fmt.Errorf("the topology has no Terminal %q", terminal)
		}
	}
	s.latest = max(s.latest, time.Duration(time.Now().UnixNano()))
	return &tap{medium: m, clock: c, epoch: s.latest - c.Now(), terminal: s.request.Terminal, give: s.add}
}

// Has reports whether a topology has a terminal with the name.
func Has(topology *scenario.Topology, terminal string) bool {
	return slices.ContainsFunc(topology.Terminals, func(t scenario.Terminal) bool { return t.Name == terminal })
}

func (s *stream) add(seen sighting) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		return
	}
	s.latest = seen.at
	if len(s.recorder.bytes) >= backlogBytes {
		s.recorder.Dropped++
		return
	}
	s.recorder.record(seen)
	s.ended = s.recorder.Frames == s.request.Count
}

func (s *stream) end() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ended = true
}

// take swaps what is waiting for an empty buffer. Any drops came after all that it holds, and are noted there.
func (s *stream) take(empty []byte) (waiting []byte, last bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.reported != s.recorder.Dropped {
		s.reported = s.recorder.Dropped
		s.recorder.statistics(s.latest, s.reported)
	}
	waiting, s.recorder.bytes = s.recorder.bytes, empty
	return waiting, s.ended
}

func (s *stream) send(ctx context.Context, w http.ResponseWriter) error {
	tick := time.NewTicker(sendInterval)
	defer tick.Stop()
	var batch []byte
	for last := false; ; {
		batch, last = s.take(batch[:0])
		if _, err := w.Write(batch); err != nil {
			return err
		}
		if err := http.NewResponseController(w).Flush(); err != nil || last {
			return err
		}
		select {
		case <-tick.C:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

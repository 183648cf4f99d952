package record

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"
	"weak"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// StreamPath is the route, on a medium's control port, of a stream of Updates in JSON.
const StreamPath = "/record"

const (
	liveInterval = 500 * time.Millisecond
	// backlog is how many updates wait for a slow reader before it is cut off.
	backlog = 64
	// silence is how long a stream may stand still before either end gives it up.
	silence = 30 * time.Second
)

// Live is a medium that runs in real time: a *mediumserver.Server.
type Live interface {
	Observe(ctx context.Context, create func(*medium.Medium, clock.Clock) medium.Observer) (stop func(), err error)
	States(ctx context.Context, id frames.SessionID) (map[packet.Node]protocol.State, error)
}

// streamer samples only while someone reads.
type streamer struct {
	live Live
	// clock names medium to all readers, so that one who reconnects keeps its recording. Only the loop uses them.
	medium weak.Pointer[medium.Medium]
	clock  string
}

// Handler serves StreamPath.
func Handler(live Live) http.Handler { return &streamer{live: live} }

func (s *streamer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	ctx, cutOff := context.WithCancel(r.Context())
	defer cutOff()
	updates := make(chan *Update, backlog)
	stop, err := s.live.Observe(ctx, func(m *medium.Medium, c clock.Clock) medium.Observer {
		if s.medium.Value() != m {
			s.medium, s.clock = weak.Make(m), rand.Text()
		}
		return NewSampler(m, c, liveInterval, func(u *Update) {
			u.Clock = s.clock
			select {
			case updates <- u:
			default:
				cutOff()
			}
		})
	})
	if err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	defer stop()
	w.Header().Set("Content-Type", "application/jsonl")
	out, control := json.NewEncoder(w), http.NewResponseController(w)
	for control.Flush() == nil {
		select {
		case <-ctx.Done():
			return
		case u := <-updates:
			if len(updates) == 0 { // States that are asked for late would belong to a later sample.
				s.addStates(ctx, u)
			}
			if control.SetWriteDeadline(time.Now().Add(silence)) != nil || out.Encode(u) != nil {
				return
			}
		}
	}
}

func (s *streamer) addStates(ctx context.Context, u *Update) {
	ctx, cancel := context.WithTimeout(ctx, liveInterval)
	defer cancel()
	for i, run := range u.Runs {
		if run.Ended { // Its terminals have forgotten it by now.
			continue
		}
		states, _ := s.live.States(ctx, run.ID) // A terminal that does not answer keeps its last state.
		for n, state := range states {
			u.Sample.Sessions[i].SetState(n, state)
		}
	}
}

// read gives each update from the medium at baseURL, until ctx ends or the stream fails.
func read(ctx context.Context, transport http.RoundTripper, baseURL string, give func(*Update)) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(silence, func() { cancel(fmt.Errorf("the medium has sent nothing for %v", silence)) })
	defer watchdog.Stop()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, baseURL+StreamPath, nil)
	if err != nil {
		return err
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		text, _ := io.ReadAll(io.LimitReader(response.Body, 200))
		return fmt.Errorf("the medium answered %s: %s", response.Status, strings.TrimSpace(string(text)))
	}
	for in := json.NewDecoder(response.Body); ; {
		u := new(Update)
		if err := in.Decode(u); err != nil {
			return fmt.Errorf("the stream from the medium ended: %w", err)
		}
		watchdog.Reset(silence)
		give(u)
	}
}

// Follow records a medium until ctx ends, and connects again whenever it must. It tells trouble
// the reason for each failure, and nil once updates are coming again.
func (r *Recording) Follow(ctx context.Context, connect func(context.Context) (http.RoundTripper, error), baseURL string, trouble func(error)) {
	for {
		transport, err := connect(ctx)
		if err == nil {
			err = read(ctx, transport, baseURL, func(u *Update) {
				r.Add(u)
				trouble(nil)
			})
		}
		if ctx.Err() != nil {
			return
		}
		trouble(err)
		select {
		case <-ctx.Done():
			return
		case <-time.After(liveInterval):
		}
	}
}

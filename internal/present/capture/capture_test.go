package capture

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gopacket/gopacket/pcapgo"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// pair floods from a to b, and b passes each packet on.
func pair(t *testing.T) *testbed.Network {
	topology := scenario.Topology{Name: "pair", Radio: radio.Config{Standard: radio.Ideal}, Terminals: []scenario.Terminal{{Name: "a", Node: 1}, {Name: "b", Node: 2}}}
	return testbed.Start(t, topology, scenario.Session{Name: "s", Protocol: "Flooding", Group: testbed.Group4})
}

func flood(lab *testbed.Network, packets int) {
	for range packets {
		lab.Session.Originate(1, 1001)
		lab.Run(time.Second)
	}
}

// readBack has gopacket read a capture.
func readBack(t *testing.T, capture []byte) (frames []string, times []time.Time) {
	t.Helper()
	r, err := pcapgo.NewNgReader(bytes.NewReader(capture), pcapgo.DefaultNgReaderOptions)
	if err != nil {
		t.Fatal(err)
	}
	for {
		data, info, options, err := r.ReadPacketDataWithOptions()
		if errors.Is(err, io.EOF) {
			return frames, times
		} else if err != nil {
			t.Fatal(err)
		}
		way := "-"
		if options.Flags != nil {
			way = map[pcapgo.NgEpbFlag]string{pcapgo.NgEpbFlagDirectionInbound: "in", pcapgo.NgEpbFlagDirectionOutbound: "out"}[options.Flags.Direction]
		}
		frames, times = append(frames, fmt.Sprint(way, " ", len(data), " ", options.Comments)), append(times, info.Timestamp)
	}
}

func TestWriterCapturesTheAirOrOneTerminal(t *testing.T) {
	for terminal, ways := range map[string][2]string{"": {"-", "-"}, "a": {"out", "in"}, "b": {"in", "out"}} {
		var file bytes.Buffer
		lab, w := pair(t), NewWriter(&file, "pair", terminal)
		lab.Medium.Observe(w.Observer(lab.Medium, &lab.Queue))
		lab.Run(5*time.Second + 1)
		flood(lab, 1)
		sum, err := w.Finish()
		frames, times := readBack(t, file.Bytes())
		if want := []string{ways[0] + " 1043 [a > *, session s]", ways[1] + " 1043 [b > *, session s]"}; err != nil || sum.Frames != 2 || !slices.Equal(frames, want) {
			t.Fatalf("terminal %q: got %q, %+v, %v", terminal, frames, sum, err)
		}
		if sent := time.Unix(5, 1); times[0].Equal(sent) == (terminal == "b") || times[0].Before(sent) {
			t.Errorf("terminal %q: a frame sent at %v is dated %v", terminal, sent, times[0])
		}
	}
}

func TestRecordingAllocatesNothing(t *testing.T) {
	lab := pair(t)
	observer := NewWriter(io.Discard, "pair", "a").Observer(lab.Medium, &lab.Queue)
	f := &frames.Frame{Bytes: frames.AppendEthernet(nil, 1, 2, frames.BuildStream(nil, 1, testbed.Group4, 999)), From: 1, To: 2, Session: 1}
	if n := testing.AllocsPerRun(1000, func() { observer.Transmitted(f, 2) }); n > 0 {
		t.Errorf("%v allocations for each frame", n)
	}
}

// fakeLive stands in for a medium's loop, which is whoever holds mu.
type fakeLive struct {
	mu     sync.Mutex
	lab    *testbed.Network
	create func(*medium.Medium, clock.Clock) medium.Observer
	server *httptest.Server
	// stopped gets a value for each observer that is taken away.
	stopped chan struct{}
}

func serve(t *testing.T) *fakeLive {
	l := &fakeLive{lab: pair(t), stopped: make(chan struct{}, 100)}
	l.server = httptest.NewServer(Handler(l))
	t.Cleanup(l.server.Close)
	return l
}

func (l *fakeLive) do(f func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	f()
}

func (l *fakeLive) Observe(_ context.Context, create func(*medium.Medium, clock.Clock) medium.Observer) (func(), error) {
	var stop func()
	l.do(func() { l.create, stop = create, l.lab.Medium.Observe(create(l.lab.Medium, &l.lab.Queue)) })
	return func() { l.do(stop); l.stopped <- struct{}{} }, nil
}

func (l *fakeLive) open(ctx context.Context, r Request) (io.ReadCloser, error) {
	return Open(ctx, l.server.Client().Transport, l.server.URL, r)
}

func (l *fakeLive) mustOpen(t *testing.T, r Request) io.ReadCloser {
	stream, err := l.open(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { stream.Close() })
	return stream
}

func TestStreamEndsAtItsCountAndOutlastsTheClock(t *testing.T) {
	l := serve(t)
	stream := l.mustOpen(t, Request{Count: 7})
	l.do(func() {
		flood(l.lab, 2)
		l.lab = pair(t)
		l.lab.Medium.Observe(l.create(l.lab.Medium, &l.lab.Queue))
		flood(l.lab, 5)
	})
	var file bytes.Buffer
	sum, err := Copy(&file, stream, nil)
	frames, times := readBack(t, file.Bytes())
	if err != nil || sum != (Summary{Frames: 7}) || len(frames) != 7 || !slices.IsSortedFunc(times, time.Time.Compare) {
		t.Errorf("got %+v, %v, at %v", sum, err, times)
	}
	<-l.stopped
}

func TestQuietStreamEndsAtItsDuration(t *testing.T) {
	var file bytes.Buffer
	sum, err := Copy(&file, serve(t).mustOpen(t, Request{Duration: time.Millisecond}), nil)
	if frames, _ := readBack(t, file.Bytes()); err != nil || sum != (Summary{}) || frames != nil {
		t.Errorf("got %+v, %v", sum, err)
	}
}

func TestSlowReaderCostsBoundedMemoryAndEveryDropIsCounted(t *testing.T) {
	const packets = 5000
	lab, s := pair(t), new(stream)
	lab.Medium.Observe(s.observer(lab.Medium, &lab.Queue))
	var sent []byte
	for range 2 {
		flood(lab, packets/2)
		waiting, _ := s.take(nil)
		if sent = append(sent, waiting...); len(waiting) > backlogBytes+2*packet.MaxLen {
			t.Errorf("%d bytes were waiting", len(waiting))
		}
	}
	var file bytes.Buffer
	var told []uint64
	sum, err := Copy(&file, bytes.NewReader(sent), func(total uint64) { told = append(told, total) })
	frames, _ := readBack(t, file.Bytes())
	if err != nil || sum.Frames+sum.Dropped != 2*packets || len(frames) != int(sum.Frames) || len(told) != 2 || told[1] != sum.Dropped {
		t.Errorf("got %+v, %v; %d frames in the file; told %v", sum, err, len(frames), told)
	}
}

func TestRefusals(t *testing.T) {
	l := serve(t)
	refused := func(r Request, want string) {
		t.Helper()
		if _, err := l.open(t.Context(), r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	refused(Request{Terminal: "c"}, `no Terminal "c"`)
	refused(Request{Duration: -1}, "not a length of time")
	for range maxStreams {
		l.mustOpen(t, Request{})
	}
	refused(Request{}, http.StatusText(http.StatusTooManyRequests))
}

func TestBrokenStreamLeavesWholeBlocks(t *testing.T) {
	var whole bytes.Buffer
	lab, w := pair(t), NewWriter(&whole, "pair", "")
	lab.Medium.Observe(w.Observer(lab.Medium, &lab.Queue))
	flood(lab, 1)
	if _, err := w.Finish(); err != nil {
		t.Fatal(err)
	}
	for cut := 1; cut < 1090; cut += 7 {
		var file bytes.Buffer
		sum, err := Copy(&file, bytes.NewReader(whole.Bytes()[:whole.Len()-cut]), nil)
		if frames, _ := readBack(t, file.Bytes()); !errors.Is(err, ErrBroken) || sum.Frames != 1 || len(frames) != 1 {
			t.Fatalf("less %d bytes: got %+v, %v", cut, sum, err)
		}
	}
}

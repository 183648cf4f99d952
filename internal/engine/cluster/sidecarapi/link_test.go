package sidecarapi

import (
	"bytes"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

var group = netip.MustParseAddr("239.1.2.3")

func dataFrame(from, source packet.Node) *frames.Frame {
	p, _ := packet.Stamp(nil, frames.BuildStream(nil, source, group, 20), 7)
	return &frames.Frame{
		Bytes: frames.AppendEthernet(nil, from, packet.Broadcast, p), From: from, To: packet.Broadcast, Session: 5,
		Label: frames.Label{Kind: frames.Data, Data: packet.DataID{Source: source, Seq: 7}},
	}
}

func everyMessageDown() []byte {
	var d Down
	d.Reset(time.Hour)
	d.SetWired(wired.NewNetwork(wired.Plan{Wires: []wired.Wire{{A: 1, B: 2, Delay: time.Millisecond}}}))
	d.Start(&terminal.Setup{ID: 5, Session: protocol.Session{Name: "s", Group: group}, Protocol: "Flooding", Parameters: []byte(`{"ttl":9}`)}, 9)
	d.Turn(lockstep.Moment{At: time.Second, Rank: 1<<63 + 5})
	d.SetReadings(protocol.Readings{Position: geo.Point{X: 1, Y: 2}, Velocity: geo.Point{X: -3, Y: 4}, BatteryJoules: 5, QueueLength: 6})
	d.Fire()
	d.SetMember(5, true)
	d.Originate(5, 512)
	d.Receive(dataFrame(2, 3))
	byWire := dataFrame(2, 3)
	byWire.Session, byWire.Via, byWire.From, byWire.To = 0, packet.Wire, 4, 1
	d.Receive(byWire)
	d.SendFailed(dataFrame(1, 3))
	d.Start(&terminal.Setup{ID: frames.Unicast, Protocol: "DSR"}, 0)
	d.ProgramSend(1, dataFrame(1, 1).Bytes)
	d.SetProgramMember(group, true)
	d.SetNames([]hosts.Entry{{Name: "a", Node: 1}})
	d.RunCheck(CheckID{5, 2}, scenario.Check{Command: []string{"true"}})
	d.AskState(5)
	d.Look(5)
	d.Stop(5)
	d.Sync(time.Minute)
	return d.Bytes
}

// Down is itself a Sidecar, so what it decodes must encode to the same bytes.
func TestMessagesToASidecarSurviveAnySplit(t *testing.T) {
	stream := everyMessageDown()
	for size := 1; size <= len(stream); size++ {
		var again Down
		var rest []byte
		for piece := range slices.Chunk(stream, size) {
			var err error
			if rest, err = (&DownDecoder{To: &again}).Decode(append(slices.Clone(rest), piece...)); err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Equal(again.Bytes, stream) || len(rest) != 0 {
			t.Fatalf("in pieces of %d: got %q", size, again.Bytes)
		}
	}
}

// witness is the medium of terminals 1 to 3, hearing terminal 1. It fails on anything that the core could not take.
type witness struct {
	*testing.T
	heard []string
}

func (w *witness) note(format string, args ...any) bool {
	w.heard = append(w.heard, fmt.Sprintf(format, args...))
	return true
}

func (w *witness) Has(n packet.Node) bool                     { return n >= 1 && n <= 3 }
func (w *witness) Vouch([]byte) Standing                      { return News }
func (w *witness) At(t time.Duration)                         { w.note("at %v", t) }
func (w *witness) Done(next lockstep.Moment) bool             { return w.note("done until %v", next) }
func (w *witness) Refused(receipt terminal.Receipt)           { w.note("refused %v", receipt) }
func (w *witness) Overrun(frames uint32)                      { w.note("overrun %d", frames) }
func (w *witness) Reject(_ frames.SessionID, why drop.Reason) { w.note("%v", why) }

func (w *witness) Program(_ frames.Interface, frame []byte)    { w.note("program %d", len(frame)) }
func (w *witness) ProgramMember(group netip.Addr, member bool) { w.note("%v %v", group, member) }
func (w *witness) CheckLog(id CheckID, text []byte)            { w.note("log %d %d", id.Index, len(text)) }
func (w *witness) Checked(id CheckID, c results.Check) {
	w.note("check %d %s %d", id.Index, c.Outcome, len(c.Output))
}

func (w *witness) State(text []byte) bool {
	state, _ := ParseState(text)
	return w.note("state %s %s", state.Role, state.Detail)
}

func (w *witness) checkLabel(l frames.Label) {
	if l.Kind > frames.Other || l.Kind == frames.Data && !w.Has(l.Data.Source) && l.Data.Source != packet.BaseStation {
		w.Errorf("label %+v", l)
	}
}

func (w *witness) Transmit(f *frames.Frame, _ lockstep.Moment) {
	w.checkLabel(f.Label)
	if p, ok := frames.IPOfFrame(f.Bytes); f.Session != 0 && (!ok || len(p) != len(f.IP())) ||
		f.From != 1 || packet.MAC(f.Bytes[6:]).Node() != 1 || f.Via > packet.Wire {
		w.Errorf("frame %+v", f)
	}
	w.note("frame of %d to %v, kind %d", len(f.Bytes), f.To, f.Label.Kind)
}

func (w *witness) Report(r terminal.Report, _ lockstep.Moment) {
	w.checkLabel(r.Label)
	if r.Terminal != 1 || r.Kind >= terminal.ReportKinds || r.Kind == terminal.Sent && r.Label.Data.Source != 1 {
		w.Errorf("report %+v", r)
	}
	w.note("report %v %v %v", r.Reason.String(), r.Event.String(), r.Peer)
}

func changed(change func(*frames.Frame)) func(*Up) {
	return func(u *Up) {
		f := dataFrame(1, 2)
		change(f)
		u.Transmit(f, lockstep.Moment{})
	}
}

func reported(r terminal.Report) func(*Up) {
	return func(u *Up) { u.Report(r, lockstep.Moment{}) }
}

const broken = "the stream ends"

var upCases = map[string]struct {
	say  func(*Up)
	want string
}{
	"time": {func(u *Up) { u.At(time.Second); u.Overrun(3); u.Done(lockstep.Moment{At: time.Minute, Rank: 7}) }, "at 1s; overrun 3; done until {1m0s 7}"},

	"a state":           {func(u *Up) { u.State(protocol.State{Role: "core", Detail: "x"}) }, "state core x"},
	"a very long state": {func(u *Up) { u.State(protocol.State{Role: "core", Downstream: make([]packet.Node, MaxUp)}) }, "state core too long to send"},

	"a frame":                {changed(func(*frames.Frame) {}), "frame of 62 to #65535, kind 1"},
	"padding":                {changed(func(f *frames.Frame) { f.Bytes = append(f.Bytes, 0, 0) }), "frame of 62 to #65535, kind 1"},
	"false fields":           {changed(func(f *frames.Frame) { f.From, f.To, f.Label = 2, 3, frames.Label{} }), "frame of 62 to #65535, kind 0"},
	"a program's own frame":  {changed(func(f *frames.Frame) { f.Session, f.Bytes = 0, f.Bytes[:20] }), "frame of 20 to #65535, kind 3"},
	"a cut packet":           {changed(func(f *frames.Frame) { f.Bytes = f.Bytes[:40] }), "malformed"},
	"a cut header":           {changed(func(f *frames.Frame) { f.Session, f.Bytes = 0, f.Bytes[:9] }), "malformed"},
	"a huge frame":           {changed(func(f *frames.Frame) { f.Session, f.Bytes = 0, append(f.Bytes, make([]byte, 3000)...) }), "tooLarge"},
	"another's MAC":          {changed(func(f *frames.Frame) { *f = *dataFrame(2, 2) }), "foreignSource"},
	"a made-up source":       {changed(func(f *frames.Frame) { *f = *dataFrame(1, 900) }), "foreignSource"},
	"an unknown kind of via": {changed(func(f *frames.Frame) { f.Via = 9 }), broken},
	"an unknown label":       {changed(func(f *frames.Frame) { f.Label.Kind = 9 }), broken},

	"a report":             {reported(terminal.Report{Kind: terminal.Noted, Terminal: 2, Event: protocol.Broke, Peer: 3}), "report collision broke #3"},
	"a made-up peer":       {reported(terminal.Report{Kind: terminal.Noted, Peer: 900}), "report collision attached #0"},
	"a made-up delivery":   {reported(terminal.Report{Kind: terminal.Delivered, Label: dataFrame(1, 900).Label}), ""},
	"sending for another":  {reported(terminal.Report{Kind: terminal.Sent, Label: dataFrame(1, 2).Label}), broken},
	"a delivery of a beep": {reported(terminal.Report{Kind: terminal.Delivered, Label: frames.Label{Data: packet.DataID{Source: 900}}}), broken},
	"an unknown report":    {reported(terminal.Report{Kind: terminal.ReportKinds}), broken},
	"an unknown reason":    {reported(terminal.Report{Kind: terminal.Dropped, Reason: drop.Reasons}), broken},
	"an unknown event":     {reported(terminal.Report{Kind: terminal.Noted, Event: protocol.HandedOff + 1}), broken},

	"a program":                     {func(u *Up) { u.Program(0, dataFrame(1, 1).Bytes); u.ProgramMember(group, true) }, "program 62; 239.1.2.3 true"},
	"a program under another's MAC": {func(u *Up) { u.Program(0, dataFrame(2, 2).Bytes) }, "foreignSource"},
	"a join of no group":            {func(u *Up) { u.ProgramMember(packet.IPv4.Addr(1), true) }, broken},
	"a long log":                    {func(u *Up) { u.CheckLog(CheckID{5, 2}, make([]byte, MaxUp)) }, "log 2 16376; log 2 8"},
	"a pass with no exit code": {func(u *Up) {
		u.Checked(CheckID{5, 2}, results.Check{Outcome: results.CheckPassed, Output: strings.Repeat("x", 9000)})
	}, "check 2 NotRun 2048"},

	"a negative time":       {func(u *Up) { u.At(-1) }, broken},
	"a message of a medium": {func(u *Up) { u.time(kindSync, 0) }, broken},
	"an endless message":    {func(u *Up) { u.begin(kindFrame, MaxUp+1) }, broken},
}

func TestWhatASidecarSaysIsChecked(t *testing.T) {
	for name, c := range upCases {
		var up Up
		c.say(&up)
		w := &witness{T: t}
		rest, err := (&UpDecoder{From: 1, To: w}).Decode(up.Bytes)
		got := strings.Join(w.heard, "; ")
		if errors.Is(err, ErrProtocol) {
			got += broken
		}
		if got != c.want || len(rest) != 0 {
			t.Errorf("%s: got %q with %d bytes left, want %q", name, got, len(rest), c.want)
		}
	}
}

func TestFramesCrossWithNoAllocation(t *testing.T) {
	var first, second Down
	f, decoder := dataFrame(2, 3), DownDecoder{To: &second}
	if n := testing.AllocsPerRun(100, func() {
		first.Bytes, second.Bytes = first.Bytes[:0], second.Bytes[:0]
		first.Receive(f)
		if _, err := decoder.Decode(first.Bytes); err != nil {
			t.Fatal(err)
		}
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func FuzzUp(f *testing.F) {
	for _, c := range upCases {
		var up Up
		c.say(&up)
		f.Add(up.Bytes)
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		if rest, _ := (&UpDecoder{From: 1, To: &witness{T: t}}).Decode(stream); len(rest) >= headerLen+MaxUp {
			t.Errorf("%d bytes are held back", len(rest))
		}
	})
}

func FuzzDown(f *testing.F) {
	f.Add(everyMessageDown())
	f.Fuzz(func(t *testing.T, stream []byte) {
		var once, twice Down
		_, _ = (&DownDecoder{To: &once}).Decode(stream)
		if _, err := (&DownDecoder{To: &twice}).Decode(once.Bytes); err != nil {
			t.Errorf("what was accepted is refused when passed on: %v", err)
		}
	})
}

func FuzzHello(f *testing.F) {
	var b Batch
	appendJSON(&b, kindHello, versionedHello{version, Hello{Node: 1, Name: "a", Token: "t"}})
	f.Add(b.Bytes)
	f.Fuzz(func(t *testing.T, stream []byte) {
		reader := bytes.NewReader(stream)
		_, _ = ReadHello(reader)
		if read := len(stream) - reader.Len(); read > headerLen+maxGreeting {
			t.Errorf("it read %d bytes from a stranger", read)
		}
	})
}

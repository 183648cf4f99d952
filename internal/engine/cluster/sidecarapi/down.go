package sidecarapi

import (
	"encoding/json"
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/routing"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// Sidecar is all that a medium says to a sidecar.
type Sidecar interface {
	terminal.Port
	// ProgramSend and SetProgramMember give back what the sidecar said of its programs.
	ProgramSend(on frames.Interface, frame []byte)
	SetProgramMember(group netip.Addr, member bool)
	// SetNames comes first on each stream, and again on any change.
	SetNames(names []hosts.Entry)
	// SetPower comes to a terminal with a power switch: before the first SetNames, and again on any change.
	SetPower(power Power)
	// RunCheck asks for Checked, once the command has ended.
	RunCheck(id CheckID, check scenario.Check)
	// Reset ends every session and puts the clock back to 0. origin is the medium's uptime at that time 0.
	Reset(origin time.Duration)
	// Turn comes before each call to which the protocols may react, and gives its moment.
	Turn(now lockstep.Moment)
	// SetReadings comes before a call to which the protocols may react, if they take readings and those have changed.
	SetReadings(readings protocol.Readings)
	// Fire fires the earliest timer, if it is due.
	Fire()
	// Sync asks for Done, and gives the medium's uptime.
	Sync(uptime time.Duration)
	// AskState asks for State.
	AskState(id frames.SessionID)
	// Look has the protocol work out its state, as its twin is doing, and asks for nothing.
	Look(id frames.SessionID)
}

// Down is a Sidecar that encodes each call.
type Down struct{ Batch }

// start is JSON, so that what a terminal is told of a session can grow with no change here.
type start struct {
	Setup   *terminal.Setup
	NextSeq uint16
}

type runCheck struct {
	ID    CheckID
	Check scenario.Check
}

// ProgramSend implements Sidecar.
func (d *Down) ProgramSend(on frames.Interface, frame []byte) { d.program(on, frame) }

// SetProgramMember implements Sidecar.
func (d *Down) SetProgramMember(group netip.Addr, member bool) { d.programMember(group, member) }

// SetNames implements Sidecar.
func (d *Down) SetNames(names []hosts.Entry) { appendJSON(&d.Batch, kindNames, names) }

// RunCheck implements Sidecar.
func (d *Down) RunCheck(id CheckID, check scenario.Check) {
	appendJSON(&d.Batch, kindCheck, runCheck{id, check})
}

// Reset implements Sidecar.
func (d *Down) Reset(origin time.Duration) { d.time(kindReset, origin) }

// Turn implements Sidecar.
func (d *Down) Turn(now lockstep.Moment) {
	d.begin(kindTurn, momentLen)
	d.moment(now)
}

// SetReadings implements Sidecar.
func (d *Down) SetReadings(readings protocol.Readings) {
	d.begin(kindReadings, 6*8+4)
	d.float64(readings.Position.X)
	d.float64(readings.Position.Y)
	d.float64(readings.Velocity.X)
	d.float64(readings.Velocity.Y)
	d.float64(readings.Height)
	d.float64(readings.BatteryJoules)
	d.uint32(uint32(readings.QueueLength))
}

// Fire implements Sidecar.
func (d *Down) Fire() { d.begin(kindFire, 0) }

// Sync implements Sidecar.
func (d *Down) Sync(uptime time.Duration) { d.time(kindSync, uptime) }

// AskState implements Sidecar.
func (d *Down) AskState(id frames.SessionID) { d.about(kindState, id, 0) }

// Look implements Sidecar.
func (d *Down) Look(id frames.SessionID) { d.about(kindLook, id, 0) }

// SetWired implements terminal.Port.
func (d *Down) SetWired(network *wired.Network) { appendJSON(&d.Batch, kindWired, network.Plan()) }

// Start implements terminal.Port.
func (d *Down) Start(setup *terminal.Setup, nextSeq uint16) {
	appendJSON(&d.Batch, kindStart, start{setup, nextSeq})
}

// Stop implements terminal.Port.
func (d *Down) Stop(id frames.SessionID) { d.about(kindStop, id, 0) }

// SetMember implements terminal.Port.
func (d *Down) SetMember(id frames.SessionID, member bool) {
	var flag uint16
	if member {
		flag = 1
	}
	d.about(kindMember, id, flag)
}

// Originate implements terminal.Port.
func (d *Down) Originate(id frames.SessionID, payloadBytes int) {
	d.about(kindOriginate, id, uint16(min(max(payloadBytes, 0), packet.MaxLen)))
}

// Receive implements terminal.Port.
func (d *Down) Receive(f *frames.Frame) { d.lend(kindFrame, f) }

// SendFailed implements terminal.Port.
func (d *Down) SendFailed(f *frames.Frame) { d.lend(kindSendFailed, f) }

func (d *Down) lend(k kind, f *frames.Frame) {
	d.begin(k, frameLen(f))
	d.frame(f)
}

func (d *Down) about(k kind, id frames.SessionID, argument uint16) {
	d.begin(k, 6)
	d.uint32(uint32(id))
	d.uint16(argument)
}

// DownDecoder turns a medium's bytes back into calls.
type DownDecoder struct {
	To Sidecar
	// Protocols must be the medium's. A session with any other ends the stream, so it never runs with a terminal missing.
	Protocols registry.Protocols
	frame     frames.Frame
}

// Decode makes the call of each whole message at the start of stream, and returns the bytes that are left.
func (d *DownDecoder) Decode(stream []byte) (rest []byte, err error) {
	return split(stream, maxDown, d.message)
}

func (d *DownDecoder) message(k kind, r body) (ok bool) {
	switch k {
	case kindFrame, kindSendFailed:
		if !r.frame(&d.frame) || !trim(&d.frame) {
			return false
		}
		if k == kindFrame {
			d.To.Receive(&d.frame)
		} else {
			d.To.SendFailed(&d.frame)
		}
		return true
	case kindWired:
		var plan wired.Plan
		if ok = json.Unmarshal(r.rest(), &plan) == nil; ok {
			d.To.SetWired(wired.NewNetwork(plan))
		}
		return ok
	case kindReadings:
		readings := protocol.Readings{
			Position: geo.Point{X: r.float64(), Y: r.float64()}, Velocity: geo.Point{X: r.float64(), Y: r.float64()},
			Height: r.float64(), BatteryJoules: r.float64(), QueueLength: int(r.uint32()),
		}
		ok = r.whole()
		if ok {
			d.To.SetReadings(readings)
		}
		return ok
	case kindStart:
		return d.start(r)
	case kindProgram:
		d.To.ProgramSend(frames.Interface(r.uint8()), r.rest())
		return true
	case kindProgramMember:
		group, member, ok := r.programMember()
		if ok {
			d.To.SetProgramMember(group, member)
		}
		return ok
	case kindNames:
		var names []hosts.Entry
		if ok = json.Unmarshal(r.rest(), &names) == nil; ok {
			d.To.SetNames(names)
		}
		return ok
	case kindPower:
		var power Power
		ok = json.Unmarshal(r.rest(), &power) == nil
		if ok {
			d.To.SetPower(power)
		}
		return ok
	case kindCheck:
		var c runCheck
		if ok = json.Unmarshal(r.rest(), &c) == nil && len(c.Check.Command) > 0; ok {
			d.To.RunCheck(c.ID, c.Check)
		}
		return ok
	case kindReset, kindTurn, kindFire, kindSync:
		return d.ofTheClock(k, r)
	default:
		id, argument := r.session(), r.uint16()
		return r.whole() && d.about(k, id, argument)
	}
}

func (d *DownDecoder) start(r body) (ok bool) {
	var s start
	if json.Unmarshal(r.rest(), &s) != nil || s.Setup == nil || s.Setup.ID == 0 {
		return false
	}
	if s.Setup.ID == frames.Unicast {
		s.Setup.Definition, ok = routing.Mode(s.Setup.Protocol).Definition()
	} else {
		var err error
		s.Setup.Definition, err = d.Protocols.Tuned(s.Setup.Protocol, s.Setup.Parameters)
		ok = err == nil && (s.Setup.Group.IsMulticast() || s.Setup.Protocol == "")
	}
	if ok {
		d.To.Start(s.Setup, s.NextSeq)
	}
	return ok
}

func (d *DownDecoder) ofTheClock(k kind, r body) (ok bool) {
	var now lockstep.Moment
	switch k {
	case kindTurn:
		now = r.moment()
	case kindReset, kindSync:
		now.At = r.time()
	}
	switch {
	case !r.whole():
		return false
	case k == kindReset:
		d.To.Reset(now.At)
	case k == kindTurn:
		d.To.Turn(now)
	case k == kindFire:
		d.To.Fire()
	default:
		d.To.Sync(now.At)
	}
	return true
}

func (d *DownDecoder) about(k kind, id frames.SessionID, argument uint16) bool {
	switch k {
	case kindStop:
		d.To.Stop(id)
	case kindMember:
		d.To.SetMember(id, argument != 0)
	case kindOriginate:
		d.To.Originate(id, int(argument))
	case kindState:
		d.To.AskState(id)
	case kindLook:
		d.To.Look(id)
	default:
		return false
	}
	return true
}

// trim reports whether the core can take a frame, and cuts one of a session down to its packet.
func trim(f *frames.Frame) bool {
	if f.Session == 0 {
		return len(f.Bytes) >= frames.EthernetHeaderLen
	}
	p, ok := frames.IPOfFrame(f.Bytes)
	if ok {
		f.Bytes = f.Bytes[:frames.EthernetHeaderLen+len(p)]
	}
	return ok
}

package measure

import (
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Meter measures one session, in times that count from its start. The zero value is ready.
type Meter struct {
	// From is the end of the warm-up. The meter follows packets, members and state before it, and counts none of them.
	// The methods that take no time count whatever they are given.
	From time.Duration
	// HeaderBytes is the part of a data packet that is not payload.
	HeaderBytes int
	// Log may be nil.
	Log Log

	total tally
	drops [drop.Reasons]int64
	// accounts is indexed by Node. The base station's is apart, to keep the slice short.
	accounts []*account
	base     account
	// traffic is indexed by Node. Every relay adds to it, so it is dense, and apart from the accounts.
	traffic      []traffic
	totalTraffic traffic
	// members lists all that have ever joined; a member's slot is its index. present holds those still in.
	members []*account
	present set
	// everLeft, by Node, spares each frame received a look at its receiver's account.
	everLeft set
	// lastSent is when the newest packet was sent, if anySent.
	anySent  bool
	lastSent time.Duration
	// streamed is the stream's clock at lastSent. See streamClock.
	streamed time.Duration
}

// tally is the counts behind results.Totals.
type tally struct {
	sent, expected, duplicates   int64
	deliveredBytes, payloadBytes int64
	cellEnergy                   float64 // power × seconds
	cellBits                     float64 // power × bits of data
	delay                        Histogram
	jitter                       mean
	stateTime                    time.Duration
	// misled says that a delivery was refused too late to take it out of the jitter and the latencies.
	misled bool
	latencies
}

// traffic is what was transmitted.
type traffic struct {
	onAir               [frames.Other + 1]int64
	wired, controlBytes int64
	airtime             time.Duration
}

type account struct {
	tally
	node       packet.Node
	slot       int // -1 until it first joins
	packets    ledger
	delays     []time.Duration // of its last packet to reach each member, by slot
	holdsState bool
	stateSince time.Duration
	recent     []arrival // oldest first
	waits
}

func (m *Meter) account(n packet.Node) *account {
	if n == packet.BaseStation {
		m.base.slot = -1
		return &m.base
	}
	for int(n) >= len(m.accounts) {
		m.accounts = append(m.accounts, nil)
	}
	if m.accounts[n] == nil {
		m.accounts[n] = &account{node: n, slot: -1}
	}
	return m.accounts[n]
}

// SetMember records that a terminal is in the group, or no longer.
func (m *Meter) SetMember(n packet.Node, member bool, now time.Duration) {
	a := m.account(n)
	if member != m.IsMember(n) {
		m.membershipChanged(a, member, now)
	}
	if a.slot < 0 && member {
		a.slot = len(m.members)
		m.members = append(m.members, a)
	}
	if a.slot >= 0 {
		m.present.put(a.slot, member)
	}
}

// IsMember reports whether a terminal is in the group now.
func (m *Meter) IsMember(n packet.Node) bool {
	slot := m.account(n).slot
	return slot >= 0 && m.present.has(slot)
}

// NextSeq is the number that follows the source's last packet.
func (m *Meter) NextSeq(source packet.Node) uint16 { return m.account(source).packets.nextSeq }

// Sent records a source's packet, which every other member now expects.
func (m *Meter) Sent(id packet.DataID, bytes int, digest uint32, now time.Duration) {
	source := m.account(id.Source)
	m.noteSent(now)
	r := source.packets.open(id.Seq, digest, now)
	if now < m.From {
		return
	}
	source.sent++
	m.total.sent++
	before := m.total.expected
	r.expected = append(r.expected, m.present...)
	if source.slot >= 0 {
		r.expected.put(source.slot, false)
	}
	for slot, member := range m.members {
		if r.expected.has(slot) {
			member.expected++
			m.total.expected++
			member.owe(now)
		}
	}
	if m.Log != nil {
		m.Log.Sent(id, m.payload(bytes), int(m.total.expected-before))
	}
}

func (m *Meter) payload(bytes int) int { return max(bytes-m.HeaderBytes, 0) }

// Altered reports whether a packet that is still followed had another digest when it was sent.
func (m *Meter) Altered(id packet.DataID, digest uint32, now time.Duration) bool {
	r := m.account(id.Source).packets.find(id.Seq, now)
	return r != nil && r.digest != digest
}

// Delivered records a packet handed to a member.
func (m *Meter) Delivered(at packet.Node, id packet.DataID, bytes int, now time.Duration) {
	member := m.account(at)
	source := m.account(id.Source)
	r := source.packets.find(id.Seq, now)
	if r == nil || member.slot < 0 {
		return
	}
	if r.delivered.has(member.slot) {
		if r.sent >= m.From {
			m.duplicated(member, id)
		}
		return
	}
	r.delivered.put(member.slot, true)
	latest := member.remember(id, now)
	m.arrived(member, r, now)
	if !r.expected.has(member.slot) {
		return
	}
	delay := now - r.sent
	previous := source.swapDelay(member.slot, delay)
	latest.delay = delay
	latest.previous = previous
	for _, t := range [...]*tally{&member.tally, &m.total} {
		t.delay.Add(delay)
		t.deliveredBytes += int64(bytes)
		t.payloadBytes += int64(m.payload(bytes))
		if previous != noDelay {
			t.jitter.add((delay - previous).Abs())
		}
	}
	if m.Log != nil {
		m.Log.Delivered(at, id, m.payload(bytes), delay)
	}
}

func (m *Meter) duplicated(member *account, id packet.DataID) {
	member.duplicates++
	m.total.duplicates++
	if m.Log != nil {
		m.Log.Duplicated(member.node, id)
	}
}

// Transmitted records a frame's first attempt on the air or a wire.
func (m *Meter) Transmitted(f *frames.Frame) {
	if f.Via == packet.Cell {
		return
	}
	for _, t := range [...]*traffic{m.trafficOf(f.From), &m.totalTraffic} {
		if f.Via == packet.Wire {
			t.wired++
		} else {
			t.onAir[f.Label.Kind]++
		}
		if f.Label.Kind != frames.Data {
			t.controlBytes += int64(len(f.IP()))
		}
	}
	if m.Log != nil {
		m.Log.Transmitted(f)
	}
}

func (m *Meter) trafficOf(n packet.Node) *traffic {
	for int(n) >= len(m.traffic) {
		m.traffic = append(m.traffic, traffic{})
	}
	return &m.traffic[n]
}

// SetHoldsState records that a terminal holds forwarding state, or no longer.
func (m *Meter) SetHoldsState(n packet.Node, holds bool, now time.Duration) {
	a := m.account(n)
	now = max(now, m.From)
	if a.holdsState {
		a.stateTime += now - a.stateSince
		m.total.stateTime += now - a.stateSince
	}
	a.holdsState, a.stateSince = holds, now
}

// Dropped records a lost frame, or one receiver's copy of it. from sent or held it, and may be NoNode.
func (m *Meter) Dropped(from packet.Node, label frames.Label, reason drop.Reason) {
	m.DroppedCopies(packet.AnyChannel, from, label, reason, 1)
}

// DroppedCopies is Dropped for any number of copies, of a frame that may have been on the air.
func (m *Meter) DroppedCopies(channel packet.Channel, from packet.Node, label frames.Label, reason drop.Reason, copies uint32) {
	m.drops[reason] += int64(copies)
	if m.Log != nil {
		m.Log.Dropped(channel, from, label, reason, copies)
	}
}

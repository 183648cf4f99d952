//go:build linux

package sidecar

import (
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocols/membership"
)

// recheckInterval is how soon a silent leave is noticed. IGMPv1 has no leave message, and IGMPv2 and
// MLDv1 send none if another host reported last.
const recheckInterval = time.Second

// members keeps the terminal's idea of its programs' groups equal to the kernel's. Reports say when to
// look, but cannot be the whole truth: one that blocks a source does not say whether others remain,
// and those from before the sidecar started are gone.
type members struct {
	sessions map[frames.SessionID]netip.Addr
	// reported holds the groups that the terminal has read a report of since the last check.
	reported  []netip.Addr
	sawReport bool
	recheck   *time.Timer
}

func (m *members) forget() {
	m.sessions = map[frames.SessionID]netip.Addr{}
	if m.recheck != nil {
		m.recheck.Stop()
	}
}

func (m *members) start(id frames.SessionID, group netip.Addr) { m.sessions[id] = group }
func (m *members) stop(id frames.SessionID)                    { delete(m.sessions, id) }
func (m *members) doubted() bool                               { return m.sawReport }

// notice looks for a report in a frame from radio0. It holds back those that any interface makes as it
// comes up: only a snooping switch would want them, and a pod with no program should be as silent
// as an embedded terminal.
func (m *members) notice(frame []byte) (send bool) {
	p, ok := frames.IPOfFrame(frame)
	if !ok {
		return true
	}
	changes, isReport := membership.ParseReport(p)
	send = len(changes) == 0
	for _, change := range changes {
		if !joinedByKernel(change.Group) {
			send, m.reported = true, append(m.reported, change.Group)
		}
	}
	m.sawReport = m.sawReport || isReport && send
	return send
}

var (
	solicitedNodes = netip.MustParsePrefix("ff02::1:ff00:0/104")
	siteRouters    = netip.MustParseAddr("ff05::2")
)

func joinedByKernel(group netip.Addr) bool {
	return solicitedNodes.Contains(group) || group == netip.IPv6LinkLocalAllRouters() || group == siteRouters
}

func (h *host) checkMembers() {
	m := &h.members
	reported := m.reported
	m.reported, m.sawReport = m.reported[:0], false
	if h.config.Air == nil {
		return
	}
	joined, err := h.config.Air.groups.read()
	if err != nil {
		h.config.Log.Warn("cannot list the kernel's groups, so going by its reports alone", "cause", err)
		return
	}
	for _, group := range reported {
		h.SetProgramMember(group, joined[group])
	}
	member := false
	// In a map's order, which is harmless: each session has a protocol and a random stream of its own.
	for _, group := range m.sessions {
		h.SetProgramMember(group, joined[group])
		member = member || joined[group]
	}
	switch {
	case !member:
	case m.recheck == nil:
		m.recheck = time.AfterFunc(recheckInterval, h.recheckMembers)
	default:
		m.recheck.Reset(recheckInterval)
	}
}

func (h *host) recheckMembers() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.members.sessions) > 0 {
		h.Advance(h.wall.at(time.Now()))
		h.checkMembers()
		h.flush()
	}
}

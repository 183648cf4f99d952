//go:build linux

package air0

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocols/membership"
)

// RecheckInterval is how soon a silent leave is noticed. IGMPv1 has no leave message, and IGMPv2 and
// MLDv1 send none if another host reported last.
const RecheckInterval = time.Second

// Members follows which of the sessions' groups a terminal's programs are in, by the kernel's own lists. Reports say
// when to look, but cannot be the whole truth: one that blocks a source does not say whether others remain,
// and those from before the socket was opened are gone.
type Members struct {
	socket  *Socket
	changed func(group netip.Addr, member bool)
	groups  []followed
	doubted bool
}

type followed struct {
	group  netip.Addr
	member bool
}

// NewMembers follows no group yet. It calls changed from Check and Forget.
func NewMembers(socket *Socket, changed func(group netip.Addr, member bool)) *Members {
	socket.joinedOn = nil
	return &Members{socket: socket, changed: changed}
}

// Follow adds a group, from the next Check on.
func (m *Members) Follow(group netip.Addr) { m.groups = append(m.groups, followed{group: group}) }

// Forget takes back one Follow.
func (m *Members) Forget(group netip.Addr) {
	same := func(f followed) bool { return f.group == group }
	if i := slices.IndexFunc(m.groups, same); i >= 0 {
		was := m.groups[i].member
		if m.groups = slices.Delete(m.groups, i, i+1); was && !slices.ContainsFunc(m.groups, same) {
			m.changed(group, false)
		}
	}
}

// Notice looks for a report in a program's frame. It holds back those that any interface makes as it
// comes up: only a snooping switch would want them, and a terminal with no program should be as silent
// as one in virtual time.
func (m *Members) Notice(frame []byte) (send bool) {
	p, ok := frames.IPOfFrame(frame)
	if !ok {
		return true
	}
	changes, isReport := membership.ParseReport(p)
	send = len(changes) == 0 || slices.ContainsFunc(changes, func(c membership.Change) bool { return !joinedByKernel(c.Group) })
	m.doubted = m.doubted || isReport && send
	return send
}

// Doubted says that there has been a report since the last Check.
func (m *Members) Doubted() bool { return m.doubted }

// Check reads the kernel's lists. It reports whether programs are in any of the groups.
func (m *Members) Check() (inAny bool, err error) {
	if m.doubted = false; len(m.groups) == 0 {
		return false, nil
	}
	withIPv6 := slices.ContainsFunc(m.groups, func(f followed) bool { return f.group.Is6() })
	if err := m.socket.readGroups(withIPv6); err != nil {
		return false, fmt.Errorf("listing the groups of %s: %w", radio0.Name, err)
	}
	for i := range m.groups {
		f := &m.groups[i]
		if _, joined := m.socket.joinedOn[f.group]; joined != f.member {
			f.member = !f.member
			m.changed(f.group, f.member)
		}
		inAny = inAny || f.member
	}
	return inAny, nil
}

var (
	// The kernel keeps an interface in allHosts for just as long as it is up.
	allHosts = netip.MustParseAddr("224.0.0.1")

	solicitedNodes = netip.MustParsePrefix("ff02::1:ff00:0/104")
	siteRouters    = netip.MustParseAddr("ff05::2")
)

func joinedByKernel(group netip.Addr) bool {
	return solicitedNodes.Contains(group) || group == netip.IPv6LinkLocalAllRouters() || group == siteRouters
}

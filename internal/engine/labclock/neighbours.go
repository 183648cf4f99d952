//go:build linux && amd64

package labclock

import (
	"errors"
	"io/fs"
	"maps"
	"net/netip"
	"time"

	"github.com/vishvananda/netlink"

	"github.com/hoplab/hoplab/protocol/clock"
)

// These are the kernel's defaults.
const (
	solicitations, solicitationGap = 3, time.Second
	reachableTime                  = 30 * time.Second
)

// neighbours does by the lab's clock what the timers of ARP and neighbour discovery would. The kernel sends the first
// request for an address, and takes the answer. This repeats the request, gives up, probes entries that are used, and forgets the others.
type neighbours struct {
	asking   map[netip.Addr]*clock.Timer
	ageing   *clock.Timer
	contacts map[hop]*contact
}

// agedNeighbours sees to it that what the caller adds will age.
func (m *machine) agedNeighbours() *neighbours {
	n := &m.network.neighbours
	if n.asking == nil {
		n.asking = map[netip.Addr]*clock.Timer{}
		n.contacts = map[hop]*contact{}
		n.ageing = m.clock.queue.NewTimer(m.ageNeighbours)
	}
	if !n.ageing.Running() {
		n.ageing.Reset(reachableTime)
	}
	return n
}

func (m *machine) solicited(target netip.Addr, frame []byte, resend func([]byte)) {
	n := m.agedNeighbours()
	if n.asking[target] != nil {
		return
	}
	sent := 1
	n.asking[target] = clock.After(&m.clock.queue, solicitationGap, func() {
		if m.isUnanswered(target, sent == solicitations) && sent < solicitations {
			sent++
			resend(frame)
			n.asking[target].Reset(solicitationGap)
		} else {
			delete(n.asking, target)
		}
	})
}

// isUnanswered reports whether the kernel still waits for a neighbour. With giveUp, what waits for it then fails.
func (m *machine) isUnanswered(target netip.Addr, giveUp bool) (unanswered bool) {
	m.editNeighbours(func(entry *netlink.Neigh) error {
		if entry.State != netlink.NUD_INCOMPLETE || addressOf(entry.IP) != target {
			return nil
		}
		unanswered = true
		if !giveUp {
			return nil
		}
		entry.State = netlink.NUD_FAILED
		return netlink.NeighSet(entry)
	})
	return unanswered
}

// ageNeighbours makes entries stale, and removes those that have not been used since it last did. All namespaces share one small table.
// As in the kernel, an entry lasts for between a half and one and a half times reachableTime after it was confirmed.
func (m *machine) ageNeighbours() {
	contacts := m.network.neighbours.contacts
	maps.DeleteFunc(contacts, func(_ hop, c *contact) bool {
		return !c.isProbing() && (!c.trusted || m.clock.Now()-c.confirmed >= reachableTime/2)
	})
	left := len(contacts) > 0
	m.editNeighbours(func(entry *netlink.Neigh) error {
		for h := range contacts {
			if h.leadsTo(entry) {
				return nil
			}
		}
		switch entry.State {
		case netlink.NUD_REACHABLE, netlink.NUD_DELAY, netlink.NUD_PROBE:
			left = true
			entry.State = netlink.NUD_STALE
			return netlink.NeighSet(entry)
		case netlink.NUD_STALE, netlink.NUD_FAILED:
			return netlink.NeighDel(entry)
		}
		return nil
	})
	if left {
		m.network.neighbours.ageing.Reset(reachableTime)
	}
}

func (m *machine) editNeighbours(edit func(*netlink.Neigh) error) {
	if m.removed {
		return
	}
	m.Wake()
	m.inside(func() error {
		entries, err := netlink.NeighList(0, netlink.FAMILY_ALL)
		if errors.Is(err, netlink.ErrDumpInterrupted) {
			err = nil
		}
		for i := range entries {
			// The kernel may have dropped the entry meanwhile, to make room.
			if failed := edit(&entries[i]); !errors.Is(failed, fs.ErrNotExist) {
				err = errors.Join(err, failed)
			}
		}
		return err
	})
}

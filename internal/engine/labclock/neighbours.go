//go:build linux && amd64

package labclock

import (
	"errors"
	"io/fs"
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
// request for an address, and takes the answer. This repeats the request, gives up, and forgets entries that are not used.
type neighbours struct {
	asking map[netip.Addr]*clock.Timer
	ageing *clock.Timer
}

func (m *machine) solicited(target netip.Addr, frame []byte, resend func([]byte)) {
	n := &m.network.neighbours
	queue := &m.clock.queue
	if n.asking == nil {
		n.asking = map[netip.Addr]*clock.Timer{}
		n.ageing = queue.NewTimer(m.ageNeighbours)
	}
	if !n.ageing.Running() {
		n.ageing.Reset(reachableTime)
	}
	if n.asking[target] != nil {
		return
	}
	sent := 1
	n.asking[target] = clock.After(queue, solicitationGap, func() {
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
		address, _ := netip.AddrFromSlice(entry.IP) // The zero address is no target.
		if entry.State != netlink.NUD_INCOMPLETE || address.Unmap() != target {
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
func (m *machine) ageNeighbours() {
	left := false
	m.editNeighbours(func(entry *netlink.Neigh) error {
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

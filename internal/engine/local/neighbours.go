//go:build linux

package local

import (
	"encoding/binary"

	"github.com/vishvananda/netlink/nl"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/engine/life"
)

// Linux has one table of neighbours for all namespaces. While it is full, programs lose packets that no radio lost.

// neighbourOverflows counts the times that the table of either IP version has been full.
func neighbourOverflows() uint64 {
	const tableFulls = 10
	return neighbourCounter(tableFulls)
}

// neighbourCounter gives one of struct ndt_stats, by its place. It is 0 if that cannot be read.
func neighbourCounter(place int) (count uint64) {
	const (
		headerLen  = 4 // struct ndtmsg
		statistics = 7 // NDTA_STATS
	)
	request := nl.NewNetlinkRequest(unix.RTM_GETNEIGHTBL, unix.NLM_F_DUMP)
	request.AddRawData(make([]byte, headerLen))
	tables, _ := request.Execute(unix.NETLINK_ROUTE, unix.RTM_NEWNEIGHTBL)
	for _, table := range tables {
		attributes, _ := nl.ParseRouteAttr(table[min(headerLen, len(table)):])
		for _, a := range attributes {
			if a.Attr.Type == statistics && len(a.Value) >= 8*place+8 {
				count += binary.NativeEndian.Uint64(a.Value[8*place:])
			}
		}
	}
	return count
}

// noteOverflow spoils the runs that have no verdict yet, the first time that the table is seen to have been full.
func (s *sessions) noteOverflow() {
	if s.overflowed || !s.loop.heard || neighbourOverflows() <= s.lab.overflowsBefore {
		return
	}
	s.overflowed = true
	for _, r := range s.runs {
		r.Disturb(life.NeighbourTableFull, "")
	}
}

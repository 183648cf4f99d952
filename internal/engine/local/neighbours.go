//go:build linux

package local

import (
	"encoding/binary"

	"github.com/vishvananda/netlink/nl"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/engine/life"
)

// Linux has one table of neighbours for all namespaces. While it is full, programs lose packets that no radio lost.

// neighbourOverflows counts the times that the table of either IP version has been full. It is 0 if that cannot be read.
func neighbourOverflows() (count uint64) {
	const (
		headerLen       = 4      // struct ndtmsg
		statistics      = 7      // NDTA_STATS
		overflowsOffset = 10 * 8 // ndts_table_fulls
	)
	request := nl.NewNetlinkRequest(unix.RTM_GETNEIGHTBL, unix.NLM_F_DUMP)
	request.AddRawData(make([]byte, headerLen))
	tables, _ := request.Execute(unix.NETLINK_ROUTE, unix.RTM_NEWNEIGHTBL)
	for _, table := range tables {
		attributes, _ := nl.ParseRouteAttr(table[min(headerLen, len(table)):])
		for _, a := range attributes {
			if a.Attr.Type == statistics && len(a.Value) >= overflowsOffset+8 {
				count += binary.NativeEndian.Uint64(a.Value[overflowsOffset:])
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

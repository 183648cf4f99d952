package capture

import (
	"math/bits"
	"slices"

	"github.com/hoplab/hoplab/internal/present/outfile"
)

// Kind is a capture in pcapng or pcap.
var Kind = outfile.Kind{Name: "a capture", Begins: func(head []byte) bool {
	const pcap, nanosecondPcap = 0xa1b2c3d4, 0xa1b23c4d
	if len(head) < 4 {
		return false
	}
	magics, magic := []uint32{blockSection, pcap, nanosecondPcap}, order.Uint32(head)
	return slices.Contains(magics, magic) || slices.Contains(magics, bits.ReverseBytes32(magic))
}}

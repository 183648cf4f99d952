package packet_test

import (
	"fmt"

	"github.com/hoplab/hoplab/protocol/packet"
)

func ExampleReader() {
	w := packet.Writer{Family: packet.IPv4}
	w.Uint16(41)
	w.Node(3)

	r := packet.Reader{Family: packet.IPv4, Bytes: w.Bytes}
	fmt.Println(r.Uint16(), r.Addr(), r.End())
	// Output: 41 10.77.0.3 <nil>
}

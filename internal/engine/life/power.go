package life

import "github.com/hoplab/hoplab/protocol/packet"

// PoweredOff fails the checks that are running on a terminal.
func (r *Run) PoweredOff(n packet.Node) { r.book.PoweredOff(n) }

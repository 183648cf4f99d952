// Package radio0 is the contract between the operator, the CNI plugin and the sidecar.
package radio0

import (
	"fmt"
	"strconv"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Annotation marks a pod as a terminal. Its value is the terminal's packet.Node in decimal.
const Annotation = "hoplab.dev/node"

// The two ends of the veth pair in a terminal's pod.
const (
	// Name is the interface that the user's programs use.
	Name = "radio0"
	// AirName is the end that the sidecar reads and writes through a packet socket.
	AirName = "air0"
	// MTU is the largest IP packet on either end.
	MTU = 1500
)

// FormatNode is the value of Annotation for a terminal.
func FormatNode(node packet.Node) string { return strconv.Itoa(int(node)) }

// ParseNode reads the value of Annotation.
func ParseNode(value string) (packet.Node, error) {
	n, err := strconv.ParseUint(value, 10, 16)
	if node := packet.Node(n); err == nil && node != packet.NoNode && node <= packet.LastTerminal {
		return node, nil
	}
	return packet.NoNode, fmt.Errorf("the annotation %s is %q, but must be a number from 1 to %d", Annotation, value, packet.LastTerminal)
}

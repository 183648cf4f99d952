// Package radio0 is the contract between the operator, the CNI plugin and the sidecar.
package radio0

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Annotation marks a pod as a terminal. Its value is the terminal's packet.Node in decimal.
const Annotation = "hoplab.dev/node"

// InterfacesAnnotation lists a terminal's interfaces after radio0, with commas between them. Most pods have none.
const InterfacesAnnotation = "hoplab.dev/interfaces"

// MostInterfaces is how many a terminal can have, radio0 included.
const MostInterfaces = 64

// The two ends of the first veth pair in a terminal's pod.
const (
	// Name is the interface that the user's programs use.
	Name = "radio0"
	// AirName is the end that the sidecar reads and writes through a packet socket.
	AirName = "air0"
	// MTU is the largest IP packet on an interface, until a program changes that.
	MTU = 1500
)

// Names lists all the interfaces of a terminal that has some further ones.
func Names(further []string) []string { return append([]string{Name}, further...) }

// FarName is hoplab's end of the interface at a place in Names.
func FarName(i int) string { return "air" + strconv.Itoa(i) }

var (
	interfaceName = regexp.MustCompile(`^[a-zA-Z][-_a-zA-Z0-9]{0,14}$`)
	// The kernel keeps all and default for its settings, and eth0 is a pod's own network.
	takenName = regexp.MustCompile(`^(lo|all|default|eth0|radio0|air[0-9]+)$`)
)

// CanName reports whether a further interface can have a name.
func CanName(name string) bool {
	return interfaceName.MatchString(name) && !takenName.MatchString(name)
}

// FormatInterfaces is the value of InterfacesAnnotation.
func FormatInterfaces(further []string) string { return strings.Join(further, ",") }

// ParseInterfaces reads the value of InterfacesAnnotation, which may be empty.
func ParseInterfaces(value string) (further []string, err error) {
	if value == "" {
		return nil, nil
	}
	for name := range strings.SplitSeq(value, ",") {
		if !CanName(name) || slices.Contains(further, name) || len(further)+1 >= MostInterfaces {
			return nil, fmt.Errorf("the annotation %s cannot have %q: it lists up to %d different names of new interfaces", InterfacesAnnotation, name, MostInterfaces-1)
		}
		further = append(further, name)
	}
	return further, nil
}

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

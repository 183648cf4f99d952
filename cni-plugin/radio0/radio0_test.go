package radio0

import (
	"testing"

	"github.com/hoplab/hoplab/protocol/packet"
)

func TestAnnotationRoundTrip(t *testing.T) {
	for _, node := range []packet.Node{1, 256, packet.LastTerminal} {
		if got, err := ParseNode(FormatNode(node)); got != node || err != nil {
			t.Errorf("%v came back as %v, %v", node, got, err)
		}
	}
}

func TestOnlyTerminalsParse(t *testing.T) {
	for _, value := range []string{"", "0", "-1", "+1", "#1", "1.0", " 1", "0x1", "65281", "65534", "65537"} {
		if node, err := ParseNode(value); err == nil {
			t.Errorf("%q was read as %v", value, node)
		}
	}
}

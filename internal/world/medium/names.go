package medium

import (
	"bytes"
	"encoding/json"

	"github.com/hoplab/hoplab/protocol/packet"
)

// namedIn finds the terminals whose names stand anywhere in a protocol's parameters.
// Each terminal is told of those alone, because a list of all would grow with the square of their number.
func (m *Medium) namedIn(parameters []byte) map[string]packet.Node {
	words := map[string]bool{}
	for decoder := json.NewDecoder(bytes.NewReader(parameters)); ; {
		token, err := decoder.Token()
		if err != nil {
			break
		}
		if word, isText := token.(string); isText {
			words[word] = true
		}
	}
	named := map[string]packet.Node{}
	for _, t := range m.topology.Terminals {
		if words[t.Name] {
			named[t.Name] = t.Node
		}
	}
	return named
}

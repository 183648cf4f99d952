// Package registry lists the protocols.
package registry

import (
	"slices"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocols/amroute"
	"github.com/hoplab/hoplab/protocols/cellassist"
	"github.com/hoplab/hoplab/protocols/flooding"
	"github.com/hoplab/hoplab/protocols/homrp"
	"github.com/hoplab/hoplab/protocols/mosrem"
	"github.com/hoplab/hoplab/protocols/mrdc"
	"github.com/hoplab/hoplab/protocols/odmrp"
	"github.com/hoplab/hoplab/protocols/prefixmesh"
	"github.com/hoplab/hoplab/protocols/smf"
)

var definitions = []protocol.Definition{
	cellassist.Definition,
	flooding.Definition,
	mrdc.Definition,
	smf.Definition,
	odmrp.Definition,
	prefixmesh.Definition,
	homrp.Definition,
	amroute.Definition,
	mosrem.Definition,
}

// All lists every protocol.
func All() []protocol.Definition { return slices.Clone(definitions) }

// Lookup finds a protocol by the value of a MulticastSession's spec.protocol.
func Lookup(name string) (definition protocol.Definition, ok bool) {
	for _, d := range definitions {
		if d.Name == name {
			return d, true
		}
	}
	return protocol.Definition{}, false
}

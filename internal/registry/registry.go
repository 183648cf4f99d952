// Package registry lists the protocols that a program has: the built-in ones, and any that its author added.
package registry

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/amroute"
	"github.com/hoplab/hoplab/protocols/cellassist"
	"github.com/hoplab/hoplab/protocols/flooding"
	"github.com/hoplab/hoplab/protocols/homrp"
	"github.com/hoplab/hoplab/protocols/maodv"
	"github.com/hoplab/hoplab/protocols/mobileip"
	"github.com/hoplab/hoplab/protocols/mosrem"
	"github.com/hoplab/hoplab/protocols/mrdc"
	"github.com/hoplab/hoplab/protocols/odmrp"
	"github.com/hoplab/hoplab/protocols/prefixmesh"
	"github.com/hoplab/hoplab/protocols/smf"
)

var builtIn = []protocol.Definition{
	cellassist.Definition,
	flooding.Definition,
	mrdc.Definition,
	smf.Definition,
	odmrp.Definition,
	prefixmesh.Definition,
	homrp.Definition,
	amroute.Definition,
	maodv.Definition,
	mosrem.Definition,
	mobileip.RemoteSubscription,
	mobileip.HomeAgent,
}

// External is the name of the protocol with which the user's programs forward. The terminal itself plays its part.
const External = "External"

var external = protocol.Define(External, struct{}{}, func(protocol.Env, struct{}) protocol.Protocol { return nil }).
	With(protocol.Traits{Stateless: true, Paths: protocol.Hybrid})

// idle stands in at the terminals for a session that has only checks. Its name is empty, and no list has it.
var idle = protocol.Define("", struct{}{}, func(protocol.Env, struct{}) protocol.Protocol { return silent{} }).
	With(protocol.Traits{Stateless: true})

type silent struct{ protocol.Base }

func (silent) Originate(packet.IP) {}
func (silent) Receive(protocol.In) {}

// Protocols is the protocols of one program. The zero value has the built-in ones.
type Protocols struct{ added []protocol.Definition }

// With gives the built-in protocols and those added. It fails if a definition could not work.
func With(added ...protocol.Definition) (Protocols, error) {
	var p Protocols
	for _, d := range added {
		if err := check(d, p.All()); err != nil {
			return Protocols{}, fmt.Errorf("the protocol %q cannot be added: %w", d.Name, err)
		}
		p.added = append(p.added, d)
	}
	return p, nil
}

// BuiltIn lists the protocols that every program has, and that route by themselves.
func BuiltIn() []protocol.Definition { return slices.Clone(builtIn) }

// Added lists the others.
func (p Protocols) Added() []protocol.Definition { return slices.Clone(p.added) }

// IsAdded reports whether one of the others has the name.
func (p Protocols) IsAdded(name string) bool {
	return slices.ContainsFunc(p.added, func(d protocol.Definition) bool { return d.Name == name })
}

// All lists every protocol, the built-in ones first.
func (p Protocols) All() []protocol.Definition {
	return slices.Concat(builtIn, []protocol.Definition{external}, p.added)
}

// Names lists every protocol's name, in alphabetical order.
func (p Protocols) Names() (names []string) {
	for _, d := range p.All() {
		names = append(names, d.Name)
	}
	slices.Sort(names)
	return names
}

// Lookup finds a protocol by the value of a MulticastSession's spec.protocol. Its error lists those that there are.
func (p Protocols) Lookup(name string) (protocol.Definition, error) {
	if name == idle.Name {
		return idle, nil
	}
	for _, d := range p.All() {
		if d.Name == name {
			return d, nil
		}
	}
	return protocol.Definition{}, fmt.Errorf("this build of hoplab has no protocol %q; it has %s", name, strings.Join(p.Names(), ", "))
}

// Tuned is the named protocol with a session's parameters, which are JSON.
func (p Protocols) Tuned(name string, parameters []byte) (protocol.Definition, error) {
	d, err := p.Lookup(name)
	if err != nil {
		return d, err
	}
	return d.Tuned(parameters)
}

// Metrics lists the metrics that any of the protocols has.
func (p Protocols) Metrics() []results.Metric {
	counted := results.Results{Counters: map[string]int64{}, Distributions: map[string]results.Distribution{}}
	for _, d := range p.All() {
		for _, name := range d.Counters {
			counted.Counters[name] = 0
		}
		for _, name := range d.Distributions {
			counted.Distributions[name] = results.Distribution{}
		}
	}
	return counted.Metrics()
}

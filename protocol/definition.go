package protocol

import (
	"bytes"
	"encoding/json"
	"reflect"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Definition is a protocol with its name, its parameters and its traits. Make one with [Define].
type Definition struct {
	// Name is the value of a MulticastSession's spec.protocol.
	Name string
	Traits
	maker maker
}

// Traits are what hoplab may need to know of a protocol. The zero value suits most.
type Traits struct {
	// Counters names the figures that the protocol adds to with Env.Count. Each becomes the metric counters.NAME.
	Counters []string
	// Distributions names the sets of values that the protocol adds to with Env.Record.
	// Each gives the metrics distributions.NAME.count, .mean, .min, .p5, .p50, .p95, .p99 and .max.
	Distributions []string
	// TakesReadings lets it call Env.Readings. On a cluster, the medium then keeps each sidecar told of them.
	TakesReadings bool
	// Describe renders one of the protocol's packets in a line, for transcripts. It returns "" for any other.
	Describe func(p packet.IP, name func(packet.Node) string) string
	// Overhears asks for unicast packets addressed to others too.
	Overhears bool
	// Stateless says that its State is never Forwarding, which spares each terminal a timer.
	Stateless bool
	// SharesControl says that its control packets do not concern the group, as with neighbour discovery. Of a terminal's
	// sessions with equal parameters and one IP version, only the first then sends them, and all receive them.
	SharesControl bool
	// UsesCell gives the session a cellular channel, which the cellular network of CellularAssisted controls.
	UsesCell bool
	// Paths says which ways its packets can take, to tell a partition from a loss of the protocol's own.
	Paths Paths
}

// Paths is the links that a protocol uses, and the terminals that it lets relay.
type Paths uint8

// The kinds of network.
const (
	AdHoc  Paths = iota // the air alone, and every terminal relays
	Access              // wires, and one radio hop to or from a gateway; only routers, gateways and wired mesh nodes relay
	Hybrid              // wires and the air, but no radio hop between two hosts; all but hosts relay
)

// Define describes a protocol. Its name is up to 32 letters and digits, and starts with a capital.
//
// P is a struct whose exported fields a manifest sets in spec.parameters. A field goes by its json tag or,
// with none, by its name with a small first letter. One that the manifest leaves out keeps its value in defaults.
// Use [Duration] for a span of time, and implement [Validator] to refuse values.
//
// start is called once for each terminal, and again when a terminal restarts.
// The terminals share any slice or map in their parameters, and must not change it.
func Define[P any](name string, defaults P, start func(Env, P) Protocol) Definition {
	return Definition{Name: name, maker: typedMaker[P]{defaults, start}}
}

// With returns the definition with its traits set.
func (d Definition) With(traits Traits) Definition {
	d.Traits = traits
	return d
}

// Tuned returns the definition with the parameters that a JSON object names changed. With no text it changes none.
// The error is a [ParameterError] if the parameters' Validate method gave one.
func (d Definition) Tuned(parameters []byte) (Definition, error) {
	var err error
	d.maker, err = d.maker.tuned(parameters)
	return d, err
}

// New starts the protocol at one terminal.
func (d Definition) New(env Env) Protocol { return d.maker.start(env) }

// Parameters is the JSON of the values that New starts the protocol with.
func (d Definition) Parameters() ([]byte, error) { return d.maker.encoded() }

// ParameterType is the P that Define was given, and nil if Define did not make the definition.
func (d Definition) ParameterType() reflect.Type {
	if d.maker == nil {
		return nil
	}
	return d.maker.parameterType()
}

// Duration is a parameter that a manifest writes with a unit, such as 250ms.
type Duration = params.Duration

// Span makes a Duration, for a default.
func Span(d time.Duration) Duration { return params.Span(d) }

// Validator is a type of parameters that checks its own values, before any run starts.
type Validator interface {
	Validate() error
}

// ParameterError is what Validate returns to have the message point at the line of one parameter.
type ParameterError struct {
	// Field is the parameter as a manifest names it, such as probability or timers.hello.
	Field string
	// Cause says what is wrong, such as "must be from 0 to 1".
	Cause string
}

func (e ParameterError) Error() string { return e.Field + ": " + e.Cause }

// maker hides the type of the parameters, so that one list can hold every protocol.
type maker interface {
	start(Env) Protocol
	tuned(parameters []byte) (maker, error)
	parameterType() reflect.Type
	encoded() ([]byte, error)
}

type typedMaker[P any] struct {
	parameters P
	new        func(Env, P) Protocol
}

func (m typedMaker[P]) start(env Env) Protocol    { return m.new(env, m.parameters) }
func (typedMaker[P]) parameterType() reflect.Type { return reflect.TypeFor[P]() }

func (m typedMaker[P]) encoded() ([]byte, error) { return json.Marshal(m.parameters) }

func (m typedMaker[P]) tuned(parameters []byte) (maker, error) {
	if len(parameters) > 0 {
		detach(reflect.ValueOf(&m.parameters).Elem())
		decoder := json.NewDecoder(bytes.NewReader(parameters))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&m.parameters); err != nil {
			return m, err
		}
	}
	if validator, ok := reflect.TypeAssert[Validator](reflect.ValueOf(&m.parameters)); ok {
		return m, validator.Validate()
	}
	return m, nil
}

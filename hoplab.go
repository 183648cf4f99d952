// Package hoplab lets a Go module of your own add protocols to hoplab, and run experiments from its tests.
//
// Package [github.com/hoplab/hoplab/protocol] says how to write a protocol. Give it to [Main] to get the whole
// command line with that protocol added, or to [Run] to get an experiment's results as Go values.
package hoplab

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/role"
	"github.com/hoplab/hoplab/protocol"
)

// Main is the hoplab command, with the protocols added to the built-in ones. It does not return.
//
// cmd/hoplab-image builds the same main package again with build tags, which make Main the sidecar,
// the medium or the operator of a cluster.
func Main(added ...protocol.Definition) {
	protocols, err := registry.With(added...)
	if err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(2)
	}
	os.Exit(role.Play(protocols))
}

// Experiment is what [Run] runs. It needs Paths, Manifests or both.
type Experiment struct {
	// Paths are files, folders and kustomizations, as for `hoplab run`.
	Paths []string
	// Manifests is YAML or JSON text.
	Manifests string
	// Protocols are added to the built-in ones.
	Protocols []protocol.Definition
	// Traces maps the name of a ConfigMap to the path of a movement file that stands in for it.
	Traces map[string]string
	// Seed, unless nil, replaces the seed of each RadioTopology.
	Seed *int64
	// Explain adds bestDeliveryRatio, and the cause of each missed delivery, to the results.
	Explain bool
	// Seeds, unless 0, replaces the number of seeds that each RadioTopology's sessions run with.
	Seeds int
}

// Outcome is how an experiment ended.
type Outcome struct {
	// Sessions are in order of namespace, topology and name.
	Sessions []Session
	// Warnings name what in the input is valid, but is unlikely to be meant.
	Warnings []string
	// Readings say, in a line for each movement file, what was understood of it.
	Readings []string
}

// Session is the verdict and the results of one MulticastSession.
type Session struct {
	Namespace, Name, Protocol string
	// Passed says that every expectation was met, with no regression from any baseline. Message names what was not.
	Passed  bool
	Message string
	// Results are the means if the topology has several seeds. Value gives each exactly, and Estimates its interval.
	results.Results
	// Seeds then has each seed's own results, without their members, and WorstSeed is the one that did worst.
	Seeds     map[int64]results.Results
	WorstSeed int64
}

// Run runs an experiment in virtual time. Its error lists all that is wrong with the input, each with its file and line.
// A missed expectation is not an error: see [Outcome.Passed]. Calls may run at the same time.
func Run(ctx context.Context, e Experiment) (*Outcome, error) {
	ended, err := role.Run(ctx, role.Experiment(e))
	if err != nil {
		return nil, err
	}
	outcome := &Outcome{Warnings: ended.Warnings, Readings: ended.Readings}
	for _, session := range ended.Sessions {
		outcome.Sessions = append(outcome.Sessions, Session(session))
	}
	return outcome, nil
}

// Passed reports whether every session met its expectations.
func (o *Outcome) Passed() bool {
	return !slices.ContainsFunc(o.Sessions, func(s Session) bool { return !s.Passed })
}

// Session is the first session with the name, and nil if there is none.
func (o *Outcome) Session(name string) *Session {
	if i := slices.IndexFunc(o.Sessions, func(s Session) bool { return s.Name == name }); i >= 0 {
		return &o.Sessions[i]
	}
	return nil
}

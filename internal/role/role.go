// Package role is what hoplab.Main is in each build of a main package: the command line, or with the tag hoplab_sidecar,
// hoplab_medium or hoplab_operator, that program of a cluster. Each links only what it needs, which keeps a sidecar small.
package role

import (
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/protocol"
)

// Experiment has the fields of hoplab.Experiment.
type Experiment struct {
	Paths     []string
	Manifests string
	Protocols []protocol.Definition
	Traces    map[string]string
	Seed      *int64
	Explain   bool
	Seeds     int
}

// Session has the fields of hoplab.Session.
type Session struct {
	Namespace, Name, Protocol string
	Passed                    bool
	Message                   string
	results.Results
	Seeds     map[int64]results.Results
	WorstSeed int64
}

// Outcome is how an experiment ended.
type Outcome struct {
	Sessions []Session
	Warnings []string
	Readings []string
}

//go:build hoplab_sidecar || hoplab_medium || hoplab_operator

package role

import (
	"context"
	"errors"
)

// Run is left out of a cluster's programs, because reading manifests would make the sidecar several times larger.
func Run(context.Context, Experiment) (*Outcome, error) {
	return nil, errors.New("hoplab.Run is not part of the programs that run on a cluster")
}

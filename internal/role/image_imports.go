//go:build hoplab_never

package role

// No build has this tag, but `go mod tidy` reads the file. So a user's go.sum covers all that cmd/hoplab-image builds.
import (
	_ "github.com/hoplab/hoplab/cni-plugin/installer"
	_ "github.com/hoplab/hoplab/cni-plugin/plugin"
	_ "github.com/hoplab/hoplab/internal/image"
)

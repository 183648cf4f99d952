package cli

import (
	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/registry"
)

// Commands gives the tree of commands, from which the manual's reference is written.
func Commands() *cobra.Command { return newRoot(registry.Protocols{}) }

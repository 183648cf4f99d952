package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/registry"
)

func newValidate(protocols registry.Protocols) *cobra.Command {
	flags := inputFlags{protocols: protocols}
	cmd := &cobra.Command{
		Use:   "validate PATH...",
		Short: "Check manifests without running them",
		Long: `Check manifests as a cluster's API server would, then check their references and movement files.
PATH is a file, a folder, a kustomization, or - for standard input.

Exit status: 0 valid, 2 bad input.`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			in := flags.load(cmd, paths)
			in.options.ValidateOnly = true
			prepared, err := in.prepare(newConsole(cmd))
			if err == nil {
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s Valid: %s\n", output.StyleOf(cmd.OutOrStdout()).Mark(true), describe(prepared.Objects()))
			}
			return err
		},
	}
	flags.register(cmd)
	flags.registerSettings(cmd)
	return cmd
}

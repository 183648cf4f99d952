package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/registry"
)

func newSchema(protocols registry.Protocols) *cobra.Command {
	var kustomize bool
	cmd := &cobra.Command{
		Use:   "schema [KIND]",
		Short: "Print a JSON schema of the manifests, for editors",
		Long: `Print a JSON schema of all three kinds, or of one, for completion and checks in an editor.
With the YAML language server, save it and begin each manifest with:

  # yaml-language-server: $schema=hoplab.schema.json`,
		Example:   "  hoplab schema > hoplab.schema.json\n  hoplab schema --kustomize > references.yaml",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: manifest.Kinds(),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			text := manifest.References
			if !kustomize {
				text, err = jsonSchema(args, protocols.Names())
			}
			if err == nil {
				_, err = cmd.OutOrStdout().Write(text)
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&kustomize, "kustomize", false, "print the kustomize configuration that lets generated names reach hoplab's objects")
	return cmd
}

func jsonSchema(args, protocols []string) ([]byte, error) {
	kinds := manifest.Kinds()
	if len(args) == 0 {
		return manifest.JSONSchema(kinds, protocols)
	}
	kind := problem.Nearest(args[0], kinds)
	if kind == "" {
		return nil, fmt.Errorf("KIND must be one of %s, not %q", strings.Join(kinds, ", "), args[0])
	}
	return manifest.JSONSchema([]string{kind}, protocols)
}

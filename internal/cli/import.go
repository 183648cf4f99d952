package cli

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/netfile"
	"github.com/hoplab/hoplab/internal/input/problem"
)

type importFlags struct{ edges, movement, name string }

func newImport() *cobra.Command {
	var f importFlags
	cmd := &cobra.Command{
		Use:   "import FILE",
		Short: "Print manifests for a network graph or a CORE scenario",
		Long: `Print commented manifests for a file in GML, GraphML, NetJSON, meshnet-lab's JSON or CORE's XML,
or with - for standard input. They hold a session to start from, and list what was left out.`,
		Example: "  hoplab import backbone.gml > backbone.yaml\n  hoplab import scenario.xml --movement scenario.scen | hoplab run -",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("give one FILE, or - for standard input; see `%s --help`", cmd.CommandPath())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&f.edges, "edges", "", "the `KIND` of edges, wires or radio, where the file does not say (default wires for GML and GraphML, radio for JSON)")
	cmd.Flags().StringVar(&f.movement, "movement", "", "a movement `FILE` for a CORE scenario's nodes to follow")
	cmd.Flags().StringVar(&f.name, "name", "", "the `NAME` of the topology and the session (default the file's)")
	_ = cmd.RegisterFlagCompletionFunc("edges", cobra.FixedCompletions([]string{string(netfile.Wires), string(netfile.Radio)}, cobra.ShellCompDirectiveNoFileComp)) // The flag exists.
	return cmd
}

func (f *importFlags) run(cmd *cobra.Command, path string) error {
	network, err := f.read(cmd.InOrStdin(), path)
	if err != nil {
		return err
	}
	if f.movement != "" {
		data, err := manifest.ReadFile(f.movement)
		if err != nil {
			return err
		}
		if err := network.Move(data); err != nil {
			return problem.Problem{File: f.movement, Cause: err.Error()}
		}
	}
	if f.name == "" {
		f.name, _, _ = strings.Cut(filepath.Base(path), ".")
	}
	if _, err := io.WriteString(cmd.OutOrStdout(), network.Manifests(f.name)); err != nil {
		return err
	}
	c := newConsole(cmd)
	for _, note := range network.Notes() {
		c.warnings(problem.List{{Cause: note}})
	}
	c.tick("Imported %s from %s", network.Summary(), network.Format)
	return nil
}

func (f *importFlags) read(from io.Reader, path string) (*netfile.Network, error) {
	kind := netfile.Kind(strings.ToLower(f.edges))
	if kind != "" && kind != netfile.Wires && kind != netfile.Radio {
		return nil, fmt.Errorf("--edges %s: write wires or radio", f.edges)
	}
	if path == "-" {
		path = "standard input"
	} else {
		data, err := manifest.ReadFile(path)
		if err != nil {
			return nil, err
		}
		from = bytes.NewReader(data)
	}
	network, err := netfile.Read(from, netfile.Options{Edges: kind})
	if err != nil {
		return nil, problem.Problem{File: path, Cause: err.Error()}
	}
	return network, nil
}

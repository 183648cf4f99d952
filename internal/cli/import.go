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

type importFlags struct {
	edges, movement, name string
	losslessDB            float64
}

func newImport() *cobra.Command {
	var f importFlags
	cmd := &cobra.Command{
		Use:   "import FILE [PLACES]",
		Short: "Print manifests for a network graph, tables of links and places, a CORE scenario or EMANE's path losses",
		Long: `Print commented manifests for a file in GML, GraphML, NetJSON, meshnet-lab's JSON, CORE's XML or EMANE's EEL,
or for a table of links, with or without a table of PLACES. A file of - is standard input.
The manifests hold a session to start from, and list what was left out.`,
		Example: "  hoplab import backbone.gml > backbone.yaml\n  hoplab import links.csv places.csv > mesh.yaml\n  hoplab import scenario.xml --movement scenario.scen | hoplab run -",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 && len(args) != 2 {
				return fmt.Errorf("give one FILE, or - for standard input, or a table of links and a table of places; see `%s --help`", cmd.CommandPath())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args) },
	}
	cmd.Flags().StringVar(&f.edges, "edges", "", "the `KIND` of edges, wires or radio, where the file does not say (default wires for GML and GraphML, radio for JSON and tables)")
	cmd.Flags().StringVar(&f.movement, "movement", "", "a movement `FILE` for a CORE scenario's nodes to follow")
	cmd.Flags().Float64Var(&f.losslessDB, "lossless-db", netfile.DefaultLosslessDB, "the greatest of EMANE's path losses, in `DB`, at which no frame is lost; 20 dB more loses all")
	cmd.Flags().StringVar(&f.name, "name", "", "the `NAME` of the topology and the session (default the file's)")
	_ = cmd.RegisterFlagCompletionFunc("edges", cobra.FixedCompletions([]string{string(netfile.Wires), string(netfile.Radio)}, cobra.ShellCompDirectiveNoFileComp)) // The flag exists.
	return cmd
}

func (f *importFlags) run(cmd *cobra.Command, paths []string) error {
	network, err := f.read(cmd.InOrStdin(), paths)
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
		f.name, _, _ = strings.Cut(filepath.Base(paths[0]), ".")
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

func (f *importFlags) read(stdin io.Reader, paths []string) (*netfile.Network, error) {
	kind := netfile.Kind(strings.ToLower(f.edges))
	if kind != "" && kind != netfile.Wires && kind != netfile.Radio {
		return nil, fmt.Errorf("--edges %s: write wires or radio", f.edges)
	}
	if !(f.losslessDB > 0 && f.losslessDB < 1000) {
		return nil, fmt.Errorf("--lossless-db %g: write a path loss above 0 and below 1000", f.losslessDB)
	}
	var files [2]netfile.Table
	for i, path := range paths {
		if path == "-" {
			files[i] = netfile.Table{Name: "standard input", From: stdin}
			continue
		}
		data, err := manifest.ReadFile(path)
		if err != nil {
			return nil, err
		}
		files[i] = netfile.Table{Name: path, From: bytes.NewReader(data)}
	}
	options := netfile.Options{Edges: kind, LosslessDB: f.losslessDB}
	if len(paths) == len(files) {
		return netfile.ReadTables(files, options)
	}
	network, err := netfile.Read(files[0].From, options)
	if err != nil {
		return nil, problem.Problem{File: files[0].Name, Cause: err.Error()}
	}
	return network, nil
}

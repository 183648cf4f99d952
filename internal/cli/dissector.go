package cli

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/wireshark"
)

const dissectorName = "hoplab.lua"

func newDissector() *cobra.Command {
	return &cobra.Command{
		Use:   "dissector [FILE]",
		Short: "Write the Wireshark dissector for hoplab's protocols",
		Long: "Write the Wireshark dissector, a Lua plugin, to standard output, or to FILE or a folder.\n" +
			"It replaces an earlier version of itself, and no other file.",
		Example: `  hoplab dissector ~/.local/lib/wireshark/plugins/
  hoplab dissector > hoplab.lua && tshark -X lua_script:hoplab.lua -r air.pcapng`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path, out := append(args, "-")[0], cmd.OutOrStdout()
			if path == "-" {
				_, err := out.Write(wireshark.Dissector)
				return err
			}
			if info, err := os.Stat(path); err == nil && info.IsDir() || strings.HasSuffix(path, "/") {
				path = filepath.Join(path, dissectorName)
			}
			if err := writeDissector(path); err != nil {
				return err
			}
			_, err := fmt.Fprintf(out, "%s Wrote %s\n", output.StyleOf(out).Mark(true), path)
			return err
		},
	}
}

func writeDissector(path string) error {
	firstLine, _, _ := bytes.Cut(wireshark.Dissector, []byte("\n"))
	if old, err := os.ReadFile(path); err == nil && bytes.HasPrefix(old, firstLine) {
		return os.WriteFile(path, wireshark.Dissector, 0o666)
	}
	return writeNew(path, wireshark.Dissector)
}

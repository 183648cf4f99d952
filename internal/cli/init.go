package cli

import (
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/present/output"
)

//go:embed starter.yaml
var starter []byte

const starterName = "experiment.yaml"

func newInit() *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented experiment to start from",
		Long:  "Write a commented experiment to FILE (default " + starterName + "), or with - to standard output.\nIt never overwrites a file.",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path, out := append(args, starterName)[0], cmd.OutOrStdout()
			if path == "-" {
				_, err := out.Write(starter)
				return err
			}
			if info, err := os.Stat(path); err == nil && info.IsDir() || strings.HasSuffix(path, "/") {
				path = filepath.Join(path, starterName)
			}
			if err := writeNew(path, starter); err != nil {
				return err
			}
			_, err := fmt.Fprintf(out, "%s Wrote %s. Run it with:\n\n  hoplab run %s\n", output.StyleOf(out).Mark(true), path, shellWord(path))
			return err
		},
	}
}

func writeNew(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists, and is left alone; give another name", path)
	}
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return errors.Join(err, file.Close())
}

// shellWord quotes text, if need be, so that a printed command can be pasted.
func shellWord(text string) string {
	if regexp.MustCompile(`^[\w./-]+$`).MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

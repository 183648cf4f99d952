package cli

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/engine/local"
)

func newExec() *cobra.Command {
	var c local.Command
	cmd := &cobra.Command{
		Use:   "exec TERMINAL [-- COMMAND...]",
		Short: "Run a command, or a shell, in a terminal of a local run",
		Long: `Run a command in a terminal of a "hoplab run --local" that you have started. With no command, it opens a shell there.
TERMINAL is NAME or NAMESPACE/NAME. The exit status is the command's.`,
		Example: `  hoplab exec relay-0
  hoplab exec sender -- ping -c 3 receiver`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 || cmd.ArgsLenAtDash() == 0 {
				return errors.New("name a terminal; see `hoplab exec --help`")
			}
			c.Terminal, c.Args, c.In, c.Out, c.Err = args[0], args[1:], os.Stdin, os.Stdout, os.Stderr
			return local.Exec(cmd.Context(), c)
		},
	}
	cmd.Flags().IntVar(&c.Run, "run", 0, "the process `ID` of the run, if several have such a terminal")
	return cmd
}

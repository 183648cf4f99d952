package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func commandPage(root *cobra.Command) *page {
	p := newPage("commands.md", "Commands and flags", "`hoplab COMMAND --help` prints the same. [The command line](../cli.md) explains input, output and exit statuses.")
	p.commands(root)
	return p
}

func (p *page) commands(parent *cobra.Command) {
	for _, command := range parent.Commands() {
		if command.Hidden {
			continue
		}
		p.section(command.CommandPath())
		p.paragraph(prose(command.Short) + ".")
		usage := strings.TrimSuffix(command.UseLine(), " [flags]")
		p.paragraph("```text\n" + strings.TrimSpace(usage+"\n\n"+command.Long) + "\n```")
		p.table([]string{"Flag", "Default", "Meaning"}, flagRows(command.LocalFlags()))
		p.commands(command)
	}
}

func flagRows(flags *pflag.FlagSet) (rows [][]string) {
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Hidden {
			return
		}
		value, meaning := pflag.UnquoteUsage(flag)
		name := strings.TrimSpace("--" + flag.Name + " " + value)
		if flag.Shorthand != "" {
			name = "-" + flag.Shorthand + ", " + name
		}
		usual := flag.DefValue
		if slices.Contains([]string{"false", "0", "0s", "[]"}, usual) {
			usual = ""
		}
		rows = append(rows, []string{code(name), code(usual), prose(meaning)})
	})
	return rows
}

package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/world/terminal"
)

// console is standard error, where progress, warnings and errors go.
type console struct {
	w     io.Writer
	style output.Style
	// quiet leaves out progress.
	quiet bool
}

func newConsole(cmd *cobra.Command) *console {
	return &console{w: cmd.ErrOrStderr(), style: output.StyleOf(cmd.ErrOrStderr())}
}

func (c *console) errors(err error) {
	failure, ofProtocol := errors.AsType[*terminal.Failure](err)
	if !ofProtocol {
		c.problems(c.style.Red("error:"), problem.Of(err))
		return
	}
	c.problems(c.style.Red("error:"), problem.List{{Cause: strings.TrimSuffix(err.Error(), failure.Stack)}})
	for line := range strings.Lines(failure.Stack) {
		fmt.Fprintln(c.w, " ", strings.TrimRight(output.Plain(strings.ReplaceAll(line, "\t", "    ")), " "))
	}
}

func (c *console) warnings(warnings problem.List) { c.problems(c.style.Yellow("warning:"), warnings) }

func (c *console) problems(label string, problems problem.List) {
	const most = 100
	for _, p := range problems[:min(len(problems), most)] {
		fmt.Fprintln(c.w, label, strings.Join(strings.Fields(output.Plain(p.Error())), " "))
	}
	if len(problems) > most {
		fmt.Fprintf(c.w, "%s and %d more\n", label, len(problems)-most)
	}
}

// tick says that a phase is done.
func (c *console) tick(format string, args ...any) {
	if !c.quiet {
		fmt.Fprintln(c.w, c.style.Mark(true), fmt.Sprintf(format, args...))
	}
}

// phase is a long step: a bar on a terminal, and elsewhere a line now and then.
type phase struct {
	*console
	title          string
	started, shown time.Time
}

func (c *console) begin(title string) *phase {
	now := time.Now()
	return &phase{console: c, title: title, started: now, shown: now}
}

// progress shows the fraction that is done. It may be called as often as is convenient.
func (p *phase) progress(fraction float64) {
	const width = 24
	interval := 10 * time.Second
	if p.style.Terminal {
		interval = 100 * time.Millisecond
	}
	if p.quiet || time.Since(p.shown) < interval {
		return
	}
	p.shown, fraction = time.Now(), min(max(fraction, 0), 1)
	state := fmt.Sprintf("%3.0f%%", 100*fraction)
	if spent := time.Since(p.started); spent > time.Second && fraction > 0.001 {
		state += fmt.Sprintf(", about %v left", time.Duration(float64(spent)*(1-fraction)/fraction).Round(time.Second))
	}
	if !p.style.Terminal {
		fmt.Fprintf(p.w, "  %s: %s\n", p.title, state)
		return
	}
	filled := int(fraction * width)
	fmt.Fprintf(p.w, "%s  %s %s%s %s", clearLine, p.title, strings.Repeat("█", filled), strings.Repeat("░", width-filled), state)
}

const clearLine = "\r\x1b[K"

// end replaces the bar with a tick, or with a cross if there was an error.
func (p *phase) end(err error, summary string) {
	if p.quiet {
		return
	}
	if p.style.Terminal {
		fmt.Fprint(p.w, clearLine)
	}
	if err != nil {
		fmt.Fprintln(p.w, p.style.Mark(false), p.title)
		return
	}
	p.tick("%s in %v", summary, time.Since(p.started).Round(time.Millisecond))
}

// count is such as "1 session" or "2 sessions".
func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/registry"
)

// reportFlags say how a run's objects are reported, whichever engine gave them their status.
type reportFlags struct {
	protocols    registry.Protocols
	allMetrics   bool
	format       string
	members      bool
	junit        string
	baselineFile string
	tolerance    float64
	page         pageFlag

	baseline *baseline.File
}

var formats = []string{"table", "json", "yaml"}

func (f *reportFlags) register(cmd *cobra.Command) {
	f.page.register(cmd)
	flags := cmd.Flags()
	flags.StringVarP(&f.format, "output", "o", "table", "the `FORMAT` of the results: table, or json or yaml for a List of the objects with their status")
	flags.BoolVar(&f.members, "members", false, "add a table of each member's results")
	flags.BoolVar(&f.allMetrics, "all-metrics", false, "also show the metrics that do not apply to a session, as piped output always does")
	flags.StringVar(&f.junit, "junit", "", "write JUnit XML to this `FILE`")
	flags.StringVar(&f.baselineFile, "baseline", "", "fail on a regression from this `FILE`, saved with -o json")
	flags.Float64Var(&f.tolerance, "tolerance", v1alpha1.DefaultTolerance, "the `FRACTION` of a baseline's figure by which a result may be worse")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("output", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp)))
}

// check finds, before a long run, what would spoil its report.
func (f *reportFlags) check() error {
	var problems problem.List
	if !slices.Contains(formats, f.format) {
		problems.Add(fmt.Errorf("--output must be one of %s, not %q", strings.Join(formats, ", "), f.format))
	}
	if math.IsNaN(f.tolerance) || f.tolerance < 0 || f.tolerance > 1 {
		problems.Add(fmt.Errorf("--tolerance must be a fraction from 0 to 1, such as 0.05 for 5%%, not %v", f.tolerance))
	}
	return problems.Err()
}

// unusedFlags warns of those that seem to gate a run and do not, as when a variable of CI is not set.
func (f *reportFlags) unusedFlags(cmd *cobra.Command) (warnings problem.List) {
	switch {
	case f.baselineFile != "":
	case cmd.Flags().Changed("baseline"):
		warnings.Add(errors.New("--baseline is empty, so the run is compared with no file"))
	case cmd.Flags().Changed("tolerance"):
		warnings.Add(errors.New("--tolerance does nothing without --baseline; a session's own baseline has spec.baseline.tolerance"))
	}
	return warnings
}

func (f *reportFlags) loadBaseline() error {
	if f.baselineFile == "" {
		return nil
	}
	data, err := manifest.ReadFile(f.baselineFile)
	if err != nil {
		return err
	}
	f.baseline, err = baseline.Read(f.baselineFile, data, f.tolerance)
	return err
}

func (f *reportFlags) matchBaseline(c *console, objects *manifest.Objects) error {
	if f.baseline == nil {
		return nil
	}
	warnings, err := f.baseline.Match(objects.Sessions)
	c.warnings(warnings)
	return err
}

// write reports a finished run. It returns errMissed unless every session passed.
func (f *reportFlags) write(cmd *cobra.Command, c *console, objects *manifest.Objects) error {
	outcomes, out := output.Outcomes(objects.Sessions, f.baseline), cmd.OutOrStdout()
	verdicts := cmd.ErrOrStderr()
	var err error
	switch f.format {
	case "json":
		err = output.JSON(out, objects)
	case "yaml":
		err = output.YAML(out, objects)
	default:
		style := output.StyleOf(out)
		options := output.TableOptions{Members: f.members, Brief: style.Terminal && !f.allMetrics, Protocols: f.protocols}
		err, verdicts = output.Table(out, outcomes, style, options), out
	}
	err = cmp.Or(err, output.Verdicts(verdicts, outcomes, output.StyleOf(verdicts)),
		f.writeJUnit(func(w io.Writer) error { return output.JUnit(w, outcomes) }), f.page.write(c, outcomes))
	writeRepeats(verdicts, cmd, outcomes)
	if err == nil && !output.Passed(outcomes) {
		return errMissed
	}
	return err
}

// fail reports a run that did not finish, and returns its error.
func (f *reportFlags) fail(err error) error {
	unwritten := f.writeJUnit(func(w io.Writer) error { return output.JUnitError(w, err) })
	if unwritten == nil {
		return err
	}
	problems := problem.Of(err)
	problems.Add(unwritten)
	return problems
}

var errUnfinished = errors.New("the run did not finish")

// withdrawJUnit puts an error in place of an earlier run's file, whose pass would otherwise outlive a run that is killed.
func (f *reportFlags) withdrawJUnit(why error) error {
	info, _ := os.Stat(f.junit) // With no file there is nothing to withdraw.
	if info == nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil
	}
	return f.writeJUnit(func(w io.Writer) error { return output.JUnitError(w, why) })
}

func (f *reportFlags) writeJUnit(write func(io.Writer) error) error {
	if f.junit == "" {
		return nil
	}
	var text bytes.Buffer
	if err := write(&text); err != nil {
		return err
	}
	return os.WriteFile(f.junit, text.Bytes(), 0o666)
}

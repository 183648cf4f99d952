package cli

import (
	"fmt"
	"maps"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/sweep"
)

// studyFlags say what a sweep varies, or amend a sweep file.
type studyFlags struct {
	input              inputFlags
	amendment          sweep.Experiment
	seeds              int
	metrics, fit, only []string
}

func (f *studyFlags) register(cmd *cobra.Command) {
	f.input.register(cmd)
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Lookup("seed").Usage = "start from the seed `N` in place of each RadioTopology's"
	for _, short := range [][3]string{
		{"protocol", "protocol", "compare these `PROTOCOLS`, with commas between"},
		{"speed", "speed", "vary the top or mean speed of random movement over these `SPEEDS`, in m/s"},
		{"group-size", "groupSize", "vary the number of members over these `COUNTS`"},
		{"sources", "sources", "vary the number of sources over these `COUNTS`"},
	} {
		flags.Func(short[0], short[2], func(list string) error { return f.addAxis(short[1], list) })
	}
	flags.Func("vary", "vary any field, as `FIELD=VALUES`, such as radio.range=150,250; may be repeated", func(text string) error {
		field, list, _ := strings.Cut(text, "=")
		return f.addAxis(field, list)
	})
	flags.Func("set", "change a field in every run, as `FIELD=VALUE`; may be repeated", f.input.addOverride)
	flags.IntVar(&f.seeds, "seeds", sweep.DefaultSeeds, "run each variant with `N` seeds")
	flags.StringSliceVar(&f.metrics, "metric", nil, "show and plot these `METRICS`; the files also hold the others")
	flags.Func("against", "also give differences, paired by seed, from the variant with this `VALUE`, or AXIS=VALUE", func(value string) error {
		f.amendment.Against = value
		return nil
	})
	flags.StringVar(&f.amendment.X, "x", "", "plot along this `AXIS` (default the first of numbers)")
	flags.StringSliceVar(&f.fit, "fit", nil, "fit a power law to these `METRICS`, over that axis")
	flags.StringSliceVar(&f.only, "only", nil, "run just these `EXPERIMENTS` of a sweep file")
	for _, name := range []string{"metric", "fit"} {
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return sweep.MetricNames(append(f.input.protocols.Metrics(), results.Breakdowns()...)), cobra.ShellCompDirectiveNoFileComp
		}))
	}
}

func (f *studyFlags) addAxis(field, list string) error {
	axis, err := sweep.ParseAxis(field, list)
	f.amendment.Axes = append(f.amendment.Axes, axis)
	return err
}

// read gives the study of the paths and the flags.
func (f *studyFlags) read(cmd *cobra.Command, paths []string) (study *sweep.Study, err error) {
	study = &sweep.Study{}
	f.amendment.Manifests = paths
	for _, path := range paths {
		if file, found := sweep.FindFile(path); found {
			if len(paths) > 1 {
				return nil, fmt.Errorf("%s is a sweep file, which names its own manifests; give it alone", file)
			}
			if study, err = sweep.ReadFile(file); err != nil {
				return nil, err
			}
			f.amendment.Manifests = nil
		}
	}
	if err := study.Only(f.only); err != nil {
		return nil, err
	}
	if cmd.Flags().Changed("seeds") {
		f.amendment.Seeds = &f.seeds
	}
	f.amendment.Metrics, f.amendment.Fit = asMetrics(f.metrics), asMetrics(f.fit)
	study.Amendment, study.Overrides, study.Protocols = f.amendment, f.input.overrides, f.input.protocols
	if cmd.Flags().Changed("seed") {
		study.Overrides = append(study.Overrides, sweep.Setting{Field: "seed", Value: f.input.seed, Origin: "--seed"})
	}
	if cmd.Flags().Changed("duration") {
		study.Overrides = append(study.Overrides, sweep.Setting{Field: "duration", Value: f.input.duration, Origin: "--duration"})
	}
	return study, f.addTraces(study)
}

func (f *studyFlags) addTraces(study *sweep.Study) error {
	if study.Traces == nil {
		study.Traces = map[string]string{}
	}
	paths, err := f.input.tracePaths()
	maps.Copy(study.Traces, paths)
	return err
}

func asMetrics(names []string) (metrics []results.Metric) {
	for _, name := range names {
		metrics = append(metrics, results.Metric(name))
	}
	return metrics
}

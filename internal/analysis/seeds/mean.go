package seeds

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// Estimate is the mean of some values, of which there must be one, with its interval.
func Estimate(values []float64) results.Estimate {
	e := results.Estimate{Mean: values[0], N: int32(len(values))}
	n := float64(len(values))
	switch {
	case len(values) == 1:
	case slices.Min(values) == slices.Max(values): // rounding would leave a trace of spread
		e.CI95 = new(0.0)
	default:
		mean, deviation := stat.MeanStdDev(values, nil)
		t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975)
		e.Mean = mean
		e.CI95 = new(t * stat.StdErr(deviation, n))
	}
	return e
}

// Mean gives the means over the runs that have a verdict, and nil if none has. A metric that one of them
// did not measure is unmeasured, since the others say nothing of that seed. bounds are as for measure.Round.
func Mean(runs []v1alpha1.SeedRun, bounds map[results.Metric][]float64) *results.Results {
	runs = slices.DeleteFunc(slices.Clone(runs), func(run v1alpha1.SeedRun) bool { return run.Results == nil || !verdict.Reached(run.Reason) })
	if len(runs) == 0 {
		return nil
	}
	all := make([]reflect.Value, len(runs))
	for i, run := range runs {
		all[i] = reflect.ValueOf(run.Results).Elem()
	}
	mean := new(results.Results)
	setMean(reflect.ValueOf(mean).Elem(), all)
	measure.Round(mean, bounds)
	mean.Steering = totalSteering(runs)

	estimates, unmeasured := map[results.Metric]results.Estimate{}, map[results.Metric]string{}
	for _, metric := range slices.Concat(mean.Metrics(), slices.Collect(maps.Keys(bounds))) {
		if _, present := mean.Value(metric); !present && mean.Unmeasured[metric] == "" {
			continue
		}
		values, why := valuesOf(metric, runs)
		if why != "" {
			unmeasured[metric] = why
		}
		if len(values) > 0 {
			estimates[metric] = rounded(metric, Estimate(values), bounds[metric])
		}
	}
	mean.Estimates = estimates
	mean.Unmeasured = unmeasured
	return mean
}

// totalSteering is no mean, which could round one order away.
func totalSteering(runs []v1alpha1.SeedRun) (total results.Steering) {
	for _, run := range runs {
		total.FromOutside += run.Results.Steering.FromOutside
		total.ByPrograms += run.Results.Steering.ByPrograms
	}
	return total
}

// valuesOf gives the values that the runs have for a metric, and why not all have one.
func valuesOf(metric results.Metric, runs []v1alpha1.SeedRun) (values []float64, why string) {
	var reasons []string
	for _, run := range runs {
		value, _ := run.Results.Value(metric)
		_, partial := verdict.Partial(metric, run.Results)
		reason := verdict.WhyUndefined(metric, run.Results)
		if reason == "" || partial {
			values = append(values, value)
		}
		if reason != "" && why == "" {
			why = fmt.Sprintf("%s with seed %d", reason, run.Seed)
		}
		reasons = append(reasons, reason)
	}
	if len(slices.Compact(reasons)) == 1 {
		return values, reasons[0]
	}
	return values, why
}

func rounded(metric results.Metric, e results.Estimate, bounds []float64) results.Estimate {
	e.Mean = measure.RoundFigure(metric, e.Mean, bounds)
	if e.CI95 != nil {
		e.CI95 = new(measure.RoundFigure(metric, *e.CI95, nil))
	}
	return e
}

// setMean goes by the shape of the results, so that a new figure needs no code here. A count is rounded to
// a whole number, and is 0 in a map that lacks it. Any other number that is absent is left out.
func setMean(mean reflect.Value, all []reflect.Value) {
	switch mean.Kind() {
	case reflect.Struct:
		for i := range mean.NumField() {
			setMean(mean.Field(i), partsOf(all, func(v reflect.Value) reflect.Value { return v.Field(i) }))
		}
	case reflect.Pointer:
		if present := partsOf(all, reflect.Value.Elem); len(present) > 0 {
			mean.Set(reflect.New(mean.Type().Elem()))
			setMean(mean.Elem(), present)
		}
	case reflect.Map:
		setMeanOfMaps(mean, all)
	case reflect.Float64:
		mean.SetFloat(meanOf(all))
	case reflect.Int64, reflect.Int32:
		mean.SetInt(int64(math.Round(meanOf(all))))
	default:
		mean.Set(all[0])
	}
}

func setMeanOfMaps(mean reflect.Value, all []reflect.Value) {
	for _, one := range all {
		for key := range one.Seq() {
			if mean.IsNil() {
				mean.Set(reflect.MakeMap(mean.Type()))
			}
			if mean.MapIndex(key).IsValid() {
				continue
			}
			entry := reflect.New(mean.Type().Elem()).Elem()
			entries := partsOf(all, func(v reflect.Value) reflect.Value { return v.MapIndex(key) })
			for entry.CanInt() && len(entries) < len(all) {
				entries = append(entries, reflect.Zero(entry.Type()))
			}
			setMean(entry, entries)
			mean.SetMapIndex(key, entry)
		}
	}
}

// partsOf leaves out the parts that are absent.
func partsOf(all []reflect.Value, partOf func(reflect.Value) reflect.Value) (parts []reflect.Value) {
	for _, whole := range all {
		if part := partOf(whole); part.IsValid() {
			parts = append(parts, part)
		}
	}
	return parts
}

func meanOf(numbers []reflect.Value) float64 {
	values := make([]float64, len(numbers))
	for i, number := range numbers {
		values[i] = number.Convert(reflect.TypeFor[float64]()).Float()
	}
	return Estimate(values).Mean
}

// withoutLists copies a run's figures, less those that are given for each terminal or each percentile.
func withoutLists(r *results.Results) *results.Results {
	if r == nil {
		return nil
	}
	brief := *r
	clearLists(reflect.ValueOf(&brief).Elem())
	return brief.DeepCopy()
}

func clearLists(v reflect.Value) {
	for _, field := range v.Fields() {
		switch {
		case field.Kind() == reflect.Struct:
			clearLists(field)
		case field.Kind() == reflect.Slice, field.Kind() == reflect.Pointer && field.Type().Elem().Kind() == reflect.Struct:
			field.SetZero()
		}
	}
}

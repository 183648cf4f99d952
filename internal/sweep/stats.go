package sweep

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/seeds"
)

// Estimate is a mean over N seeds.
type Estimate struct {
	Mean float64 `json:"mean"`
	// CI95 is half the width of the 95% confidence interval, by Student's t. One seed gives none.
	CI95 *float64 `json:"ci95"`
	N    int      `json:"n"`
}

func estimate(values []float64) Estimate {
	e := seeds.Estimate(values)
	return Estimate{Mean: e.Mean, CI95: e.CI95, N: len(values)}
}

// Fit is the power law, metric = Coefficient × x^Exponent, of one series.
type Fit struct {
	Metric results.Metric `json:"metric"`
	Series string         `json:"series"`
	// Law is nil if fewer than two points have both x and the metric above 0.
	Law *PowerLaw `json:"law"`
}

// PowerLaw is a least-squares line through the logarithms of the means.
type PowerLaw struct {
	Exponent float64 `json:"exponent"`
	// CI95 comes from the spread of the exponents of single seeds, since one seed's points are not independent.
	CI95        *float64 `json:"ci95"`
	Coefficient float64  `json:"coefficient"`
	RSquared    float64  `json:"rSquared"`
	Points      int      `json:"points"`
}

func fitPowerLaw(series Series, x string, metric results.Metric) Fit {
	through := func(value func(Row) float64) *PowerLaw {
		var xs, ys []float64
		for _, row := range series.Rows {
			if at, _ := strconv.ParseFloat(row.Labels[x], 64); at > 0 && value(row) > 0 {
				xs, ys = append(xs, math.Log(at)), append(ys, math.Log(value(row)))
			}
		}
		if len(xs) < 2 || slices.Min(xs) == slices.Max(xs) {
			return nil
		}
		intercept, slope := stat.LinearRegression(xs, ys, nil, false)
		law := &PowerLaw{Exponent: slope, Coefficient: math.Exp(intercept), RSquared: 1, Points: len(xs)}
		if slices.Min(ys) != slices.Max(ys) {
			law.RSquared = stat.RSquared(xs, ys, nil, intercept, slope)
		}
		return law
	}
	fit := Fit{Metric: metric, Series: series.Name, Law: through(func(row Row) float64 { return row.Metrics[metric].Mean })}
	var exponents []float64
	for seed := range series.Rows[0].Samples {
		law := through(func(row Row) float64 {
			if _, hasMean := row.Metrics[metric]; !hasMean {
				return 0
			}
			value, _ := row.Samples[seed].Value(metric)
			return value
		})
		if law != nil {
			exponents = append(exponents, law.Exponent)
		}
	}
	if fit.Law != nil && len(exponents) > 0 {
		fit.Law.CI95 = estimate(exponents).CI95
	}
	return fit
}

package measure

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// Round rounds each figure of a session, its members and its relays, as RoundFigure does. bounds are the session's.
func Round(r *results.Results, bounds map[results.Metric][]float64) {
	roundFields(reflect.ValueOf(r).Elem(), sessionFractions(), bounds)
	roundChannels(r.Channels, bounds)
	for i := range r.Members {
		roundFields(reflect.ValueOf(&r.Members[i]).Elem(), memberFractions(), nil)
	}
	for i := range r.Relays {
		roundFields(reflect.ValueOf(&r.Relays[i]).Elem(), relayFractions(), nil)
	}
}

// RoundFigure rounds milliseconds to three decimal places, under a joule to six digits, and any other figure to six places,
// unless that would move it onto,
// off or across a bound. So a verdict can rest on the very figure that is printed, and still be that of the true one.
// A ratio keeps clear of 0 and 1 in the same way, as they say "none" and "all".
func RoundFigure(metric results.Metric, value float64, bounds []float64) float64 {
	_, _, isChecks := metric.Check()
	_, _, isRecorded := metric.Distribution()
	if isChecks || isRecorded { // Its unit is the user's, and a millionth may be much.
		return WithoutNoise(value)
	}
	rounded := math.Round(value*1e6) / 1e6
	if strings.HasSuffix(string(metric), "Ms") {
		rounded = Milliseconds(time.Duration(math.Round(value * float64(time.Millisecond))))
	}
	if strings.HasPrefix(string(metric), "energy") && value < 1 { // A frugal radio spends microjoules.
		rounded, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 6, 64), 64)
	}
	if rounded == value {
		return value
	}
	crosses := func(bound float64) bool { return cmp.Compare(rounded, bound) != cmp.Compare(value, bound) }
	isRatio := strings.HasSuffix(string(metric), "Ratio")
	if slices.ContainsFunc(bounds, crosses) || isRatio && (crosses(0) || crosses(1)) {
		return WithoutNoise(value)
	}
	return rounded
}

// WithoutNoise drops the digits that only floating-point arithmetic has put there, so that 0.1 + 0.2 is at most 0.3.
func WithoutNoise(value float64) float64 {
	clean, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 12, 64), 64)
	return clean
}

// Milliseconds is a duration to the nearest microsecond.
func Milliseconds(d time.Duration) float64 {
	return float64(d.Round(time.Microsecond).Microseconds()) / 1e3
}

// fraction is a field that holds a metric which need not be whole.
type fraction struct {
	metric results.Metric
	index  []int
}

var (
	sessionFractions = sync.OnceValue(fractionsOf[results.Results])
	memberFractions  = sync.OnceValue(fractionsOf[results.Member])
	relayFractions   = sync.OnceValue(fractionsOf[results.Relay])
)

func fractionsOf[T results.Results | results.Member | results.Relay]() (fractions []fraction) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		if field.Type == reflect.TypeFor[float64]() || field.Type == reflect.TypeFor[*float64]() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			fractions = append(fractions, fraction{results.Metric(name), field.Index})
		}
	}
	return fractions
}

func roundFields(figures reflect.Value, fractions []fraction, bounds map[results.Metric][]float64) {
	for _, f := range fractions {
		if figure := reflect.Indirect(figures.FieldByIndex(f.index)); figure.IsValid() {
			figure.SetFloat(RoundFigure(f.metric, figure.Float(), bounds[f.metric]))
		}
	}
}

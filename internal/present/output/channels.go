package output

import (
	"cmp"
	"maps"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// channelRows says what was lost on each channel, if anything was. Their other figures are metrics.
func channelRows(measured *results.Results) (rows [][]string) {
	for _, name := range slices.Sorted(maps.Keys(measured.Channels)) {
		channel := measured.Channels[name]
		drops := counts(channel.Drops)
		if drops == "" {
			continue
		}
		row := []string{Plain(name), drops}
		if measured.Explained() {
			row = append(row, cmp.Or(verdict.Leading(&results.Explanation{Missed: channel.Missed}), "-"))
		}
		rows = append(rows, row)
	}
	if rows == nil {
		return nil
	}
	heads := []string{"CHANNEL", "DROPS", "MISSED"}
	return slices.Insert(rows, 0, heads[:len(rows[0])])
}

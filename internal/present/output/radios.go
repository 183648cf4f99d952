package output

import (
	"fmt"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// radioRows says what each member and relay spent. Results from before airtime was measured have no rows.
func radioRows(measured *results.Results) [][]string {
	if measured.AirtimeSeconds == nil || len(measured.Members)+len(measured.Relays) == 0 {
		return nil
	}
	heads := []string{"TERMINAL", "PART", "DATA TX", "CONTROL TX", "AIRTIME S"}
	if measured.EnergyJoules != nil {
		heads = append(heads, "RECEIVING S", "JOULES")
	}
	if measured.DepletedTerminals != nil {
		heads = append(heads, "EMPTY AT S")
	}
	rows := [][]string{heads}
	add := func(name, part string, data, control int64, use *results.RadioUse) {
		row := []string{name, part, fmt.Sprint(data), fmt.Sprint(control)}
		for _, value := range []*float64{use.AirtimeSeconds, use.ReceiveSeconds, use.EnergyJoules, use.FirstDepletionSeconds} {
			if value == nil {
				row = append(row, "-")
			} else {
				row = append(row, verdict.Figure(*value))
			}
		}
		rows = append(rows, row[:len(heads)])
	}
	for _, m := range measured.Members {
		add(m.Name, "member", m.DataTransmissions, m.ControlTransmissions, &m.RadioUse)
	}
	for _, r := range measured.Relays {
		add(r.Name, "other", r.DataTransmissions, r.ControlTransmissions, &r.RadioUse)
	}
	return rows
}

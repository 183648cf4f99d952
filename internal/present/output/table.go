package output

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/registry"
)

// TableOptions say how much a table shows.
type TableOptions struct {
	// Members adds rows for each member and relay.
	Members bool
	// Brief leaves out the metrics that mean nothing for a session. Protocols must then have the session's.
	Brief     bool
	Protocols registry.Protocols
}

// Table writes each session's results beside its expectations.
func Table(w io.Writer, outcomes []Outcome, style Style, options TableOptions) error {
	var text strings.Builder
	for _, outcome := range outcomes {
		spec, status := &outcome.Session.Spec, &outcome.Session.Status
		what := fmt.Sprintf("%s on %s, group %s", spec.Protocol, spec.Topology, spec.Group)
		if spec.ChecksOnly() {
			what = fmt.Sprintf("checks on %s", spec.Topology)
		}
		fmt.Fprintf(&text, "\n%s: %s", style.Bold("MulticastSession "+outcome.Name()), what)
		if spec.Duration != nil {
			fmt.Fprintf(&text, ", %v", spec.Duration)
		}
		if len(status.Seeds) > 0 {
			fmt.Fprintf(&text, "; means of %d seeds, with 95%% confidence intervals", len(status.Seeds))
		}
		if status.Partial {
			text.WriteString(" (cut short: these results are partial)")
		}
		text.WriteString("\n")
		if status.Results == nil {
			continue
		}
		metrics := append(status.Results.Metrics(), verdict.Breakdowns(spec.Expect)...)
		metrics = slices.DeleteFunc(metrics, outcome.needlessShare)
		hidden := 0
		if options.Brief {
			all := len(metrics)
			metrics = slices.DeleteFunc(metrics, meaningless(outcome, outcomes, options.Protocols))
			hidden = all - len(metrics)
		}
		writeRows(&text, metricRows(outcome, metrics, style))
		if hidden > 0 {
			fmt.Fprintf(&text, "  (--all-metrics shows %d more, which do not apply to this session)\n", hidden)
		}
		writeRows(&text, causeRows(status.Results))
		writeRows(&text, channelRows(status.Results))
		writeRows(&text, noteRows(status))
		writeRows(&text, seedRows(outcome))
		switch {
		case !options.Members:
		case spec.ChecksOnly():
			writeRows(&text, radioRows(status.Results))
		case len(status.Seeds) > 0:
			text.WriteString("\n  (Members' figures belong to one run: give --seeds 1 to see them)\n")
		default:
			writeRows(&text, memberRows(status.Results.Members))
			writeRows(&text, radioRows(status.Results))
		}
	}
	_, err := io.WriteString(w, text.String()+"\n")
	return err
}

// writeRows aligns columns. Only the last may hold colour, whose codes would count as width.
func writeRows(text *strings.Builder, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	var aligned strings.Builder
	columns := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(columns, strings.Join(row, "\t"))
	}
	columns.Flush()
	text.WriteString("\n")
	for line := range strings.Lines(aligned.String()) {
		text.WriteString("  " + strings.TrimRight(line, " \n") + "\n")
	}
}

func figure(metric results.Metric, measured *results.Results) string {
	if mean, partial := verdict.Partial(metric, measured); partial {
		return "(" + verdict.Figure(mean) + ")"
	}
	if verdict.Undefined(metric, measured) {
		return "-"
	}
	value, _ := measured.Value(metric)
	return verdict.Figure(value) + verdict.Interval(measured.Estimates[metric].CI95)
}

// figure has as many digits as it takes to show on which side of a bound the value lies.
func (o Outcome) figure(metric results.Metric) string {
	measured := o.Session.Status.Results
	for _, check := range o.Checks {
		if check.Metric == metric && !check.Undefined && check.Figure() != verdict.Figure(check.Value) {
			return check.Figure() + verdict.Interval(measured.Estimates[metric].CI95)
		}
	}
	return figure(metric, measured)
}

// needlessShare picks the share of joins never served, unless there are any or a bound asks for it.
func (o Outcome) needlessShare(metric results.Metric) bool {
	bounded := slices.ContainsFunc(o.Checks, func(c verdict.Check) bool { return c.Metric == metric })
	return metric == "joinsNeverServed" && o.Session.Status.Results.JoinsNeverServed == 0 && !bounded
}

func metricRows(outcome Outcome, metrics []results.Metric, style Style) [][]string {
	compared := len(outcome.Comparisons) > 0
	row := func(metric, value, saved, expected string) []string {
		if compared {
			return []string{metric, value, saved, expected}
		}
		return []string{metric, value, expected}
	}
	rows := [][]string{row("METRIC", "VALUE", "BASELINE", "EXPECTED")}
	for _, metric := range metrics {
		if _, present := outcome.Session.Status.Results.Value(metric); !present && !metric.OfPrograms() {
			continue
		}
		var saved string
		var expected []string
		for _, check := range outcome.Checks {
			if check.Metric == metric {
				expected = append(expected, style.Mark(check.Met())+" "+check.Bounds())
			}
		}
		for _, comparison := range outcome.Comparisons {
			if comparison.Metric == metric {
				if saved = verdict.Figure(comparison.Saved); comparison.Regressed() {
					expected = append(expected, style.Mark(false)+" no regression")
				}
			}
		}
		rows = append(rows, row(string(metric), outcome.figure(metric), saved, strings.Join(expected, "  ")))
	}
	if len(rows) == 1 {
		return nil
	}
	return rows
}

func causeRows(measured *results.Results) [][]string {
	causes := measured.Leading()
	if len(causes) == 0 {
		return nil
	}
	rows := [][]string{{"CAUSE", "MISSED", "SHARE"}}
	var missed int64 // Means that are rounded need not add up to expected − delivered.
	for _, cause := range causes {
		missed += measured.Missed[cause]
	}
	for _, cause := range causes {
		share := 100 * float64(measured.Missed[cause]) / float64(missed)
		rows = append(rows, []string{cause.Phrase(), fmt.Sprint(measured.Missed[cause]), fmt.Sprintf("%.1f%%", share)})
	}
	return rows
}

func noteRows(status *v1alpha1.MulticastSessionStatus) [][]string {
	var rows [][]string
	if how := verdict.DescribeSteering(status.Results); how != "" {
		rows = append(rows, []string{"steered", how})
	}
	if drops := counts(status.Results.Drops); drops != "" {
		rows = append(rows, []string{"drops", drops})
	}
	for _, metric := range status.Results.Metrics() {
		why := status.Results.Unmeasured[metric]
		if _, partial := verdict.Partial(metric, status.Results); partial {
			rows = append(rows, []string{string(metric), "is the mean of the rest: " + why})
		} else if why != "" && metric.OfPrograms() {
			rows = append(rows, []string{string(metric), Plain("no value, because " + why)})
		}
	}
	if caveat := verdict.Caveat("deliveryRatio", status.Results); caveat != "" {
		rows = append(rows, []string{"deliveryRatio", caveat})
	}
	if cellular := status.Cellular; cellular != nil && cellular.Mode != "" {
		rows = append(rows, []string{"cell", fmt.Sprintf("%s, MZONE %s m, gateways: %s",
			cellular.Mode, verdict.Figure(cellular.MZoneRadius), cmp.Or(strings.Join(cellular.Gateways, " "), "none"))})
	}
	return rows
}

// counts lists those above zero, the largest first.
func counts(byReason map[string]int64) string {
	var parts []string
	for _, reason := range slices.SortedFunc(maps.Keys(byReason), func(a, b string) int {
		return cmp.Or(cmp.Compare(byReason[b], byReason[a]), cmp.Compare(a, b))
	}) {
		if byReason[reason] > 0 {
			parts = append(parts, fmt.Sprintf("%s %d", reason, byReason[reason]))
		}
	}
	return strings.Join(parts, ", ")
}

func memberRows(members []results.Member) [][]string {
	rows := [][]string{{"MEMBER", "SENT", "EXPECTED", "DELIVERED", "RATIO", "DUPLICATES", "MEAN MS", "P95 MS", "DATA TX", "CONTROL TX"}}
	if len(members) > 0 && members[0].Explained() {
		rows[0] = append(rows[0], "BEST RATIO", "MISSED")
	}
	for _, member := range members {
		row := []string{member.Name}
		for _, metric := range []results.Metric{
			"packetsSent", "expected", "delivered", "deliveryRatio", "duplicates", "meanDelayMs", "p95DelayMs", "dataTransmissions", "controlTransmissions",
		} {
			row = append(row, figure(metric, &results.Results{Totals: member.Totals}))
		}
		if member.Explained() {
			row = append(row, verdict.Figure(*member.BestDeliveryRatio), verdict.Leading(&member.Explanation))
		}
		rows = append(rows, row)
	}
	return rows
}

// Package checks starts a session's checks at their times, runs their commands and keeps what came of them.
package checks

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// MaxOutput is how much of the end of a command's output is kept.
const MaxOutput = 2048

// mostOutputs keeps a session's status within the size that the API server stores.
const mostOutputs = 100

// Book follows the checks of one run. It belongs to the medium's goroutine.
type Book struct {
	// medium and session are nil once the session has ended.
	medium  *medium.Medium
	session *medium.Session
	start   func(index int, check scenario.Check)
	entries []entry
}

type entry struct {
	scenario.Check
	started bool
	// result has no Outcome until the check has ended.
	result results.Check
}

// Open sets the timers of a session that has just started. start must lead to a call of Finish with the same index.
func Open(m *medium.Medium, s *medium.Session, start func(index int, check scenario.Check)) *Book {
	b := &Book{medium: m, session: s, start: start}
	for i, check := range s.Spec().Checks {
		b.entries = append(b.entries, entry{Check: check, result: results.Check{Name: check.Name, Terminal: m.Name(check.Node)}})
		clock.After(s.Clock(), check.At, func() { b.begin(i) })
	}
	return b
}

func (b *Book) begin(i int) {
	b.entries[i].started = true
	check := b.entries[i].Check
	if b.medium.StaysOff(check.Node) {
		b.Finish(i, check.Node, results.Check{Outcome: results.CheckFailed, Message: "its terminal was powered off"})
		return
	}
	b.start(i, check)
}

// PoweredOff fails the checks that are running on a terminal. The manifests asked for that, so it is no fault of the lab.
func (b *Book) PoweredOff(at packet.Node) {
	for i := range b.entries {
		b.Finish(i, at, results.Check{Outcome: results.CheckFailed, Message: "its terminal was powered off before the command ended"})
	}
}

// Close gives up on every check that has not ended. The session must end next, if it has not.
func (b *Book) Close(why string) {
	for i, e := range b.entries {
		b.entries[i].started = true
		b.Finish(i, e.Node, NotRun(why))
	}
}

// SessionEnded starts the checks that are due at the very end. Later ones cannot run.
func (b *Book) SessionEnded() {
	for i, e := range b.entries {
		switch {
		case e.started:
		case e.At <= b.session.Elapsed():
			b.begin(i)
		default:
			b.entries[i].started = true
			b.Finish(i, e.Node, NotRun("the session was ended before its time came"))
		}
	}
	b.medium = nil
	b.session = nil
}

// Finish takes a terminal's word for how a check ended, if that check is running there.
func (b *Book) Finish(index int, at packet.Node, result results.Check) {
	if index < 0 || index >= len(b.entries) {
		return
	}
	if e := &b.entries[index]; e.Node == at && e.started && e.result.Outcome == "" {
		result.Name, result.Terminal = e.result.Name, e.result.Terminal
		maps.DeleteFunc(result.Numbers(), func(name string, value float64) bool {
			declared := slices.ContainsFunc(e.Metrics, func(m scenario.CheckMetric) bool { return m.Name == name })
			return !declared || !isFigure(value)
		})
		e.result = result
	}
}

// Abandon gives up on the checks that are running on a terminal.
func (b *Book) Abandon(at packet.Node, why string) {
	for i := range b.entries {
		b.Finish(i, at, NotRun(why))
	}
}

// Done reports whether every check has ended.
func (b *Book) Done() bool {
	return !slices.ContainsFunc(b.entries, func(e entry) bool { return e.result.Outcome == "" })
}

// Results lists the checks that have ended. Of very many only some keep their output, and those that failed come first for that.
func (b *Book) Results() (ended []results.Check) {
	for _, e := range b.entries {
		if e.result.Outcome != "" {
			ended = append(ended, e.result)
		}
	}
	room := mostOutputs
	for _, passed := range []bool{false, true} {
		for i := range ended {
			if c := &ended[i]; (c.Outcome == results.CheckPassed) == passed {
				if room--; room < 0 {
					c.Output = ""
				}
			}
		}
	}
	return ended
}

// AddNumbers gives the results each of the checks' metrics, or the reason why it has no value.
func (b *Book) AddNumbers(r *results.Results) {
	r.Unmeasured = maps.Clone(r.Unmeasured) // The caller's may be shared.
	for rest := b.entries; len(rest) > 0; {
		// A check's entries, one for each of its terminals, stand together.
		count := 1
		for count < len(rest) && rest[count].Name == rest[0].Name {
			count++
		}
		for _, metric := range rest[0].Metrics {
			if mean, whyNot := meanOf(rest[:count], metric.Name); whyNot == "" {
				r.SetCheckNumber(rest[0].Name, metric.Name, mean)
			} else {
				r.LeaveUnmeasured(results.CheckMetric(rest[0].Name, metric.Name), whyNot)
			}
		}
		rest = rest[count:]
	}
}

// meanOf needs the number from every terminal, since those that gave none may be the ones that fared worst.
func meanOf(entries []entry, name string) (mean float64, whyNot string) {
	for i, e := range entries {
		value, found := e.result.Numbers()[name]
		switch {
		case e.result.Outcome == "":
			return 0, "the check has not ended on " + e.result.Terminal
		case e.result.Outcome == results.CheckNotRun:
			return 0, "the check could not be run on " + e.result.Terminal
		case !found && e.result.Message != "":
			return 0, "its pattern found no number in the output on " + e.result.Terminal + " (" + e.result.Message + ")"
		case !found:
			return 0, "its pattern found no number in the output on " + e.result.Terminal
		}
		mean += (value - mean) / float64(i+1)
	}
	if len(entries) > 1 {
		mean = measure.WithoutNoise(mean)
	}
	return mean, ""
}

// NotRun is the result of a check that the lab failed.
func NotRun(why string) results.Check {
	return results.Check{Outcome: results.CheckNotRun, Message: why}
}

// Vetted bounds a result that came from another process, and lets only the exit code 0 pass.
func Vetted(c results.Check) results.Check {
	vetted := results.Check{Outcome: results.CheckNotRun, Output: printable(c.Output, MaxOutput), Message: printable(c.Message, 300), Metrics: c.Metrics}
	switch {
	case c.ExitCode != nil && *c.ExitCode == 0:
		vetted.Outcome, vetted.ExitCode = results.CheckPassed, c.ExitCode
	case c.ExitCode != nil:
		vetted.Outcome, vetted.ExitCode = results.CheckFailed, c.ExitCode
	case c.Outcome == results.CheckTimedOut:
		vetted.Outcome = c.Outcome
	}
	return vetted
}

var colourCode = regexp.MustCompile(`\x1b\[[0-9;]*m`)

// printable is the end of a text, as JSON, YAML and XML can all hold it.
func printable(text string, most int) string {
	text = colourCode.ReplaceAllString(text, "")
	return strings.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(text[max(len(text)-most, 0):], "?"))
}

package report

import (
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/seeds"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/present/output"
)

func TestAnEmptyBatteryIsAnEvent(t *testing.T) {
	b := openReport(t, "testdata/battery.yaml")
	b.shows("figures", "Empty batteries2the first at 4 s")
	b.holds(`app.plots.at(-1).lanes.some(lane => lane.name === 'batteries' && lane.events.length === 2)`)
	b.click("#slider")
	b.press(kb.End)
	b.reads("#events li:nth-child(-n+2)", "8.00 sc is down, because its battery is empty|4.00 sb is down, because its battery is empty")
	b.clickTerminal("b")
	b.shows("inspector", "its battery is empty")
	b.click("#events li:nth-child(2) > button")
	b.reads("#clock", "4.0 s")
}

func TestTheHeadLeadsWithAMissedMetricThatIsNotAMainOne(t *testing.T) {
	b := openReport(t, "testdata/battery.yaml")
	b.reads("#figures .missed, #figures > :first-child", "packetsSent80expected at least 100")
}

func TestALongOutputHidesNoOtherFailure(t *testing.T) {
	c := openLiveChain(t)
	c.runUntil(1)
	failure := func(terminal string) results.Check {
		return results.Check{Name: "ping", Terminal: terminal, Outcome: results.CheckFailed, Output: strings.Repeat("trying\n", 40) + terminal + " gave up\n"}
	}
	c.setStatus(v1alpha1.PhaseRunning, failure("c"))
	c.shows("checks", "c gave up")
	c.status.Store(&[]Session{{
		Name: "long", Protocol: "MRDC", Phase: v1alpha1.PhaseRunning, Messages: []string{},
		Checks:  []results.Check{failure("a"), failure("b"), failure("c")},
		Crashes: []v1alpha1.Crash{{Terminal: "b", Container: "daemon", ExitCode: 3, Restarts: 1, Times: 2}},
	}})
	c.shows("checks", "daemon on b crashed 2 times")
	c.holds(`(list => list.scrollHeight === list.clientHeight)($('checks').querySelector('ul'))`)
	c.reads("#checks details:not([open]) small", "a gave up|b gave up")
	c.click("#checks summary .missed")
	c.reads("#checks details[open] button", "a|c")
}

func TestTheSeedsShowARegressionAndWhichOneCrashed(t *testing.T) {
	lab := prepare(t, "testdata/battery.yaml", time.Hour)[0]
	tab := recorded(t, lab)
	session := lab.Sessions[0]
	session.Spec.Expect = nil
	session.Status.Crashes = []v1alpha1.Crash{{Terminal: "b", Container: "daemon", ExitCode: 3}}
	seeds.Add(&session.Status, 1, verdict.OfRun(session))
	session.Status.Crashes = nil
	session.Status.Results = session.Status.Results.DeepCopy()
	session.Status.Results.Duplicates = 6
	seeds.Add(&session.Status, 2, verdict.OfRun(session))
	seeds.Combine(session, nil, 2)
	session.Status.Baseline = []v1alpha1.SavedFigure{{Metric: "duplicates", Saved: 1, Regressed: true}, {Metric: "controlBytesPerDataByte", Saved: 0.01234}}
	tab.Sessions = SessionsOf(session.Namespace, tab.Name, output.Outcomes(lab.Sessions, nil))

	b := newBrowser(t)
	b.open(save(t, page(t, tab)))
	b.shows("seeds", "✗ The means regressed")
	b.reads("#seeds tr > :nth-child(4)", "duplicates|0|6")
	b.reads("#figures > .missed:first-child small", "duplicates|1 in the baseline")
	b.reads("#checks li", "✗ daemon on b crashed first with seed 1; exit code 3")
	b.click("#checks button")
	b.reads("#inspector h2 span", "b")
	b.lacksNoValue()
	for _, width := range []int64{1280, 420} {
		b.resize(width, 720)
		b.holds(`$('expectations').scrollWidth === $('expectations').clientWidth && document.body.scrollWidth <= innerWidth`)
	}
}

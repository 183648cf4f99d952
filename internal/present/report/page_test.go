package report

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/seeds"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/present/record"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// prepare cuts each session to at most longest.
func prepare(t testing.TB, path string, longest time.Duration) []*experiment.Lab {
	t.Helper()
	input, err := manifest.Load([]string{path}, nil)
	must(t, err)
	prepared, err := experiment.Prepare(input.Documents, experiment.Options{})
	must(t, err)
	for _, lab := range prepared.Labs {
		lab.Explain()
		for i := range lab.Scenario.Sessions {
			lab.Scenario.Sessions[i].Duration = min(lab.Scenario.Sessions[i].Duration, longest)
		}
	}
	return prepared.Labs
}

func run(t testing.TB, path string, longest time.Duration) (labs []Tab) {
	t.Helper()
	for _, lab := range prepare(t, path, longest) {
		labs = append(labs, recorded(t, lab))
	}
	return labs
}

func recorded(t testing.TB, lab *experiment.Lab) Tab {
	t.Helper()
	var r record.Recording
	must(t, lab.Run(context.Background(), virtual.Options{Prepare: func(e *virtual.Engine) { r.Attach(e, lab.Scenario) }}))
	sessions := SessionsOf(lab.Topology.Namespace, lab.Topology.Name, output.Outcomes(lab.Sessions, nil))
	return Tab{Name: lab.Topology.Name, Sessions: sessions, Recording: r.Since(record.Cursor{})}
}

func openReport(t *testing.T, path string) browser {
	t.Helper()
	b := newBrowser(t)
	b.open(save(t, page(t, run(t, path, time.Hour)...)))
	return b
}

func page(t testing.TB, labs ...Tab) []byte {
	t.Helper()
	var text bytes.Buffer
	must(t, Write(&text, labs...))
	return text.Bytes()
}

func save(t testing.TB, page []byte) (url string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	must(t, os.WriteFile(path, page, 0o666))
	return "file://" + filepath.ToSlash(path)
}

// examples are those that need no cluster.
func examples(t *testing.T) (paths []string) {
	all, err := filepath.Glob("../../../examples/*.yaml")
	must(t, err)
	for _, path := range all {
		text, err := os.ReadFile(path)
		if must(t, err); !bytes.Contains(text, []byte("template:")) {
			paths = append(paths, path)
		}
	}
	if len(paths) == 0 {
		t.Fatal("there is no example")
	}
	return paths
}

const excerpt = 20 * time.Second

func TestRecordingChangesNoResultAndGivesEqualBytes(t *testing.T) {
	for _, path := range examples(t) {
		labs := run(t, path, excerpt)
		for i, plain := range prepare(t, path, excerpt) {
			must(t, plain.Run(context.Background(), virtual.Options{}))
			for j, session := range plain.Sessions {
				if got := labs[i].Sessions[j].Results; !reflect.DeepEqual(got, session.Status.Results) {
					t.Errorf("%s: recorded %+v, but otherwise %+v", path, got.Totals, session.Status.Results.Totals)
				}
			}
			if gaps := labs[i].Gaps(); gaps != "" {
				t.Errorf("%s: %s", path, gaps)
			}
		}
		if !bytes.Equal(page(t, labs...), page(t, run(t, path, excerpt)...)) {
			t.Errorf("%s: two runs gave different pages", path)
		}
	}
}

func TestAPartRecordingSaysWhatItLacks(t *testing.T) {
	lab := run(t, "testdata/chain.yaml", time.Hour)[0]
	lab.Recording.Samples, lab.Recording.Runs, lab.Trouble = lab.Recording.Samples[50:], lab.Recording.Runs[1:], "No medium."
	if got, want := lab.Gaps(), "The session brief was not recorded. The start of the session long was not recorded. No medium."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestThePageReplaysARun(t *testing.T) {
	b := openReport(t, "testdata/chain.yaml")
	b.shows("title", "long") // The failure comes first.
	b.shows("phase", "Failed")
	b.shows("expectations", "at least 0.99")
	b.reads("#figures .missed small:first-child", "Delivery ratio")
	b.shows("members", "380")

	b.slideTo(8)
	b.clickTerminal("c")
	for _, fact := range []string{"Ismember", "Upstreamb", "Packet fromb", "Hearsb", "joined the group"} {
		b.shows("inspector", fact)
	}
	b.until(`app.moment().links.length === 2 && app.moment().hops.length === 2`)
	b.shows("charts", "delivered 100%")

	b.slideTo(15)
	b.shows("inspector", "Hearsnobody")
	b.shows("events", "Fault: b is out")
	b.shows("charts", "delivered 0%")
	b.until(`app.moment().hops.length === 0 && app.moment().places.get(3).missing`)

	b.click("#sessions button")
	b.shows("title", "brief")
	b.shows("phase", "Passed")
	b.reads("#ended", "")
	b.click("#slider")
	b.press(kb.End)
	b.reads("#clock, #ended", "8.0 s|The session ended at 8.0 s")
}

func TestThePageDrawsEveryExample(t *testing.T) {
	b := newBrowser(t)
	var labs []Tab
	for _, path := range examples(t) {
		labs = append(labs, run(t, path, excerpt)...)
	}
	b.open(save(t, page(t, labs...)))
	for i := range eval[int](b, `app.choices.length`) {
		b.click(fmt.Sprintf("#sessions button:nth-child(%d)", i+1))
		b.until(fmt.Sprintf(`app.lab === app.choices[%d].lab && app.session.name === app.choices[%[1]d].name`, i))
		b.holds(`$('play').getBoundingClientRect().bottom + scrollY < innerHeight`)
		b.holds(`app.session.points.some(point => app.session.at(point.at).hops.length > 0)`)
		b.click("#members td button")
		b.shows("inspector", "Position")
		b.lacksNoValue()
	}
}

func (b browser) lacksNoValue() {
	b.Helper()
	text := eval[string](b, `document.body.innerText`)
	if regexp.MustCompile(`\b(undefined|NaN|null|false)\b`).MatchString(text) {
		b.Errorf("a value is missing in:\n%s", text)
	}
}

func TestAFailureLeadsAndEveryCheckIsListed(t *testing.T) {
	lab := prepare(t, "testdata/chain.yaml", time.Hour)[0]
	tab := recorded(t, lab)
	session := lab.Sessions[slices.IndexFunc(lab.Sessions, func(s *v1alpha1.MulticastSession) bool { return s.Name == "long" })]
	session.Spec.Expect[0].Min = new(0.1)
	session.Spec.Checks = []v1alpha1.Check{{Name: "ping"}, {Name: "fetch"}, {Name: "late"}}
	session.Status.Checks = []results.Check{
		{Name: "ping", Terminal: "a", Outcome: results.CheckPassed, ExitCode: new(int32(0)), Output: "3 received\n"},
		{Name: "ping", Terminal: "c", Outcome: results.CheckFailed, ExitCode: new(int32(1)), Output: "no route\n0 received\n"},
		{Name: "fetch", Terminal: "b", Outcome: results.CheckTimedOut, Message: "did not end within 2s"},
	}
	session.Status.Crashes = []v1alpha1.Crash{{Terminal: "b", Container: "daemon", ExitCode: 139, Restarts: 2}}
	tab.Sessions = SessionsOf(session.Namespace, tab.Name, output.Outcomes(lab.Sessions, nil))

	b := newBrowser(t)
	b.open(save(t, page(t, tab)))
	b.reads("#checks li", strings.Join([]string{
		"✗ ping on c failed exit code 1no route\n0 received",
		"✗ fetch on b timed out did not end within 2s; no output",
		"✗ daemon on b crashed exit code 139; 2 restarts",
		"late has no outcome",
		"✓ ping on a passed exit code 03 received",
	}, "|"))
	b.holds(`$('checks').offsetTop < $('figures').offsetTop && $('play').getBoundingClientRect().bottom < innerHeight`)
	b.holds(`$('expectations').querySelector('.met, .missed').className === 'missed'`)
	b.reads("#checks details[open] pre", "no route\n0 received")
	b.click("#checks li:last-child summary .met")
	b.reads("#checks details[open] pre", "no route\n0 received|3 received")
	b.click("#checks button")
	b.reads("#inspector h2 span", "c")
}

func TestAMemberHasEveryCauseAndNoFigureThatWasNotMeasured(t *testing.T) {
	tab := run(t, "testdata/yard.yaml", time.Hour)[0]
	members := tab.Sessions[0].Results.Members
	silo := members[slices.IndexFunc(members, func(m results.Member) bool { return m.Name == "silo" })]
	b := newBrowser(t)
	b.open(save(t, page(t, tab)))
	b.reads("#members tr:nth-child(2) .causes",
		fmt.Sprintf("lossy link\u00a0(%d), no path existed\u00a0(%d)", silo.Missed[results.LinkLoss], silo.Missed[results.NoPath]))
	b.reads("#members tr:last-child :is(td:nth-child(-n+3), .causes)", "well|–|–|was owed nothing")
}

func TestEveryMetricIsListed(t *testing.T) {
	tab := run(t, "testdata/yard.yaml", time.Hour)[0]
	measured := tab.Sessions[0].Results
	measured.Counters = map[string]int64{"novel": 1234}
	measured.Unmeasured = map[results.Metric]string{"treeNoise": "nobody listened"}
	b := newBrowser(t)
	b.open(save(t, page(t, tab)))
	listed := eval[[]results.Metric](b, `[...document.querySelectorAll('#results li > :first-child')].map(e => e.textContent)`)
	for _, metric := range measured.Metrics() {
		if !slices.Contains(listed, metric) {
			t.Errorf("%s is not listed", metric)
		}
	}
	b.shows("results", "counters.novel1,234")
	b.shows("results", "treeNoisenobody listened")
	b.shows("distribution", fmt.Sprintf("median %.3g\u00a0ms", measured.DelayPercentilesMs[50]))
}

func TestASessionOfChecksShowsNoFigureOfMulticast(t *testing.T) {
	tab := run(t, "testdata/yard.yaml", time.Hour)[0]
	measured := &results.Results{ChecksOnly: true}
	measured.SetCheckNumber("ping", "rtt", 4.25)
	tab.Sessions = []Session{{Name: "bells", Phase: v1alpha1.PhasePassed, Messages: []string{}, Results: measured}}
	b := newBrowser(t)
	b.open(save(t, page(t, tab)))
	b.reads("#figures div, #results li", "ping.rtt4.25from a check|checks.ping.rtt4.25")
	b.holds(`!/deliver|members|overhead/i.test(document.body.innerText)`)
	b.lacksNoValue()
}

func TestSeveralSeedsShowTheMeansAndReplayOne(t *testing.T) {
	lab := prepare(t, "testdata/yard.yaml", time.Hour)[0]
	tab := recorded(t, lab)
	session := lab.Sessions[0]
	first := session.Status.Results
	seeds.Add(&session.Status, 1, verdict.OfRun(session))
	session.Status.Results = first.DeepCopy()
	session.Status.Results.DeliveryRatio += 0.02
	seeds.Add(&session.Status, 2, verdict.OfRun(session))
	session.Spec.Expect = []v1alpha1.Expectation{{Metric: "deliveryRatio", Min: new(0.1)}}
	seeds.Combine(session, nil, 2)
	session.Status.Baseline = []v1alpha1.SavedFigure{{Metric: "deliveryRatio", Saved: 0.9, Regressed: true}}
	tab.Sessions = SessionsOf(session.Namespace, tab.Name, output.Outcomes(lab.Sessions, nil))

	b := newBrowser(t)
	b.open(save(t, page(t, tab)))
	b.shows("notice", "means over 2 seeds")
	b.shows("notice", "replay seed 1, the worst")
	b.shows("figures", fmt.Sprintf("%.1f%% ±\u00a012.7%%", 100*first.DeliveryRatio+1)) // Student's t is 12.7 for two values.
	b.reads("#expectations :is(td:first-child, td:last-child)", "✗ deliveryRatio|0.9|✓ deliveryRatio|at least 0.1")
	b.shows("expectations", "± 0.13")
	b.reads("#seeds td:first-child", "1, the worst|2")
	b.shows("loss", fmt.Sprintf("%d of %d were missed", first.Expected-first.Delivered, first.Expected))
	b.shows("members", "silo")
	b.lacksNoValue()
}

func TestTheChartsHaveNoValueDuringTheWarmUp(t *testing.T) {
	tab := run(t, "testdata/yard.yaml", time.Hour)[0]
	tab.Sessions[0].MeasureFrom = 5000
	b := newBrowser(t)
	b.open(save(t, page(t, tab)))
	b.shows("subtitle", "measured from 5.0 s")
	b.shows("charts", "control 0/s")
	b.slideTo(3)
	b.shows("charts", "control –")
}

func TestHostileTextStaysText(t *testing.T) {
	const hostile = `</script><img src=x onerror="document.title='run'"><b>{{script}}`
	b := newBrowser(t)
	lab := run(t, "testdata/chain.yaml", time.Hour)[0]
	session, recording := &lab.Sessions[1], &lab.Recording
	lab.Name, lab.Trouble, session.Name, recording.Runs[1].Name, session.Messages = hostile, hostile, hostile, hostile, []string{hostile}
	recording.Layout.Terminals[2].Name, session.Results.Members[0].Name, recording.Layout.Faults[0].What = hostile, hostile, hostile
	recording.Samples[0].Sessions[1].States[3] = record.State{Role: hostile, Detail: hostile}
	session.Checks = []results.Check{{Name: hostile, Terminal: hostile, Output: hostile, Message: hostile}}
	session.Crashes = []v1alpha1.Crash{{Terminal: hostile, Container: hostile}}
	b.open(save(t, page(t, lab)))
	b.slideTo(12)
	b.shows("events", "Fault: "+hostile)
	b.slideTo(0)
	b.clickTerminal(hostile)
	b.shows("inspector", "Detail"+hostile)
	for _, id := range []string{"title", "subtitle", "message", "sessions", "trouble", "members", "checks"} {
		b.shows(id, hostile)
	}
	b.until(`!document.querySelector('img, b') && document.scripts.length === 2 && document.title !== 'run'`)
}

func TestOnlyLoopbackNamesAreServed(t *testing.T) {
	ended := make(chan struct{})
	close(ended)
	routes := handler(func(record.Cursor) Tab { return Tab{Name: "lab"} }, nil, ended)
	for host, served := range map[string]bool{
		"127.0.0.1:8080": true, "localhost:1": true, "localhost": true, "[::1]:80": true,
		"example.com": false, "localhost.example.com:8080": false, "127.0.0.1.example.com": false, "192.0.2.1:80": false, "": false,
	} {
		for _, path := range []string{"/", "/data?samples=-1&events=x", "/report.html", "/end"} {
			request, response := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
			request.Host = host
			routes.ServeHTTP(response, request)
			if (response.Code == http.StatusOK) != served {
				t.Errorf("%s with the host %q: status %d", path, host, response.Code)
			}
		}
	}
}

// BenchmarkLargePage gives the CPU time of the page's process, which a busy machine does not stretch.
// A frame includes its pixels, which reading one back forces the browser to paint.
func BenchmarkLargePage(t *testing.B) {
	b, text := newBrowser(t), page(t, run(t, "testdata/large.yaml", time.Hour)...)
	b.open(save(t, text))
	b.until(`!app.requested`)
	loaded := b.cpuMs()
	for t.Loop() {
		eval[float64](b, `app.player.time = (app.player.time + 330) % app.lab.end, app.draw(), $('map').getContext('2d').getImageData(0, 0, 1, 1), app.player.time`)
	}
	t.ReportMetric(float64(len(text))/1e6, "MB")
	t.ReportMetric(loaded, "load-ms")
	t.ReportMetric((b.cpuMs()-loaded)/float64(t.N), "frame-ms")
}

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
	"strings"
	"testing"
	"time"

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
		var r record.Recording
		must(t, lab.Run(context.Background(), virtual.Options{Prepare: func(e *virtual.Engine) { r.Attach(e, lab.Scenario) }}))
		sessions := SessionsOf(lab.Topology.Namespace, lab.Topology.Name, output.Outcomes(lab.Sessions, nil))
		labs = append(labs, Tab{Name: lab.Topology.Name, Sessions: sessions, Recording: r.Since(record.Cursor{})})
	}
	return labs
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
	b := newBrowser(t)
	b.open(save(t, page(t, run(t, "testdata/chain.yaml", time.Hour)...)))
	b.shows("title", "long") // The failure comes first.
	b.shows("phase", "Failed")
	b.shows("checks", "at least 0.99")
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

	b.click("#play")
	b.until(`app.time > 15200`)
	b.slideTo(40) // The end stops it, and Play then starts again.
	b.shows("play", "Play")
	b.clickIn("#timeline", `[(box.width + gutter.left - gutter.right) / 2, 8]`)
	b.until(`Math.abs(app.time - 20000) < 200`)
	b.until(`$('play').click(), $('play').click(), !app.playing`)
	b.until(`app.map.picture(app.session, app.moment(), app.layers()).length > 10000`)

	b.click("#sessions button")
	b.shows("title", "brief")
	b.shows("phase", "Passed")
	b.until(`app.time <= 8000`)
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
		b.until(fmt.Sprintf(`app.lab === app.choices[%d].lab && app.name === app.choices[%[1]d].name`, i))
		b.until(`app.session.points.some(point => app.session.at(point.at).hops.length > 0)`)
		b.click("#members td button")
		b.shows("inspector", "Position")
		if text := eval[string](b, `document.body.innerText`); strings.Contains(text, "undefined") || strings.Contains(text, "NaN") {
			t.Errorf("a value is missing in:\n%s", text)
		}
	}
}

func TestHostileTextStaysText(t *testing.T) {
	const hostile = `</script><img src=x onerror="document.title='run'"><b>{{script}}`
	b := newBrowser(t)
	lab := run(t, "testdata/chain.yaml", time.Hour)[0]
	session, recording := &lab.Sessions[1], &lab.Recording
	lab.Name, lab.Trouble, session.Name, recording.Runs[1].Name, session.Messages = hostile, hostile, hostile, hostile, []string{hostile}
	recording.Layout.Terminals[2].Name, session.Results.Members[0].Name, recording.Layout.Faults[0].What = hostile, hostile, hostile
	recording.Samples[0].Sessions[1].States[3] = record.State{Role: hostile, Detail: hostile}
	b.open(save(t, page(t, lab)))
	b.slideTo(12)
	b.shows("events", "Fault: "+hostile)
	b.slideTo(0)
	b.clickTerminal(hostile)
	b.shows("inspector", "Detail"+hostile)
	for _, id := range []string{"title", "subtitle", "message", "sessions", "trouble", "members"} {
		b.shows(id, hostile)
	}
	b.until(`!document.querySelector('img, b') && document.scripts.length === 2 && document.title !== 'run'`)
}

func TestTheLivePageFollowsARunFromBeforeItStarts(t *testing.T) {
	var r record.Recording
	server := httptest.NewServer(Handler(func(from record.Cursor) Tab {
		return Tab{Name: "chain", OnCluster: true, Sessions: []Session{}, Recording: r.Since(from)}
	}))
	t.Cleanup(server.Close)
	b := newBrowser(t)
	b.open(server.URL)
	b.shows("message", "no session")

	lab := prepare(t, "testdata/chain.yaml", time.Hour)[0].Scenario
	e := virtual.New(lab.Topology)
	r.Attach(e, lab)
	_, err := e.Start(lab.Sessions[1])
	must(t, err)
	e.Queue.RunUntil(5 * time.Second)
	b.shows("clock", "5.0 s")
	b.slideTo(2)
	e.Queue.RunUntil(9 * time.Second)
	b.until(`app.lab.end === 9000 && app.time === 2000`)
	b.click("#follow")
	b.shows("clock", "9.0 s")
	if got, want := eval[int](b, `app.lab.samples.length`), len(r.Since(record.Cursor{}).Samples); got != want {
		t.Errorf("the page has %d samples of %d", got, want)
	}

	e.Queue.RunUntil(100 * time.Second)
	b.until(`app.lab.end === 100000 && app.session.end === 40000`)
	b.until(`app.session.at(40000).point.id === 1 && !app.session.at(99000).point`)
}

func TestOnlyLoopbackNamesAreServed(t *testing.T) {
	handler := Handler(func(record.Cursor) Tab { return Tab{Name: "lab"} })
	for host, served := range map[string]bool{
		"127.0.0.1:8080": true, "localhost:1": true, "localhost": true, "[::1]:80": true,
		"example.com": false, "localhost.example.com:8080": false, "127.0.0.1.example.com": false, "192.0.2.1:80": false, "": false,
	} {
		for _, path := range []string{"/", "/data?samples=-1&events=x", "/report.html"} {
			request, response := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
			request.Host = host
			if handler.ServeHTTP(response, request); (response.Code == http.StatusOK) != served {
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
		eval[float64](b, `app.time = (app.time + 330) % app.lab.end, app.draw(), $('map').getContext('2d').getImageData(0, 0, 1, 1), app.time`)
	}
	t.ReportMetric(float64(len(text))/1e6, "MB")
	t.ReportMetric(loaded, "load-ms")
	t.ReportMetric((b.cpuMs()-loaded)/float64(t.N), "frame-ms")
}

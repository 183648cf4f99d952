package report

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/present/record"
)

// serve gives the live page's address, and a function that returns when the server has gone.
func serve(t *testing.T, lab func(record.Cursor) Tab) (url string, stop func()) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() {
		err := Serve(ctx, listener, lab, nil)
		if err != nil {
			t.Error(err)
		}
	})
	stop = func() {
		cancel()
		serving.Wait()
	}
	t.Cleanup(stop)
	return "http://" + listener.Addr().String(), stop
}

// liveChain is a live page of chain.yaml, whose clock and status the test moves.
type liveChain struct {
	browser
	recording record.Recording
	status    atomic.Pointer[[]Session]
	engine    *virtual.Engine
	stop      func()
}

func openLiveChain(t *testing.T) *liveChain {
	t.Helper()
	c := &liveChain{browser: newBrowser(t)}
	c.status.Store(&[]Session{})
	var url string
	url, c.stop = serve(t, func(from record.Cursor) Tab {
		return Tab{Name: "chain", Local: true, Sessions: *c.status.Load(), Recording: c.recording.Since(from)}
	})
	c.open(url)
	c.shows("message", "no session")
	c.lacksNoValue()

	lab := prepare(t, "testdata/chain.yaml", time.Hour)[0].Scenario
	c.engine = virtual.New(lab.Topology)
	c.recording.Attach(c.engine, lab)
	_, err := c.engine.Start(lab.Sessions[1])
	must(t, err)
	c.setStatus(v1alpha1.PhaseRunning)
	return c
}

func (c *liveChain) setStatus(phase v1alpha1.Phase, checks ...results.Check) {
	c.status.Store(&[]Session{{Name: "long", Protocol: "MRDC", Phase: phase, Messages: []string{}, Checks: checks}})
}

func (c *liveChain) runUntil(seconds int) {
	c.Helper()
	c.engine.Queue.RunUntil(time.Duration(seconds) * time.Second)
	c.until(fmt.Sprintf(`app.lab.end === %d`, 1000*seconds))
}

func TestTheLivePageFollowsARunFromBeforeItStarts(t *testing.T) {
	c := openLiveChain(t)
	c.runUntil(5)
	c.shows("clock", "5.0 s")
	c.slideTo(2)
	c.runUntil(9)
	c.holds(`app.player.time === 2000`)
	c.click("#follow")
	c.shows("clock", "9.0 s")
	c.holds(fmt.Sprintf(`app.lab.samples.length === %d`, len(c.recording.Since(record.Cursor{}).Samples)))

	c.runUntil(100)
	c.holds(`app.session.at(40000).point.id === 1 && !app.session.at(99000).point`)
	c.shows("ended", "The session ended at 40.0 s")
}

func TestALiveUpdateTakesAwayNoFocusOrSelection(t *testing.T) {
	c := openLiveChain(t)
	first := results.Check{Name: "first", Terminal: "a", Outcome: results.CheckPassed, Output: "fine"}
	c.setStatus(v1alpha1.PhaseRunning, first)
	c.runUntil(3)
	c.shows("checks", "first")

	c.click("#checks summary .met")
	c.setStatus(v1alpha1.PhaseRunning, first, results.Check{Name: "second", Terminal: "a", Outcome: results.CheckFailed, Output: "bad"})
	c.shows("checks", "second")
	c.holds(`document.activeElement.matches('li:last-child details[open] summary')`)

	c.click("#members th button")
	c.runUntil(4)
	c.holds(`document.activeElement === $('members').querySelector('th button')`)

	const tally = "#figures small:last-child"
	c.selectText(tally)
	before := eval[string](c.browser, `getSelection().toString()`)
	c.click("#speed") // and leave it open
	c.until(`$('speed').matches(':open')`)
	c.runUntil(5)
	c.holds(`$('speed').matches(':open')`)
	c.press(kb.Escape)

	c.selectText(tally)
	c.runUntil(30)
	c.holds(fmt.Sprintf(`getSelection().toString().trim() === document.querySelector(%q).textContent`, tally))
	c.holds(fmt.Sprintf(`getSelection().toString() !== %q`, before))
}

func TestTheLivePageGetsTheVerdictAndSavesAfterTheEnd(t *testing.T) {
	c := openLiveChain(t)
	c.runUntil(5)
	c.shows("phase", "Running")
	snapshot := c.download("#save", "chain.html")

	c.engine.Queue.RunUntil(40 * time.Second)
	c.setStatus(v1alpha1.PhaseFailed, results.Check{Name: "last", Terminal: "c", Outcome: results.CheckFailed, Output: "its words"})
	c.stop()
	c.shows("notice", "The run has ended")
	c.reads("#phase, #clock, #checks pre", "Failed|its words|40.0 s")
	final := c.download("#save", "chain.html")
	if !bytes.Contains(final, []byte(`connect-src 'none'"`)) {
		t.Error("the saved page may use the network")
	}

	c.open(save(t, final))
	c.reads("#phase, #notice, #checks pre", "Failed||its words")
	c.holds(`app.lab.end === 40000 && $('save').hidden`)
	c.slideTo(8)
	c.clickTerminal("c")
	c.shows("inspector", "Upstreamb")

	c.open(save(t, snapshot))
	c.shows("notice", "This is a snapshot, saved 5.0 s into a run")
	c.reads("#phase", "No verdict")
}

func TestALivePageWhoseCommandIsKilledDoesNotSayRunning(t *testing.T) {
	running := Tab{Name: "lab", Sessions: []Session{{Name: "s", Phase: v1alpha1.PhaseRunning, Messages: []string{}}}}
	server := httptest.NewServer(handler(func(record.Cursor) Tab { return running }, nil, nil))
	b := newBrowser(t)
	b.open(server.URL)
	b.shows("phase", "Running")
	must(t, server.Config.Close())
	b.shows("notice", "not answering")
	b.reads("#phase", "No verdict")
}

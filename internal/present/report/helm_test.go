package report

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/present/record"
	"github.com/hoplab/hoplab/internal/world/steer"
)

// steeredChain is a live page of chain.yaml, whose clock moves on by some seconds with each order.
type steeredChain struct {
	browser
	mu     sync.Mutex
	engine *virtual.Engine
	url    string
	helm   Helm
}

func serveSteeredChain(t *testing.T) *steeredChain {
	t.Helper()
	lab := prepare(t, "testdata/chain.yaml", time.Hour)[0].Scenario
	lab.Topology.Faults = nil
	lab.Sessions[1].Duration = 0
	c := &steeredChain{browser: newBrowser(t), engine: virtual.New(lab.Topology)}
	var recording record.Recording
	recording.AttachLive(c.engine)
	_, err := c.engine.Start(lab.Sessions[1])
	must(t, err)
	c.engine.Queue.RunUntil(time.Second)
	c.helm = Helm{Key: "secret", Lab: func(batch func(func(steer.Order) error)) error {
		c.mu.Lock()
		defer c.mu.Unlock()
		batch(c.engine.Medium.Steer)
		c.engine.Queue.RunUntil(c.engine.Queue.Now() + time.Second)
		return nil
	}}
	sessions := []Session{{Name: "long", Protocol: "MRDC", Phase: v1alpha1.PhaseRunning, Messages: []string{}}}
	server := httptest.NewServer(handler(func(from record.Cursor) Tab {
		return Tab{Name: "chain", Local: true, Sessions: sessions, Recording: recording.Since(from)}
	}, &c.helm, nil))
	t.Cleanup(func() { _ = server.Config.Close() })
	c.url = server.URL + "/"
	return c
}

func (c *steeredChain) pixelOf(script string) pixel {
	c.Helper()
	c.until(`!app.requested`)
	return c.locate("#map", script)
}

func TestATerminalIsDraggedAndALinkCutWithMouseOrKeys(t *testing.T) {
	c := serveSteeredChain(t)
	c.open(c.url)
	c.shows("helm", "Steer it")
	b := `(p => [p.px, p.py])(` + placeOf("b") + `)`
	from := c.pixelOf(b)
	c.drag(from, pixel{from.X + 20, from.Y})
	c.holds(`app.helm.placed.size === 0`)

	c.open(c.url + c.helm.Fragment())
	c.shows("helm", "Drag a terminal")
	from = c.pixelOf(b)
	start := eval[pixel](c.browser, `(p => ({X: p.x, Y: p.y}))(`+placeOf("b")+`)`)
	scale := eval[float64](c.browser, `app.map.camera.view.scale`)
	c.drag(from, pixel{from.X - 40, from.Y - 30})
	c.shows("steered", "Done: move b")
	c.until(`!app.helm.sending`)
	c.mu.Lock()
	at := c.engine.Medium.Position(2)
	c.mu.Unlock()
	at.X -= start.X - 40/scale
	at.Y -= start.Y + 30/scale
	if at.X*at.X+at.Y*at.Y > 1 {
		t.Errorf("b is %v from where it was dropped", at)
	}

	const linked = `app.map.scene.moment.links.some(link => link.map(p => p.terminal.name).sort().join() === 'a,b')`
	c.clickAt(c.pixelOf(`((p, q) => [(p.px + q.px) / 2, (p.py + q.py) / 2])(`+placeOf("a")+`, `+placeOf("b")+`)`), 1)
	c.click("#steer-cut")
	c.until(`!` + linked)
	c.shows("events", "Steered: link a b down")

	c.find("b")
	for eval[string](c.browser, `document.activeElement.id`) != "steer-place" {
		c.press(kb.Tab)
	}
	c.press("oops")
	c.strike(enter)
	c.shows("steered", `"oops" is not X,Y`)
	c.press(strings.Repeat(kb.Backspace, 4) + "-90, 10")
	c.strike(enter)
	c.shows("steered", "Done: move b -90,10")
	c.press(kb.Tab + kb.Tab + "a" + kb.Tab + kb.Tab)
	c.strike(enter)
	c.shows("steered", "Done: link b a auto")
	c.until(linked)
}

func TestOnlyAPageWithTheKeySteers(t *testing.T) {
	orders := 0
	helm := &Helm{Key: "secret", Lab: func(batch func(func(steer.Order) error)) error {
		batch(func(steer.Order) error {
			orders++
			return nil
		})
		return nil
	}}
	for _, c := range []struct {
		helm                        *Helm
		method, host, authorization string
		want                        int
	}{
		{helm, http.MethodPost, "127.0.0.1:1", "", http.StatusForbidden},
		{helm, http.MethodPost, "127.0.0.1:1", "Bearer guess", http.StatusForbidden},
		{helm, http.MethodPost, "elsewhere.example", "Bearer secret", http.StatusForbidden},
		{helm, http.MethodOptions, "127.0.0.1:1", "", http.StatusMethodNotAllowed}, // Another site's browser asks this first.
		{nil, http.MethodPost, "127.0.0.1:1", "Bearer ", http.StatusNotFound},
		{helm, http.MethodPost, "127.0.0.1:1", "Bearer secret", http.StatusOK},
	} {
		request := httptest.NewRequest(c.method, "http://"+c.host+"/steer", strings.NewReader("power a off"))
		request.Header.Set("Authorization", c.authorization)
		response := httptest.NewRecorder()
		handler(nil, c.helm, nil).ServeHTTP(response, request)
		if response.Code != c.want || (orders == 1) != (c.want == http.StatusOK) {
			t.Errorf("%+v: status %d, after %d orders", c, response.Code, orders)
		}
	}
}

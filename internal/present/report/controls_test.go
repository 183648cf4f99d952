package report

import (
	"bytes"
	"fmt"
	"image/png"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/hoplab/hoplab/internal/present/record"
)

func TestEveryControlTakesTheMouseAndTheKeys(t *testing.T) {
	tab := run(t, "testdata/yard.yaml", time.Hour)[0]
	live, _ := serve(t, func(record.Cursor) Tab { return tab })
	for kind, url := range map[string]string{"saved": save(t, page(t, tab)), "live": live} {
		t.Run(kind, func(t *testing.T) {
			b := newBrowser(t)
			b.open(url)
			for _, try := range []func(browser){trySlider, tryPlay, tryCharts, tryLayers, tryMap, tryFind, tryTables, tryTab, tryPicture} {
				try(b)
			}
			b.selectText("#title small")
			b.until(`getSelection().toString().includes('Flooding')`)
		})
	}
}

func trySlider(b browser) {
	b.drag(b.onSlider(0.25), b.onSlider(0.75))
	b.until(`Math.abs(app.player.time - 9000) < 100`)
	b.slideTo(4)
	b.press(kb.ArrowRight)
	b.reads("#clock", "4.2 s")
	b.press(kb.ArrowLeft, chromedp.ModifierShift)
	b.reads("#clock", "2.2 s")
	b.click("#subtitle")
	b.press(kb.ArrowLeft)
	b.reads("#clock", "2.0 s")
}

func tryPlay(b browser) {
	b.pick("speed", kb.ArrowUp)
	b.until(`$('speed').value === '0.25'`)
	b.click("#play")
	b.until(`app.player.time > 2020`)
	b.shows("play", "Pause")
	b.strike(space) // on the button
	b.shows("play", "Play")
	b.click("#subtitle")
	b.strike(space)
	b.shows("play", "Pause")
	b.strike(space)
	b.shows("play", "Play")
	b.holds(`scrollY === 0`)
}

func tryCharts(b browser) {
	const halfway = `[(box.width + gutter.left - gutter.right) / 2, 8]`
	b.clickAt(b.locate("#timeline", halfway), 1)
	b.until(`Math.abs(app.player.time - 6000) < 100`)
	b.drag(b.locate(".chart canvas", halfway), b.locate(".chart canvas", `[box.width - 2, 8]`))
	b.reads("#clock", "12.0 s")
	b.click("#events li:nth-child(2) > button")
	b.reads("#clock", "8.0 s")
}

func tryLayers(b browser) {
	b.slideTo(4)
	for id, words := range map[string]string{"show-links": "link, under 30%", "show-tree": "forwarding tree"} {
		b.click("#" + id)
		b.until(fmt.Sprintf(`!$('legend').textContent.includes(%q)`, words))
		b.strike(space)
		b.shows("legend", words)
	}
	b.click("#show-names")
	b.until(`app.map.scene.labels.length === 0`)
	b.click("#show-parents")
	b.until(`app.map.scene.layers.parents`)
	for _, option := range []string{"1", "2"} {
		b.pick("source", kb.ArrowDown)
		b.until(`$('source').selectedIndex === ` + option + ` && !app.requested`)
		b.holds(`(({hops, point}) => hops.join() === (point.paths.find(path => path.source === +$('source').value).hops ?? []).join())(app.map.scene.moment)`)
	}
}

func tryMap(b browser) {
	zoomIs := func(condition string) {
		b.Helper()
		b.until(`app.map.camera.view.scale / app.map.camera.usualScale ` + condition)
	}
	b.click("#zoom-in")
	zoomIs("=== 2")
	b.click("#zoom-out")
	zoomIs("=== 1")
	empty := b.locate("#map", `[box.width / 2, 60]`)
	b.clickAt(empty, 2)
	zoomIs("=== 2")
	b.mouse(input.DispatchMouseEventParams{Type: input.DispatchMouseEventTypeMouseWheel, X: empty.X, Y: empty.Y, DeltaX: 1, DeltaY: -100, Modifiers: int64(chromedp.ModifierCtrl)})
	zoomIs("> 2")
	b.click("#fit")
	zoomIs("=== 1")

	before := eval[float64](b, placeOf("gate")+".px")
	empty = b.locate("#map", `[box.width / 2, 60]`)
	b.drag(empty, pixel{empty.X + 40, empty.Y})
	b.until(fmt.Sprintf(`Math.abs(%s.px - %v) < 1`, placeOf("gate"), before+40))

	b.clickTerminal("gate")
	b.shows("inspector", "barn (79%)")
	b.click("#inspector dd button")
	b.reads("#inspector h2 span", "barn")
	b.press(kb.Escape)
	b.until(`$('inspector').hidden`)
	b.clickTerminal("gate")
	b.click("#inspector h2 button")
	b.until(`$('inspector').hidden`)
}

func tryFind(b browser) {
	for range 3 {
		b.click("#zoom-in")
	}
	b.until(`!app.map.camera.shows(` + placeOf("silo") + `)`)
	b.find("IL")
	b.reads("#inspector h2 span, #found", "|silo")
	b.holds(`app.map.camera.shows(` + placeOf("silo") + `)`)
	b.find("s")
	b.reads("#inspector h2 span, #found", "1 of 2; Enter for the next|shed")
	b.strike(enter)
	b.reads("#inspector h2 span, #found", "2 of 2; Enter for the next|silo")
	b.press("z")
	b.reads("#found", "No terminal matches")
	b.holds(`$('inspector').hidden`)
	b.click("#fit")
}

func tryTables(b browser) {
	b.click("#members th button")
	b.reads("#members td:first-child", "barn|silo|well")
	b.strike(enter)
	b.reads("#members td:first-child", "well|silo|barn")
	b.click("#all-columns")
	b.shows("members", "packetsSent")
	b.click("#loss summary")
	b.until(`$('loss').querySelector('details').open`)
}

func tryTab(b browser) {
	b.click("#title")
	var reached []string
	for range 16 {
		b.press(kb.Tab)
		reached = append(reached, eval[string](b, `document.activeElement.id`))
	}
	for _, id := range []string{"play", "slider", "speed", "find", "fit", "picture", "show-links", "source", "show-names"} {
		if !slices.Contains(reached, id) {
			b.Errorf("Tab went to %q, and never to %s", reached, id)
		}
	}
}

func tryPicture(b browser) {
	picture, err := png.DecodeConfig(bytes.NewReader(b.download("#picture", "bells-4s.png")))
	must(b, err)
	b.holds(fmt.Sprintf(`3 * $('map').clientWidth === %d && 3 * $('map').clientHeight < %d`, picture.Width, picture.Height))
}

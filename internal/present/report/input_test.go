package report

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	devtools "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// pixel is a point of the window.
type pixel struct{ X, Y float64 }

const middle = `[box.width / 2, box.height / 2]`

// locate scrolls to an element, and gives a point of it. That is a script for [x, y], in which box is the element's rectangle.
func (b browser) locate(selector, point string) pixel {
	b.Helper()
	return eval[pixel](b, fmt.Sprintf(`{
		const target = document.querySelector(%q);
		target.scrollIntoView({block: 'nearest'});
		const box = target.getBoundingClientRect();
		const [x, y] = %s;
		({X: box.x + x, Y: box.y + y});
	}`, selector, point))
}

func (b browser) mouse(event input.DispatchMouseEventParams) {
	b.Helper()
	_, err := chromedp.Call(b.ctx, input.DispatchMouseEvent, event)
	must(b, err)
}

func (b browser) clickAt(at pixel, count int) {
	b.Helper()
	do(b, chromedp.MouseClickXY(at.X, at.Y, chromedp.ClickCount(count)))
}

func (b browser) click(selector string) {
	b.Helper()
	b.clickAt(b.locate(selector, middle), 1)
}

func (b browser) drag(from, to pixel) {
	b.Helper()
	left := input.MouseButtonLeft
	b.mouse(input.DispatchMouseEventParams{Type: input.DispatchMouseEventTypeMousePressed, X: from.X, Y: from.Y, Button: left, Buttons: 1, ClickCount: 1})
	for _, at := range []pixel{{(from.X + to.X) / 2, (from.Y + to.Y) / 2}, to} {
		b.mouse(input.DispatchMouseEventParams{Type: input.DispatchMouseEventTypeMouseMoved, X: at.X, Y: at.Y, Button: left, Buttons: 1})
	}
	b.mouse(input.DispatchMouseEventParams{Type: input.DispatchMouseEventTypeMouseReleased, X: to.X, Y: to.Y, Button: left, ClickCount: 1})
}

// selectText drags across an element that has one line.
func (b browser) selectText(selector string) {
	b.Helper()
	// At the window's edge, the drag would scroll the page.
	eval[bool](b, fmt.Sprintf(`document.querySelector(%q).scrollIntoView({block: 'center'}), true`, selector))
	b.drag(b.locate(selector, `[1, box.height / 2]`), b.locate(selector, `[box.width - 1, box.height / 2]`))
}

func (b browser) press(keys string, modifiers ...chromedp.Modifier) {
	b.Helper()
	do(b, chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// A keyboard sends one event with a key's text. press sends two, of which the second would scroll the page or open a list again.
var (
	space = input.DispatchKeyEventParams{Key: " ", Code: "Space", WindowsVirtualKeyCode: 32, Text: " "}
	enter = input.DispatchKeyEventParams{Key: "Enter", Code: "Enter", WindowsVirtualKeyCode: 13, Text: "\r"}
)

func (b browser) strike(key input.DispatchKeyEventParams) {
	b.Helper()
	for _, key.Type = range []input.DispatchKeyEventType{kb.KeyDown, kb.KeyUp} {
		_, err := chromedp.Call(b.ctx, input.DispatchKeyEvent, key)
		must(b, err)
	}
}

// pick opens a drop-down with the mouse, and takes the option that an arrow key leads to.
func (b browser) pick(id, arrow string) {
	b.Helper()
	b.click("#" + id)
	b.until(fmt.Sprintf(`$(%q).matches(':open')`, id))
	b.press(arrow)
	b.strike(enter)
	b.until(fmt.Sprintf(`!$(%q).matches(':open')`, id))
}

// find types over what is in Find terminal.
func (b browser) find(text string) {
	b.Helper()
	b.clickAt(b.locate("#find", `[20, box.height / 2]`), 3)
	b.press(text)
}

// placeOf is a script for a terminal's place, as last drawn.
func placeOf(name string) string {
	return fmt.Sprintf(`app.map.scene.moment.places.get(app.lab.nodes.get(%q))`, name)
}

func (b browser) clickTerminal(name string) {
	b.Helper()
	b.until(`!app.requested`)
	b.clickAt(b.locate("#map", fmt.Sprintf(`(p => [p.px, p.py])(%s)`, placeOf(name))), 1)
}

// onSlider is where the thumb is at a share of its way.
func (b browser) onSlider(share float64) pixel {
	b.Helper()
	return b.locate("#slider", fmt.Sprintf(`[8 + %v * (box.width - 16), box.height / 2]`, share))
}

// slideTo clicks near a round time, and has the arrow keys round the time.
func (b browser) slideTo(seconds float64) {
	b.Helper()
	share := eval[float64](b, fmt.Sprintf(`(%v - $('slider').min) / ($('slider').max - $('slider').min)`, 1000*seconds))
	b.clickAt(b.onSlider(share), 1)
	for range 20 {
		off := eval[float64](b, `app.player.time`) - 1000*seconds
		if math.Abs(off) < 1 {
			break
		}
		if off > 0 {
			b.press(kb.ArrowLeft)
		} else {
			b.press(kb.ArrowRight)
		}
	}
	b.reads("#clock", fmt.Sprintf("%.1f s", seconds))
}

// download clicks a button, and gives the file that it saves.
func (b browser) download(selector, name string) []byte {
	b.Helper()
	folder := b.TempDir()
	allow := devtools.SetDownloadBehaviorParams{Behavior: devtools.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder}
	_, err := chromedp.CallBrowser(b.ctx, devtools.SetDownloadBehavior, allow)
	must(b, err)
	b.click(selector)
	for end := time.Now().Add(patience); time.Now().Before(end); time.Sleep(20 * time.Millisecond) {
		file, _ := os.ReadFile(filepath.Join(folder, name)) // It has another name until it is whole.
		if len(file) > 0 {
			return file
		}
	}
	b.Fatalf("%s was not saved", name)
	return nil
}

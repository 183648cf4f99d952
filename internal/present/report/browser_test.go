package report

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/performance"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/hoplab/hoplab/internal/testneed"
)

// patience is generous, because a test waits only for conditions and so is slow only when it fails.
const patience = 3 * time.Minute

// browser is a headless Chromium. Any error in its console fails the test.
type browser struct {
	testing.TB
	ctx context.Context
}

func newBrowser(t testing.TB) browser {
	t.Helper()
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, _ = exec.LookPath(name); path != "" {
			break
		}
	}
	if path == "" {
		testneed.Missing(t, "chromium on the PATH")
	}
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(path), chromedp.WindowSize(1400, 1000), chromedp.WSURLReadTimeout(patience), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	}
	for _, flag := range []string{
		"headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking", "disable-component-update", "disable-sync",
		"disable-dev-shm-usage", "disable-extensions",
	} {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	var mu sync.Mutex
	var complaints []string
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			complaints = append(complaints, fmt.Sprintf("%+v", e.ExceptionDetails.Exception))
		case *log.EventEntryAdded:
			if e.Entry.Level == "error" {
				complaints = append(complaints, e.Entry.Text)
			}
		}
	})
	t.Cleanup(func() {
		closeTab()
		closeBrowser()
		mu.Lock()
		defer mu.Unlock()
		for _, complaint := range complaints {
			t.Error("in the console:", complaint)
		}
	})
	must(t, err)
	return browser{t, ctx}
}

func do[T any](b browser, action chromedp.Action[T]) T {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	must(b, err)
	return value
}

func (b browser) open(url string) {
	b.Helper()
	do(b, chromedp.Navigate(url))
	b.until(`!!app.session`)
}

func eval[T any](b browser, script string) T {
	b.Helper()
	return do(b, chromedp.Evaluate[T](script))
}

// until waits for a condition in the page.
func (b browser) until(condition string) {
	b.Helper()
	for end := time.Now().Add(patience); !eval[bool](b, condition); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(end) {
			b.Fatalf("never true: %s\n%s", condition, eval[string](b, `document.body.innerText`))
		}
	}
}

// shows waits for an element to have some text.
func (b browser) shows(id, text string) {
	b.Helper()
	b.until(fmt.Sprintf(`$(%q).textContent.includes(%q)`, id, text))
}

// clickIn clicks with the mouse at a point of an element, given as a script for [x, y] in which box is its rectangle.
func (b browser) clickIn(selector, point string) {
	b.Helper()
	at := eval[[2]float64](b, fmt.Sprintf(`{
		const target = document.querySelector(%q);
		target.scrollIntoView({block: 'nearest'});
		const box = target.getBoundingClientRect(), [x, y] = %s;
		[box.x + x, box.y + y];
	}`, selector, point))
	do(b, chromedp.MouseClickXY(at[0], at[1]))
}

func (b browser) click(selector string) {
	b.Helper()
	b.clickIn(selector, `[box.width / 2, box.height / 2]`)
}

func (b browser) clickTerminal(name string) {
	b.Helper()
	b.clickIn("#map", fmt.Sprintf(`(p => [p.px, p.py])(app.map.places.get(app.lab.nodes.get(%q)))`, name))
}

func (b browser) slideTo(seconds float64) {
	b.Helper()
	eval[bool](b, fmt.Sprintf(`$('slider').value = %v, $('slider').dispatchEvent(new Event('input'))`, seconds*1000))
	b.until(fmt.Sprintf(`$('clock').textContent === '%.1f s' && !app.requested`, seconds))
}

// cpuMs is the CPU time that the page's process has used.
func (b browser) cpuMs() float64 {
	b.Helper()
	_, err := chromedp.Call(b.ctx, performance.Enable, performance.EnableParams{})
	must(b, err)
	measured, err := chromedp.Call(b.ctx, performance.GetMetrics, cdp.Empty{})
	must(b, err)
	return 1000 * measured.Metrics[slices.IndexFunc(measured.Metrics, func(m *performance.Metric) bool { return m.Name == "ProcessTime" })].Value
}

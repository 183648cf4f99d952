package report

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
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

// chromium is the one browser that the tests share. It starts when one first needs it.
var chromium struct {
	ctx  context.Context
	stop func()
}

func TestMain(m *testing.M) {
	m.Run()
	if chromium.stop != nil {
		chromium.stop()
	}
}

func startChromium(t testing.TB) {
	t.Helper()
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		path, _ = exec.LookPath(name)
		if path != "" {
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
	ctx, closeFirstTab := chromedp.NewContext(ctx)
	chromium.stop = func() {
		closeFirstTab()
		closeBrowser()
	}
	must(t, chromedp.Do(ctx, chromedp.Navigate("about:blank")))
	chromium.ctx = ctx
}

// browser is a tab, 1280 by 720 pixels. Scripts only read the page: the mouse and the keys work it, as a user's would.
// Any error in its console fails the test.
type browser struct {
	testing.TB
	ctx context.Context
}

func newBrowser(t testing.TB) browser {
	t.Helper()
	if chromium.ctx == nil {
		startChromium(t)
	}
	ctx, closeTab := chromedp.NewContext(chromium.ctx)
	var mu sync.Mutex
	var complaints []string
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			complaints = append(complaints, fmt.Sprintf("%+v", e.ExceptionDetails.Exception))
		case *log.EventEntryAdded:
			// A live page learns that its server has gone by a request that fails.
			if e.Entry.Level == "error" && !strings.Contains(e.Entry.Text, "net::ERR_") {
				complaints = append(complaints, e.Entry.Text)
			}
		}
	})
	t.Cleanup(func() {
		closeTab()
		mu.Lock()
		defer mu.Unlock()
		for _, complaint := range complaints {
			t.Error("in the console:", complaint)
		}
	})
	must(t, err)
	b := browser{t, ctx}
	b.resize(1280, 720)
	return b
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

func (b browser) resize(width, height int64) {
	b.Helper()
	do(b, chromedp.EmulateViewport(width, height))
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

// holds fails unless a condition is true now.
func (b browser) holds(condition string) {
	b.Helper()
	if !eval[bool](b, condition) {
		b.Errorf("not true: %s", condition)
	}
}

// reads waits for the page to be at rest, and compares the texts of some elements, joined by "|".
func (b browser) reads(selector, want string) {
	b.Helper()
	b.until(`!app.requested`)
	got := eval[string](b, fmt.Sprintf(`[...document.querySelectorAll(%q)].map(e => e.textContent.trim()).join('|')`, selector))
	if got != want {
		b.Errorf("%s reads %q, want %q", selector, got, want)
	}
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

package downstream

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// serve starts the viewer of a store, and returns its address.
func serve(t *testing.T, store string) string {
	t.Helper()
	cmd := exec.Command(program, "serve", "--store", store, "--listen", "127.0.0.1:0")
	stdout, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	t.Cleanup(func() {
		check(t, cmd.Process.Signal(os.Interrupt))
		check(t, cmd.Wait())
	})
	address, err := bufio.NewReader(stdout).ReadString('\n')
	check(t, err)
	return strings.TrimSpace(address)
}

// tab is a page in headless Chromium. An uncaught exception in it fails the test.
type tab struct {
	t   *testing.T
	ctx context.Context
}

func openTab(t *testing.T, url string, width, height int64, options ...chromedp.EmulateViewportOption) tab {
	t.Helper()
	allocator, stop := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath("chromium"), chromedp.DisableGPU,
		chromedp.Env("TZ=Pacific/Honolulu"), // where a day read as an instant becomes the day before
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))...)
	var mu sync.Mutex
	var exceptions []string
	ctx, closeTab := chromedp.NewContext(allocator, chromedp.WithListener(func(event any) {
		if thrown, ok := event.(*runtime.EventExceptionThrown); ok {
			mu.Lock()
			defer mu.Unlock()
			exceptions = append(exceptions, thrown.ExceptionDetails.Exception.Description)
		}
	}))
	t.Cleanup(func() {
		closeTab()
		stop()
		mu.Lock()
		defer mu.Unlock()
		equal(t, "uncaught exceptions", strings.Join(exceptions, "\n"), "")
	})
	p := tab{t, ctx}
	p.do(chromedp.EmulateViewport(width, height, options...), chromedp.Navigate(url))
	return p
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	check(p.t, chromedp.Do(p.ctx, steps...))
}

func evaluate[T any](p tab, expression string) T {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](expression))
	check(p.t, err)
	return value
}

// await waits until a condition holds in the page.
func (p tab) await(format string, args ...any) {
	p.t.Helper()
	condition := fmt.Sprintf(format, args...)
	const poll = `new Promise((resolve) => { const look = () => (%s) ? resolve(true) : requestAnimationFrame(look); look(); })`
	ctx, cancel := context.WithTimeout(p.ctx, 5*time.Minute)
	defer cancel()
	if _, err := chromedp.Run(ctx, chromedp.Evaluate[bool](fmt.Sprintf(poll, condition), chromedp.EvalAwaitPromise)); err != nil {
		p.t.Fatalf("waiting for %s: %v\nat %s", condition, err, evaluate[string](p, "location.href + '\\n' + document.body.innerText"))
	}
}

func (p tab) awaitMap(day, layer, view string) {
	p.t.Helper()
	p.await(`document.querySelector("#map")?.dataset.drawn === "%s %s %s"`, day, layer, view)
}

func (p tab) awaitText(selector, text string) {
	p.t.Helper()
	p.await("document.querySelector(%q)?.checkVisibility() && document.querySelector(%[1]q).textContent.includes(%q)", selector, text)
}

func (p tab) awaitAddress(part string) {
	p.t.Helper()
	p.await("location.hash.includes(%q)", part)
}

func (p tab) awaitPoints(figure string, count int) {
	p.t.Helper()
	p.await(`document.querySelector("%s svg")?.dataset.points === "%d"`, figure, count)
}

func (p tab) click(selector string) {
	p.t.Helper()
	p.do(chromedp.Click(chromedp.CSS(selector)))
}

func (p tab) press(keys string, modifiers ...chromedp.Modifier) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// box is where the map's canvas is in the window.
type box struct {
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
}

func (p tab) mapBox() box {
	p.t.Helper()
	return evaluate[box](p, `document.querySelector("#map").getBoundingClientRect().toJSON()`)
}

// global returns the pixel of a place in the global view, neither zoomed nor panned.
func (b box) global(lon, lat float64) (x, y float64) {
	perDegree := min(b.Height/180, b.Width/360)
	return b.X + b.Width/2 + lon*perDegree, b.Y + b.Height/2 - lat*perDegree
}

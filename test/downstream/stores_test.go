package downstream

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// linkDay gives a store a day with the results of one of the test store's.
func linkDay(t *testing.T, store, day, original string) {
	t.Helper()
	for dataset, name := range map[string]string{"fits": "fit.parquet", "summaries": "summary.parquet", "maps": "map.parquet"} {
		folder := filepath.Join(store, dataset, "date="+day)
		check(t, os.MkdirAll(folder, 0o700))
		check(t, os.Link(filepath.Join(ozoneStore, dataset, "date="+original, name), filepath.Join(folder, name)))
	}
}

func TestEmptyStoreUntilItsFirstMap(t *testing.T) {
	store := t.TempDir()
	p := openTab(t, serve(t, store), 1400, 900)
	p.awaitText("#empty", "ozonemap run FILES --store "+store)
	written, err := os.ReadDir(store)
	check(t, err)
	equal(t, "files that the viewer wrote", len(written), 0)
	linkDay(t, store, days[0], days[0])
	p.awaitMap(days[0], "ozone", "global")
	p.await(`!document.querySelector("#empty").checkVisibility()`)
}

func TestTextStaysTextAndDamageStaysLocal(t *testing.T) {
	const markup = "<img src=x class=injected>"
	store := filepath.Join(t.TempDir(), markup)
	run(t, program, append([]string{"run", inputTable, "--store", store, "--units", markup}, quickly...)...)
	check(t, os.Truncate(filepath.Join(store, "maps", "date="+days[1], "map.parquet"), 1000))

	p := openTab(t, serve(t, store)+"#point=0,0", 1400, 900)
	p.awaitMap(days[2], "ozone", "global")
	for _, selector := range []string{"#store", "#legend", "#value", "#record", "#series h3", "#series figcaption"} {
		p.awaitText(selector, markup)
	}
	p.awaitPoints("#series", 2)
	p.awaitText("#hole", "not maps of ozone")
	p.press(kb.ArrowLeft)
	p.awaitText("#notice", markup+"/maps/date="+days[1]+"/map.parquet: damaged")
	p.await(`document.querySelector("#map").dataset.drawn === ""`)
	equal(t, "elements made from text", evaluate[int](p, `document.querySelectorAll(".injected").length`), 0)
	p.press(kb.ArrowLeft)
	p.awaitMap(days[0], "ozone", "global")
}

// Run with -v for the times.
func TestViewerOfALongRecord(t *testing.T) {
	const length = 5000
	store := t.TempDir()
	first := time.Date(1978, 11, 1, 0, 0, 0, 0, time.UTC)
	for i := range length {
		linkDay(t, store, first.AddDate(0, 0, i).Format(time.DateOnly), days[i%len(days)])
	}
	address := serve(t, store)
	p := openTab(t, "about:blank", 1400, 900)
	timed := func(what string, work func()) {
		start := time.Now()
		work()
		t.Logf("%s: %v", what, time.Since(start).Round(10*time.Millisecond))
	}
	timed("first map", func() {
		p.do(chromedp.Navigate(address))
		p.awaitMap("1992-07-09", "ozone", "global")
	})
	timed("a year of hole areas", func() { p.awaitPoints("#hole", 366) })
	if n := evaluate[int](p, `performance.getEntriesByType("resource").filter((r) => r.name.includes("/api/holes")).length`); n > 4 {
		t.Errorf("%d requests for the hole's area before more than a year of it was asked for", n)
	}
	timed("a year at a point", func() {
		p.do(chromedp.MouseClickXY(p.mapBox().global(0, 0)))
		p.awaitPoints("#series", 366)
	})
	p.press(kb.Escape)
	timed("all hole areas", func() {
		p.click("[data-span=all]")
		p.awaitPoints("#hole", length)
	})
}

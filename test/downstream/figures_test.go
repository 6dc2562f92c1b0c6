package downstream

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

func plot(t *testing.T, figure, extension string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), figure+extension)
	printed := run(t, program, "plot", figure, "--store", ozoneStore, "--day", days[0], "--dpi", "96", "-o", path)
	equal(t, "printed path", printed, path+"\n")
	return path
}

func TestEveryFigureIsLabelled(t *testing.T) {
	for figure, label := range map[string]string{
		"overview": "Standard error (DU)", "map": "million km²", "error": "Standard error (DU)", "polar": "South of 30°S",
		"coverage": "(km)", "models": "BIC above the lowest", "fields": "b(s), the local scale", "residuals": "Covariance (DU²)",
	} {
		text := run(t, "pdftotext", "-raw", plot(t, figure, ".pdf"), "-")
		contains(t, strings.Join(strings.Fields(text), " "), label, days[0]+" (simulated data)")
	}
}

// brightness returns the mean green, from 0 to 255, of a square of 24 pixels.
func brightness(img image.Image, left, top int) (mean float64) {
	for i := range 24 * 24 {
		_, green, _, _ := img.At(left+i%24, top+i/24).RGBA()
		mean += float64(green>>8) / (24 * 24)
	}
	return mean
}

// The three formats place images each in their own way, and one upside down still looks like a map.
func TestVectorFiguresLookLikeThePNG(t *testing.T) {
	decode := func(content []byte, err error) image.Image {
		check(t, err)
		img, err := png.Decode(bytes.NewReader(content))
		check(t, err)
		return img
	}
	want := decode(os.ReadFile(plot(t, "map", ".png")))
	browser := openTab(t, "file://"+plot(t, "map", ".svg"), 800, 600)
	for format, got := range map[string]image.Image{
		"PDF": decode([]byte(run(t, "pdftoppm", "-png", "-r", "96", plot(t, "map", ".pdf"))), nil),
		"SVG": decode(chromedp.Run(browser.ctx, chromedp.CaptureScreenshot())),
	} {
		worst := 0.0
		for top := 0; top+24 < want.Bounds().Dy(); top += 24 {
			for left := 0; left+24 < want.Bounds().Dx(); left += 24 {
				worst = max(worst, math.Abs(brightness(got, left, top)-brightness(want, left, top)))
			}
		}
		if worst > 30 {
			t.Errorf("the %s differs from the PNG by %.0f in 255", format, worst)
		}
	}
}

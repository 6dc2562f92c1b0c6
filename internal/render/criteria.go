package render

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ozonemap/ozonemap/internal/analysis"
)

// Criteria returns a figure of AIC and BIC by model, each as its excess over the best.
func Criteria(c Caption, fit *analysis.Fit) Figure {
	h := c.Heading("Model selection")
	h.Footnote = "Lower is better. The axis is linear near 0 and logarithmic above."
	return charts(h, 210,
		criterionChart("AIC", fit, func(m analysis.Model) float64 { return m.AIC }),
		criterionChart("BIC", fit, func(m analysis.Model) float64 { return m.BIC }))
}

func criterionChart(name string, fit *analysis.Fit, criterion func(analysis.Model) float64) *plot.Plot {
	best := math.Inf(1)
	var letters []string
	for _, m := range fit.Models {
		best = min(best, criterion(m))
		letters = append(letters, strings.TrimSuffix(m.Name, "'"))
	}
	slices.Sort(letters)
	letters = slices.Compact(letters)

	var full, axial, unconverged, selected plotter.XYs
	for _, m := range fit.Models {
		letter, isAxial := strings.CutSuffix(m.Name, "'")
		point := plotter.XY{X: float64(slices.Index(letters, letter)), Y: math.Log10(1 + criterion(m) - best)}
		if isAxial {
			point.X += 0.12
			axial = append(axial, point)
		} else {
			point.X -= 0.12
			full = append(full, point)
		}
		if !m.Converged {
			unconverged = append(unconverged, point)
		}
		if m.Name == fit.Selected {
			selected = append(selected, point)
		}
	}

	chart := newChart("Model", name+" above the lowest")
	chart.Legend.Left = true
	add := func(label string, series *plotter.Scatter) {
		if len(series.XYs) > 0 {
			chart.Add(series)
			chart.Legend.Add(label, series)
		}
	}
	add("full", marks(full, blue, draw.CircleGlyph{}, 2.2))
	add("axially symmetric (')", marks(axial, vermilion, draw.BoxGlyph{}, 2.2))
	add("not converged", marks(unconverged, ink, draw.CrossGlyph{}, 4))
	add("selected", marks(selected, ink, draw.RingGlyph{}, 4))
	labelCriterionAxes(chart, letters)
	return chart
}

func labelCriterionAxes(chart *plot.Plot, letters []string) {
	var models plot.ConstantTicks
	for i, letter := range letters {
		models = append(models, plot.Tick{Value: float64(i), Label: letter})
	}
	chart.X.Min, chart.X.Max, chart.X.Tick.Marker = -0.5, float64(len(letters))-0.5, models

	excess := plot.ConstantTicks{{Value: 0, Label: "0"}}
	top := 0.0
	for v := 10.0; top == 0 || top < chart.Y.Max; v *= 10 {
		top = math.Log10(1 + v)
		excess = append(excess, plot.Tick{Value: top, Label: tickLabel(v)})
	}
	chart.Y.Min, chart.Y.Max, chart.Y.Tick.Marker = 0, top, excess
}

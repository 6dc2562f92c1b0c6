package main

import (
	"errors"
	"image"
	"math"
	"os"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// panel is a function on a square about the origin.
type panel struct {
	title string
	reach float64
	at    func(x, y float64) (float64, error)
}

// plot shades the function from blue through grey, for zero, to red.
func (p panel) plot() (*plot.Plot, error) {
	const pixels = 81
	coordinate := func(i int) float64 { return p.reach * (2*(float64(i)+0.5)/pixels - 1) }
	values := make([]float64, pixels*pixels)
	for i := range values {
		var err error
		if values[i], err = p.at(coordinate(i%pixels), -coordinate(i/pixels)); err != nil {
			return nil, err
		}
	}
	colours, largest := moreland.SmoothBlueRed(), floats.Norm(values, math.Inf(1))
	colours.SetMin(-1)
	colours.SetMax(1)
	picture := image.NewRGBA(image.Rect(0, 0, pixels, pixels))
	for i, value := range values {
		colour, err := colours.At(value / largest)
		if err != nil {
			return nil, err
		}
		picture.Set(i%pixels, i/pixels, colour)
	}
	chart := plot.New()
	chart.Title.Text = p.title
	chart.Add(plotter.NewImage(picture, -p.reach, -p.reach, p.reach, p.reach))
	return chart, nil
}

func drawPanels(path string, rows ...[]panel) error {
	const side = 175
	tiles := draw.Tiles{Rows: len(rows), Cols: len(rows[0]), PadX: 10, PadY: 10, PadTop: 6, PadRight: 8, PadBottom: 4, PadLeft: 4}
	canvas := vgimg.NewWith(vgimg.UseWH(side*vg.Length(tiles.Cols), (side+12)*vg.Length(tiles.Rows)), vgimg.UseDPI(120))
	for r, row := range rows {
		for c, p := range row {
			chart, err := p.plot()
			if err != nil {
				return err
			}
			chart.Draw(tiles.At(draw.New(canvas), c, r))
		}
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = vgimg.PngCanvas{Canvas: canvas}.WriteTo(file)
	return errors.Join(err, file.Close())
}

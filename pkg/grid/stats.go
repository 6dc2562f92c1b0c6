package grid

import (
	"fmt"
	"math"
)

// Stats describes the cells of a map that hold a value.
type Stats struct {
	Cells            int     // that are not NaN
	Area             float64 // of those cells, km²
	Mean             float64 // weighted by area; NaN without cells
	Min, Max         float64 // NaN without cells
	MinCell, MaxCell int     // the first cells with those values; -1 without cells
}

// Stats describes a map between two latitudes, skipping NaN. A row that straddles a limit counts
// with the part of its area inside. It panics unless there is a value for each cell.
func (g Grid) Stats(values []float64, south, north float64) Stats {
	g.mustFit(values)
	s := Stats{Min: math.NaN(), Max: math.NaN(), MinCell: -1, MaxCell: -1}
	var integral float64
	for row := range g.rows {
		area := g.CellAreaBetween(row, south, north)
		if area == 0 {
			continue
		}
		for cell := row * g.cols; cell < (row+1)*g.cols; cell++ {
			v := values[cell]
			if math.IsNaN(v) {
				continue
			}
			if s.Cells == 0 || v < s.Min {
				s.Min, s.MinCell = v, cell
			}
			if s.Cells == 0 || v > s.Max {
				s.Max, s.MaxCell = v, cell
			}
			s.Cells++
			s.Area += area
			integral += area * v
		}
	}
	s.Mean = integral / s.Area
	return s
}

// ZonalMeans returns the mean of each row, skipping NaN; a row of NaN has the mean NaN.
// It panics unless there is a value for each cell.
func (g Grid) ZonalMeans(values []float64) []float64 {
	g.mustFit(values)
	means := make([]float64, g.rows)
	for row := range means {
		var sum, n float64
		for _, v := range values[row*g.cols : (row+1)*g.cols] {
			if !math.IsNaN(v) {
				sum += v
				n++
			}
		}
		means[row] = sum / n
	}
	return means
}

func (g Grid) mustFit(values []float64) {
	if len(values) != g.Len() {
		panic(fmt.Sprintf("grid: %d values for %d cells", len(values), g.Len()))
	}
}

package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ozonemap/ozonemap/pkg/grid"
)

// No total column outside this range, in DU, has been measured.
const lowestPhysical, highestPhysical = 50.0, 700.0

// MapDay kriges a fitted day on a grid, and summarises it with intervals from an ensemble.
func MapDay(ctx context.Context, obs []Observation, fit *Fit, g grid.Grid, e Ensemble, rt Runtime) (*Map, error) {
	if g.Len() == 0 {
		return nil, errors.New("the grid has no cells")
	}
	if err := e.Validate(); err != nil {
		return nil, err
	}
	posterior, err := NewPosterior(ctx, obs, fit, rt)
	if err != nil {
		return nil, err
	}
	m := &Map{Grid: g}
	if m.Ozone, m.StdErr, err = posterior.Krige(ctx, g); err != nil {
		return nil, err
	}
	m.locateObservations(obs, fit)
	m.warnIfUnphysical()

	summary := newSummarizer(m)
	lon, lat := g.Centers()
	err = posterior.Simulate(ctx, lon, lat, e.Members, e.Seed, func(member int, ozone []float64) error {
		rt.report("ensemble", member+1, e.Members)
		return summary.add(ozone)
	})
	if err != nil {
		return nil, err
	}
	m.Summary, m.Zonal = summary.summary(e), summary.zonalMeans()
	return m, nil
}

// Krige returns the field and its standard error at the centres of a grid's cells, all finite.
func (p *Posterior) Krige(ctx context.Context, g grid.Grid) (ozone, stdErr []float64, err error) {
	ozone, stdErr = make([]float64, g.Len()), make([]float64, g.Len())
	for cell := range ozone {
		if cell%g.Cols() == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		lon, lat := g.Center(cell)
		at := p.Predict(lon, lat)
		if sum := at.Ozone + at.StdErr; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return nil, nil, fmt.Errorf("%w: the model gives %g ± %g at longitude %g, latitude %g",
				ErrUnfittable, at.Ozone, at.StdErr, lon, lat)
		}
		ozone[cell], stdErr[cell] = at.Ozone, at.StdErr
	}
	return ozone, stdErr, nil
}

func (m *Map) locateObservations(obs []Observation, fit *Fit) {
	m.Observations = make([]int32, m.Grid.Len())
	points := make([]position, 0, len(obs))
	for o := range fit.Used(obs) {
		m.Observations[m.Grid.Cell(float64(o.Lon), float64(o.Lat))]++
		points = append(points, positionOf(o.Lon, o.Lat))
	}
	m.NearestKm = nearestKm(m.Grid, points)
}

// observed reports whether a cell holds an observation, or has one close to its centre.
func (m *Map) observed(cell int) bool {
	return m.Observations[cell] > 0 || m.NearestKm[cell] <= ObservedWithinKm
}

func (m *Map) warnIfUnphysical() {
	var outside, unobserved int
	for cell, v := range m.Ozone {
		if v < lowestPhysical || v > highestPhysical {
			outside++
			if !m.observed(cell) {
				unobserved++
			}
		}
	}
	if outside > 0 {
		m.Warnings = append(m.Warnings, fmt.Sprintf(
			"the map leaves the physical range of %g to %g DU in %d cells, %d of them unobserved: it runs from %.0f to %.0f DU",
			lowestPhysical, highestPhysical, outside, unobserved, slices.Min(m.Ozone), slices.Max(m.Ozone)))
	}
}

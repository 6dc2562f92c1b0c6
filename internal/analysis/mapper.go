package analysis

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

// mapper takes the selected model to the map's mesh, and adds what the data bear out.
type mapper struct {
	pilot        *pilot
	rt           Runtime
	name         string
	mesh         int
	joinObserved float64
	guide        *guide
	holdouts     [folds]*holdout // each made when it is first needed
}

func newMapper(p *pilot, name string, mesh int, rt Runtime) *mapper {
	return &mapper{pilot: p, rt: rt, name: name, mesh: mesh, joinObserved: joinObserved(p.sample.obs, mesh)}
}

// mapTolerance is the gain in log-likelihood at which a map model's fit stops. It is a small
// part of what its dozens of coefficients would gain on pure noise, and does not show in a map.
const mapTolerance = 3

// draftMesh is where the map model's terms are chosen and roughly fitted, at a quarter of the cost.
func draftMesh(ladderMesh, mapMesh int) int {
	if mapMesh < 3*ladderMesh/2 {
		return mapMesh
	}
	return max(ladderMesh, 6*mapMesh/10)
}

// develop returns the map model that grows from the selected one.
func (m *mapper) develop(ctx context.Context, selected *spde.Result, s Settings) (Model, error) {
	var extras [][]string
	if s.VaryingNoise {
		extras = append(extras, []string{fieldNoiseByLatitude})
	}
	if s.Adaptive {
		extras = append(extras, []string{fieldForcingByLatitude}, []string{fieldJoinStretch, fieldJoinForcing, fieldJoinNoise})
	}
	draft := draftMesh(s.Mesh, m.mesh)
	data, err := m.pilot.sample.data(draft)
	if err != nil {
		return Model{}, err
	}
	m.rt.report("refining the model", 0, 3)
	full := designOf(selected.Model.Terms()).with(slices.Concat(extras...)...)
	best, err := m.fit(ctx, data, draft, full, m.tamed(full, selected.Parameters))
	if err != nil {
		return Model{}, err
	}
	for _, fields := range extras {
		if best, err = m.review(ctx, data, draft, best, fields, s); err != nil {
			return Model{}, err
		}
	}
	m.rt.report("refining the model", 1, 3)
	if s.Adaptive && m.canHoldOut() {
		if best, err = m.tryGuide(ctx, data, draft, best); err != nil {
			return Model{}, err
		}
	}
	if done, err := meshOf(draft); err == nil && draft != m.mesh {
		done.space.Trim() // make room for the map's mesh
	}
	m.rt.report("refining the model", 2, 3)
	defer m.rt.report("refining the model", 3, 3)
	return m.finish(ctx, designOf(best.Model.Terms()), best.Parameters, s.Adaptive)
}

// fit estimates a design. Terms that start does not have start from their prior mean.
func (m *mapper) fit(ctx context.Context, data *spde.Data, mesh int, d design, start spde.Parameters) (*spde.Result, error) {
	model := d.model(m.name, mesh, m.guide)
	model.Prior, start = map[spde.Term]spde.Normal{}, model.Restrict(start)
	for _, term := range model.Terms() {
		if prior, ok := m.prior(d, term); ok {
			model.Prior[term] = prior
			if _, known := start[term]; !known {
				start[term] = prior.Mean
			}
		}
	}
	return spde.Fit(ctx, data, model, spde.FitOptions{Start: start, Tolerance: mapTolerance, MaxSteps: 60, KeepSigns: true, Threads: m.rt.Threads})
}

// review drops some fields from a fit if the criterion prefers the model without them.
func (m *mapper) review(ctx context.Context, data *spde.Data, mesh int, full *spde.Result, fields []string, s Settings) (*spde.Result, error) {
	// The fit without them is spared where the curvature shows that it would lose by far.
	const byFar = 2
	loss, terms := lossWithout(full, fields)
	if 2*loss > byFar*float64(terms)*s.penalty(full.Observations) {
		return full, nil
	}
	reduced, err := m.fit(ctx, data, mesh, designOf(full.Model.Terms()).without(fields...), full.Parameters)
	if err != nil || s.score(reduced) <= s.score(full) {
		return reduced, err
	}
	return full, nil
}

// lossWithout estimates the log-likelihood lost if some fields' terms were zero (Wald), and counts them.
func lossWithout(r *spde.Result, fields []string) (loss float64, terms int) {
	var indexes []int
	var values []float64
	for j, term := range r.Model.Terms() {
		if slices.Contains(fields, term.Field) {
			indexes, values = append(indexes, j), append(values, r.Parameters[term])
		}
	}
	var whole, part mat.Cholesky
	var covariance, block mat.SymDense
	var weighted mat.VecDense
	if !whole.Factorize(r.Information) || whole.InverseTo(&covariance) != nil {
		return 0, len(indexes)
	}
	block.SubsetSym(&covariance, indexes)
	estimate := mat.NewVecDense(len(values), values)
	if !part.Factorize(&block) || part.SolveVecTo(&weighted, estimate) != nil {
		return 0, len(indexes)
	}
	return mat.Dot(estimate, &weighted) / 2, len(indexes)
}

// canHoldOut reports whether the day is large and wide enough for a trial on part of it.
func (m *mapper) canHoldOut() bool {
	const minCoverage = 0.1
	return m.pilot.data.Len() >= minHoldout && Coverage(m.pilot.sample.obs) >= minCoverage
}

func (m *mapper) holdout(ctx context.Context, fold int) (_ *holdout, err error) {
	if m.holdouts[fold] == nil {
		m.holdouts[fold], err = newHoldout(ctx, m.pilot, fold, m.rt.Threads)
	}
	return m.holdouts[fold], err
}

// tryGuide adds the guide's terms if they predict held-out observations better. The criterion
// cannot judge them, as they are made from the data.
func (m *mapper) tryGuide(ctx context.Context, data *spde.Data, mesh int, plain *spde.Result) (*spde.Result, error) {
	m.guide = m.pilot.guide()
	d := designOf(plain.Model.Terms()).with(fieldGuideForcing, fieldGuideStretch)
	if d.has(fieldNoiseByLatitude) {
		d = d.with(fieldGuideNoise)
	}
	guided, err := m.fit(ctx, data, mesh, d, plain.Parameters)
	if err != nil {
		return nil, err
	}
	trial, err := m.holdout(ctx, 0)
	if err != nil {
		return nil, err
	}
	without, err := trial.try(plain, mesh, m.rt.Threads)
	if err != nil {
		return nil, err
	}
	with, err := trial.try(guided, mesh, m.rt.Threads)
	if err != nil {
		return nil, err
	}
	const leastGain = 0.005 // for each observation: as much as errors smaller by half a percent
	if surprise(without)-surprise(with) > leastGain*float64(len(with)) {
		return guided, nil
	}
	m.guide = nil
	return plain, nil
}

// finish fits a design on the map's mesh, and checks its errors on held-out observations.
func (m *mapper) finish(ctx context.Context, d design, start spde.Parameters, calibrated bool) (Model, error) {
	data, err := m.pilot.sample.data(m.mesh)
	if err != nil {
		return Model{}, err
	}
	result, err := m.fit(ctx, data, m.mesh, d, start)
	if err != nil {
		return Model{}, err
	}
	model := record(result, m.mesh)
	model.Sigma = m.pilot.sample.typicalSigma(result)
	if err := model.setErrors(data, result, result.Information); err != nil && !errors.Is(err, spde.ErrSingular) {
		return Model{}, err
	}
	if !calibrated || !m.canHoldOut() {
		return model, nil
	}
	var misses []miss
	for fold := range folds {
		trial, err := m.holdout(ctx, fold)
		if err != nil {
			return Model{}, err
		}
		more, err := trial.try(result, m.mesh, m.rt.Threads)
		if err != nil {
			return Model{}, err
		}
		misses = append(misses, more...)
	}
	model.Coefficients = append(model.Coefficients, calibrate(misses).coefficients()...)
	return model, nil
}

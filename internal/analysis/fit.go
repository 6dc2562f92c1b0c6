package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

// FitDay leaves out gross outliers, climbs the ladder, selects a model, and refits it on the map's mesh.
func FitDay(ctx context.Context, obs []Observation, s Settings, rt Runtime) (*Fit, error) {
	if err := errors.Join(s.Validate(), CheckObservations(obs)); err != nil {
		return nil, err
	}
	fit := &Fit{Observations: len(obs), StatedErrors: s.StatedErrors, ErrorFloor: s.ErrorFloor}
	if err := fit.estimate(ctx, obs, s, rt); err != nil {
		return nil, explain(err)
	}
	fit.Warnings = fit.warnings()
	return fit, nil
}

func (f *Fit) estimate(ctx context.Context, obs []Observation, s Settings, rt Runtime) error {
	p, err := newPilot(ctx, f.sample(obs), s.Mesh, rt.Threads)
	if err != nil {
		return err
	}
	if s.OutlierThreshold > 0 {
		if err := p.screen(ctx, s.OutlierThreshold, rt.Threads); err != nil {
			return err
		}
		f.Outliers = p.sample.outliers
	}
	mesh := s.MapMesh
	if mesh == 0 {
		mesh = mapMeshFor(obs, s.Mesh)
	}
	rungs, err := spde.Rungs(s.Models...)
	if err != nil {
		return err
	}
	var preparing sync.WaitGroup
	defer preparing.Wait()
	if rt.Threads != 1 {
		preparing.Go(func() { prepare(rungs[len(rungs)-1].Model(), draftMesh(s.Mesh, mesh), mesh) })
	}
	selected, err := f.climb(ctx, p.data, rungs, s, rt)
	if err != nil || mesh == s.Mesh && !s.VaryingNoise && !s.Adaptive {
		return err
	}
	m := newMapper(p, f.Selected, mesh, rt)
	f.MapModel, err = m.develop(ctx, selected, s)
	if m.guide != nil {
		f.Guide = m.guide.values
	}
	return err
}

// climb fits the ladder, and makes the model that the criterion selects the map model for now.
func (f *Fit) climb(ctx context.Context, data *spde.Data, rungs []spde.Rung, s Settings, rt Runtime) (*spde.Result, error) {
	done := 0
	results, err := spde.Climb(ctx, data, rungs, spde.ClimbOptions{Threads: rt.Threads, Fitted: func(*spde.Result) {
		done++
		rt.report("fitting models", done, len(rungs))
	}})
	if err != nil {
		return nil, err
	}
	for _, result := range results {
		f.Models = append(f.Models, record(result, s.Mesh))
	}
	selected := slices.MinFunc(results, func(a, b *spde.Result) int { return cmp.Compare(s.score(a), s.score(b)) })
	model := &f.Models[slices.Index(results, selected)]
	information, err := spde.ObservedInformation(ctx, data, selected, rt.Threads)
	if err == nil {
		err = model.setErrors(data, selected, information)
	}
	// At the edge of what can be computed there is no Hessian, but the fit itself stands.
	if err != nil && !errors.Is(err, spde.ErrSingular) {
		return nil, err
	}
	f.Selected, f.MapModel = model.Name, *model
	return selected, nil
}

func (f *Fit) warnings() (warnings []string) {
	const manyOutliers = 0.01
	for _, m := range f.Models {
		if !m.Converged {
			warnings = append(warnings, fmt.Sprintf("the fit of model %s did not converge in %d steps", m.Name, m.Steps))
		}
	}
	if m := f.MapModel; !m.Converged {
		warnings = append(warnings, fmt.Sprintf("the map rests on a fit that did not converge (%s on mesh %d)", m.Name, m.Mesh))
	}
	if n := len(f.Outliers); float64(n) > manyOutliers*float64(f.Observations) {
		warnings = append(warnings, fmt.Sprintf("%d of %d observations were left out as outliers", n, f.Observations))
	}
	return warnings
}

// explain marks numerical failure as final: the same observations would fail again.
func explain(err error) error {
	if errors.Is(err, spde.ErrSingular) {
		return fmt.Errorf("%w: %w", ErrUnfittable, err)
	}
	return err
}

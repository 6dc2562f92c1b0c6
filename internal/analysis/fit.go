package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

// FitDay climbs the ladder, selects a model, and refits it on the map's mesh.
func FitDay(ctx context.Context, obs []Observation, s Settings, rt Runtime) (*Fit, error) {
	if err := errors.Join(s.Validate(), CheckObservations(obs)); err != nil {
		return nil, err
	}
	fit := &Fit{Observations: len(obs), StatedErrors: s.StatedErrors, ErrorFloor: s.ErrorFloor}
	data, err := fit.sample(obs).data(s.Mesh)
	if err != nil {
		return nil, err
	}
	rungs, _ := spde.Rungs(s.Models...)
	done := 0
	results, err := spde.Climb(ctx, data, rungs, spde.ClimbOptions{Threads: rt.Threads, Fitted: func(*spde.Result) {
		done++
		rt.report("fitting models", done, len(rungs))
	}})
	if err != nil {
		return nil, explain(err)
	}
	for _, result := range results {
		fit.Models = append(fit.Models, record(result, s.Mesh))
	}
	best := slices.MinFunc(results, func(a, b *spde.Result) int { return cmp.Compare(s.score(a), s.score(b)) })
	fit.Selected, fit.MapModel = best.Model.Name, record(best, s.Mesh)
	if mesh := cmp.Or(s.MapMesh, s.Mesh); mesh != s.Mesh {
		fit.MapModel.Mesh = mesh
		return Refit(ctx, obs, fit, "", rt)
	}
	return fit, nil
}

// Refit estimates a fit's map model, or the ladder model of the given name, again on other
// observations, with no new selection. The result's MapModel is that model.
func Refit(ctx context.Context, obs []Observation, fit *Fit, name string, rt Runtime) (*Fit, error) {
	if err := CheckObservations(obs); err != nil {
		return nil, err
	}
	refit := *fit
	refit.Observations, refit.Outliers = len(obs), nil
	if name != "" {
		rungs, err := spde.Rungs(name)
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(fit.Models, func(m Model) bool { return len(rungs) == 1 && m.Name == rungs[0].Name })
		if i < 0 {
			return nil, fmt.Errorf("model %s is not among the day's fits", name)
		}
		refit.MapModel = fit.Models[i]
	}
	model, start, err := refit.MapModel.restore(refit.Guide)
	if err != nil {
		return nil, err
	}
	data, err := refit.sample(obs).data(refit.MapModel.Mesh)
	if err != nil {
		return nil, err
	}
	result, err := spde.Fit(ctx, data, model, spde.FitOptions{Start: start, KeepSigns: true, Tolerance: 0.5, Threads: rt.Threads})
	if err != nil {
		return nil, explain(err)
	}
	refit.MapModel = record(result, refit.MapModel.Mesh)
	return &refit, nil
}

// explain marks numerical failure as final: the same observations would fail again.
func explain(err error) error {
	if errors.Is(err, spde.ErrSingular) {
		return fmt.Errorf("%w: %w", ErrUnfittable, err)
	}
	return err
}

func record(r *spde.Result, mesh int) Model {
	m := Model{
		Name: r.Model.Name, Mesh: mesh, Parameters: r.Size(), LogLik: r.LogLikelihood, AIC: r.AIC(), BIC: r.BIC(),
		Mean: r.Mean[0], Sigma: math.Exp(r.Parameters[spde.Term{Field: spde.FieldLogSigma}]),
		Converged: r.Stop == spde.Converged, Steps: r.Steps,
	}
	for _, term := range r.Model.Terms() {
		m.Coefficients = append(m.Coefficients, Coefficient{Field: term.Field, Order: term.Order, Mode: term.Mode, Value: r.Parameters[term]})
	}
	return m
}

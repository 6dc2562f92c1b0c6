package analysis

import (
	"context"
	"fmt"
	"slices"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

// Refit estimates a fit's map model, or the ladder model of the given name, again, with no new
// selection. The fit's outliers must be numbered for obs, as [Fit.Without] does. The result's
// MapModel is that model, with a guide and a calibration that come from obs alone.
func Refit(ctx context.Context, obs []Observation, fit *Fit, name string, rt Runtime) (*Fit, error) {
	if err := CheckObservations(obs); err != nil {
		return nil, err
	}
	refit := *fit
	refit.Observations = len(obs)
	if name != "" {
		model, err := fit.ladderModel(name)
		if err != nil {
			return nil, err
		}
		refit.MapModel, refit.Guide = model, nil
	}
	if err := refit.estimateAgain(ctx, obs, rt); err != nil {
		return nil, explain(err)
	}
	refit.Warnings = refit.warnings()
	return &refit, nil
}

func (f *Fit) ladderModel(name string) (Model, error) {
	rung, err := rungNamed(name)
	if err != nil {
		return Model{}, err
	}
	i := slices.IndexFunc(f.Models, func(m Model) bool { return m.Name == rung.Name })
	if i < 0 {
		return Model{}, fmt.Errorf("model %s is not among the day's fits", name)
	}
	return f.Models[i], nil
}

func (f *Fit) estimateAgain(ctx context.Context, obs []Observation, rt Runtime) error {
	old := f.MapModel
	model, start, err := old.restore(f.Guide)
	if err != nil {
		return err
	}
	ladderMesh, refined := old.Mesh, true
	for _, m := range f.Models {
		ladderMesh, refined = m.Mesh, refined && (m.Mesh != old.Mesh || m.LogLik != old.LogLik)
	}
	p, err := newPilot(ctx, f.sample(obs), ladderMesh, rt.Threads)
	if err != nil {
		return err
	}
	if !refined {
		result, err := spde.Fit(ctx, p.data, model, spde.FitOptions{Start: start, KeepSigns: true, Threads: rt.Threads})
		if err == nil {
			f.MapModel = record(result, old.Mesh)
		}
		return err
	}
	d := designOf(model.Terms())
	_, c := old.split()
	adaptive := c != calibration{} || slices.ContainsFunc([]string{fieldForcingByLatitude, fieldJoinStretch, fieldGuideForcing}, d.has)
	m := newMapper(p, old.Name, old.Mesh, rt)
	if len(f.Guide) > 0 {
		m.guide = p.guide()
		f.Guide = m.guide.values
	}
	f.MapModel, err = m.finish(ctx, d, start, adaptive)
	return err
}

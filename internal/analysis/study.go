package analysis

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

func rungNamed(name string) (spde.Rung, error) {
	rungs, err := spde.Rungs(name)
	if err != nil || len(rungs) != 1 {
		return spde.Rung{}, fmt.Errorf("unknown model %q: use one of A to M or A_axial to M_axial", name)
	}
	return rungs[0], nil
}

// checkStudied accepts the name of one of the ladder's models, or none for the selected one.
func checkStudied(name string) (err error) {
	if name != "" {
		_, err = rungNamed(name)
	}
	return err
}

// optimum is a model fitted on one mesh.
type optimum struct {
	*spde.Result
	mesh int
	data *spde.Data
}

// studied fits a model on the ladder's mesh, from its stored estimates if the fit has them.
func (f *Fit) studied(ctx context.Context, obs []Observation, name string, rt Runtime) (optimum, error) {
	rung, err := rungNamed(cmp.Or(name, f.Selected))
	if err != nil {
		return optimum{}, err
	}
	sample, mesh := f.sample(obs), f.Models[0].Mesh
	if i := slices.IndexFunc(f.Models, func(m Model) bool { return m.Name == rung.Name }); i >= 0 {
		model, start, err := f.Models[i].restore(nil)
		if err != nil {
			return optimum{}, err
		}
		return sample.optimumNear(ctx, model, start, mesh, rt)
	}

	rt.report("fitting model "+rung.Name, 0, 0)
	data, err := sample.data(mesh)
	if err != nil {
		return optimum{}, err
	}
	results, err := spde.Climb(ctx, data, []spde.Rung{rung}, spde.ClimbOptions{Threads: rt.Threads})
	if err != nil {
		return optimum{}, err
	}
	return optimum{results[0], mesh, data}, nil
}

// optimumNear keeps to the start's sign of B, so that estimates can be compared.
func (s *sample) optimumNear(ctx context.Context, model spde.Model, start spde.Parameters, mesh int, rt Runtime) (optimum, error) {
	rt.report(fmt.Sprintf("fitting model %s on mesh %d", model.Name, mesh), 0, 0)
	data, err := s.data(mesh)
	if err != nil {
		return optimum{}, err
	}
	result, err := spde.Fit(ctx, data, model, spde.FitOptions{Start: start, KeepSigns: true, Threads: rt.Threads})
	if err != nil {
		return optimum{}, fmt.Errorf("model %s on mesh %d: %w", model.Name, mesh, err)
	}
	return optimum{result, mesh, data}, nil
}

// StudiedCoefficient is a coefficient's estimate, with its standard error from the Hessian.
type StudiedCoefficient struct {
	Field        string   `json:"field"`
	Order        int      `json:"order"`
	Mode         int      `json:"mode"`
	Value        float64  `json:"value"`
	StdErr       *float64 `json:"stderr"` // nil if undetermined
	Undetermined bool     `json:"undetermined"`
}

// Name returns the coefficient's name in the form log_b(2,-1).
func (c StudiedCoefficient) Name() string {
	return spde.Term{Field: c.Field, Order: c.Order, Mode: c.Mode}.String()
}

func (o optimum) coefficients(ctx context.Context, rt Runtime) ([]StudiedCoefficient, *spde.Uncertainty, error) {
	rt.report("computing the Hessian", 0, 0)
	information, err := spde.ObservedInformation(ctx, o.data, o.Result, rt.Threads)
	if err != nil {
		return nil, nil, err
	}
	u, err := spde.NewUncertainty(o.data, o.Result, information)
	if err != nil {
		return nil, nil, err
	}
	var coefficients []StudiedCoefficient
	for j, term := range o.Model.Terms() {
		c := StudiedCoefficient{Field: term.Field, Order: term.Order, Mode: term.Mode, Value: o.Parameters[term], Undetermined: u.Undetermined[j]}
		if !c.Undetermined {
			c.StdErr = &u.StdErr[j]
		}
		coefficients = append(coefficients, c)
	}
	return coefficients, u, nil
}

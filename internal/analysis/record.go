package analysis

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

// record returns a result in the form that is stored.
func record(r *spde.Result, mesh int) Model {
	m := Model{
		Name: r.Model.Name, Mesh: mesh, Parameters: r.Size(), LogLik: r.LogLikelihood, AIC: r.AIC(), BIC: r.BIC(),
		Mean: r.Mean[0], Sigma: math.Exp(r.Parameters[sigmaTerm]), Converged: r.Stop == spde.Converged, Steps: r.Steps,
	}
	for _, term := range r.Model.Terms() {
		m.Coefficients = append(m.Coefficients, Coefficient{Field: term.Field, Order: term.Order, Mode: term.Mode, Value: r.Parameters[term]})
	}
	return m
}

// setErrors gives the recorded coefficients the standard errors that an information matrix implies.
func (m *Model) setErrors(data *spde.Data, r *spde.Result, information mat.Symmetric) error {
	u, err := spde.NewUncertainty(data, r, information)
	if err != nil {
		return err
	}
	for j, undetermined := range u.Undetermined {
		c := &m.Coefficients[j]
		c.Undetermined = undetermined
		if _, fixed := guideCoefficients[c.Field]; !fixed && !undetermined {
			c.StdErr = u.StdErr[j]
		}
	}
	return nil
}

// split returns a recorded model's parameters, and the calibration of its errors.
func (m Model) split() (parameters spde.Parameters, c calibration) {
	parameters = spde.Parameters{}
	for _, k := range m.Coefficients {
		if !c.take(k) {
			parameters[spde.Term{Field: k.Field, Order: k.Order, Mode: k.Mode}] = k.Value
		}
	}
	return parameters, c
}

// restore returns the model that m records, and its parameters.
func (m Model) restore(guideValues []float32) (spde.Model, spde.Parameters, error) {
	const maxOrder = 32
	parameters, _ := m.split()
	d := designOf(slices.Collect(maps.Keys(parameters)))
	g, err := restoreGuide(guideValues)
	if err != nil {
		return spde.Model{}, nil, err
	}
	unknown := fmt.Errorf("the coefficients of model %s are not those of a model that this version knows", m.Name)
	for field, e := range d {
		if _, guided := guideCoefficients[field]; guided && g == nil || e.order > maxOrder {
			return spde.Model{}, nil, unknown
		}
	}
	model := d.model(m.Name, m.Mesh, g)
	if len(model.Terms()) != len(parameters) || len(model.Restrict(parameters)) != len(parameters) {
		return spde.Model{}, nil, unknown
	}
	return model, parameters, nil
}

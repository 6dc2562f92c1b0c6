package analysis

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

// extent is the highest order and mode of a field's harmonics.
type extent struct{ order, mode int }

// design says which fields a model has, and how far each is expanded. A stored model's
// coefficients are enough to recover it.
type design map[string]extent

func designOf(terms []spde.Term) design {
	d := design{}
	for _, term := range terms {
		e := d[term.Field]
		d[term.Field] = extent{max(e.order, term.Order), max(e.mode, term.Mode)}
	}
	return d
}

func (d design) scalar(field string) spde.Basis[float64] {
	e, ok := d[field]
	if !ok {
		return spde.Basis[float64]{}
	}
	return spde.Harmonics(field, e.order, e.mode)
}

func (d design) model(name string) spde.Model {
	vector := d[spde.FieldB+"1"]
	return spde.Model{
		Name:      name,
		Smoothers: []spde.Smoother{{Alpha: 2, LogKappa2: d.scalar(spde.FieldLogKappa2)}},
		Shapers:   []spde.Shaper{{LogB: d.scalar(spde.FieldLogB), B: spde.VectorHarmonics(spde.FieldB, vector.order, vector.mode)}},
		LogSigma:  spde.Constant(spde.FieldLogSigma, 1.0),
		Mean:      spde.Constant(spde.FieldMean, 1.0),
	}
}

// restore returns the model that m records, and its parameters.
func (m Model) restore(_ []float32) (spde.Model, spde.Parameters, error) {
	terms, parameters := make([]spde.Term, len(m.Coefficients)), spde.Parameters{}
	for i, c := range m.Coefficients {
		terms[i] = spde.Term{Field: c.Field, Order: c.Order, Mode: c.Mode}
		parameters[terms[i]] = c.Value
	}
	model := designOf(terms).model(m.Name)
	if len(model.Terms()) != len(terms) || len(model.Restrict(parameters)) != len(terms) {
		return spde.Model{}, nil, fmt.Errorf("the coefficients of model %s are not those of a model that this version knows", m.Name)
	}
	return model, parameters, nil
}

// LocalField is the map model's parameters at one place.
type LocalField struct {
	Kappa  float64 // per Earth radius
	Scale  float64 // b
	Vector float64 // |B|
	Sigma  float64 // noise standard deviation, DU
}

// LocalFields evaluates the map model's parameters at the given places.
func (f *Fit) LocalFields(lon, lat []float64) ([]LocalField, error) {
	model, parameters, err := f.MapModel.restore(f.Guide)
	if err != nil {
		return nil, err
	}
	logKappa2, logSigma := sumOf(model.Smoothers[0].LogKappa2, parameters), sumOf(model.LogSigma, parameters)
	logB, vector := sumOf(model.Shapers[0].LogB, parameters), model.Shapers[0].B
	fields, vectors := make([]LocalField, len(lon)), make([]r3.Vec, len(vector.Terms))
	for i, p := range points(lon, lat) {
		var b r3.Vec
		if len(vectors) > 0 {
			vector.At(vectors, p)
		}
		for j, term := range vector.Terms {
			b = r3.Add(b, r3.Scale(parameters[term], vectors[j]))
		}
		fields[i] = LocalField{math.Exp(logKappa2(p) / 2), math.Exp(logB(p)), r3.Norm(b), math.Exp(logSigma(p))}
	}
	return fields, nil
}

// sumOf returns the field that a basis makes with the given parameters.
func sumOf(basis spde.Basis[float64], parameters spde.Parameters) func(r3.Vec) float64 {
	values := make([]float64, len(basis.Terms))
	return func(p r3.Vec) (sum float64) {
		if len(values) > 0 {
			basis.At(values, p)
		}
		for j, term := range basis.Terms {
			sum += parameters[term] * values[j]
		}
		return sum
	}
}

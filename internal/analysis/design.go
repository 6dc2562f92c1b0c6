package analysis

import (
	"maps"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

// The fields that a map model may have beyond a ladder model's. Their names are stored.
const (
	fieldNoiseByLatitude   = "log_sigma_lat"
	fieldForcingByLatitude = "log_forcing_lat"
	fieldJoinStretch       = "join_stretch"
	fieldJoinForcing       = "join_forcing"
	fieldGuideNoise        = "guide_log_sigma"
	fieldGuideForcing      = "guide_log_forcing"
	fieldGuideStretch      = "guide_stretch"
)

// extent is the highest order and mode of a field's harmonics.
type extent struct{ order, mode int }

// design says which fields a model has, and how far those of the ladder are expanded.
// A model's terms are enough to recover it.
type design map[string]extent

func designOf(terms []spde.Term) design {
	d := design{}
	for _, term := range terms {
		e := d[term.Field]
		d[term.Field] = extent{max(e.order, term.Order), max(e.mode, term.Mode)}
	}
	return d
}

func (d design) has(field string) bool {
	_, ok := d[field]
	return ok
}

func (d design) with(fields ...string) design {
	d = maps.Clone(d)
	for _, field := range fields {
		d[field] = extent{}
	}
	return d
}

func (d design) without(fields ...string) design {
	d = maps.Clone(d)
	for _, field := range fields {
		delete(d, field)
	}
	return d
}

// model builds the design for a mesh. g may be nil if no field follows the guide.
func (d design) model(name string, mesh int, g *guide) spde.Model {
	kappa, scale, vector := d[spde.FieldLogKappa2], d[spde.FieldLogB], d[spde.FieldB+"1"]
	seam := joinOn(mesh)
	return spde.Model{
		Name: name,
		Smoothers: []spde.Smoother{{
			Alpha:     2,
			LogKappa2: spde.Harmonics(spde.FieldLogKappa2, kappa.order, kappa.mode),
			Stretch:   spde.Join(optional(d, fieldJoinStretch, seam.stretch), optional(d, fieldGuideStretch, g.stretch)),
		}},
		LogForcing: spde.Join(d.byLatitude(fieldForcingByLatitude),
			optional(d, fieldJoinForcing, seam.nearness), optional(d, fieldGuideForcing, g.logRoughness)),
		Shapers: []spde.Shaper{{
			LogB: spde.Harmonics(spde.FieldLogB, scale.order, scale.mode),
			B:    spde.VectorHarmonics(spde.FieldB, vector.order, vector.mode),
		}},
		LogSigma: spde.Join(spde.Constant(spde.FieldLogSigma, 1.0),
			d.byLatitude(fieldNoiseByLatitude), optional(d, fieldGuideNoise, g.logScatter)),
		Mean: spde.Constant(spde.FieldMean, 1.0),
	}
}

// optional returns the basis of one function, if the design has its field.
func optional[T spde.Quantity](d design, field string, function func(r3.Vec) T) spde.Basis[T] {
	if !d.has(field) {
		return spde.Basis[T]{}
	}
	return spde.Basis[T]{Terms: []spde.Term{{Field: field}}, At: func(dst []T, p r3.Vec) { dst[0] = function(p) }}
}

// latitudeKnots stand 20° apart, from the south pole to the north.
const latitudeKnots = 10

// byLatitude returns a smooth bump for each knot, if the design has the field. Unlike harmonics,
// bumps do not run wild in the polar night: one that no observation touches keeps its prior.
func (d design) byLatitude(field string) spde.Basis[float64] {
	if !d.has(field) {
		return spde.Basis[float64]{}
	}
	basis := spde.Basis[float64]{At: func(dst []float64, p r3.Vec) {
		clear(dst)
		knot, share := between((math.Atan2(p.Z, math.Hypot(p.X, p.Y))/math.Pi+0.5)*(latitudeKnots-1), latitudeKnots)
		dst[knot], dst[knot+1] = 1-share, share
	}}
	for knot := range latitudeKnots {
		basis.Terms = append(basis.Terms, spde.Term{Field: field, Order: knot})
	}
	return basis
}

// between returns the knot below a position on the scale from 0 to knots−1, and the smooth
// share of the knot above.
func between(position float64, knots int) (knot int, share float64) {
	position = min(max(position, 0), float64(knots-1))
	knot = min(int(position), knots-2)
	t := position - float64(knot)
	return knot, t * t * (3 - 2*t)
}

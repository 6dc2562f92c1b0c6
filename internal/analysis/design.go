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
	fieldJoinForcing       = "join_log_forcing"
	fieldJoinNoise         = "join_log_sigma"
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
			optional(d, fieldJoinForcing, seam.widened().nearness), optional(d, fieldGuideForcing, g.logRoughness)),
		Shapers: []spde.Shaper{{
			LogB: spde.Harmonics(spde.FieldLogB, scale.order, scale.mode),
			B:    spde.VectorHarmonics(spde.FieldB, vector.order, vector.mode),
		}},
		LogSigma: spde.Join(spde.Constant(spde.FieldLogSigma, 1.0),
			d.byLatitude(fieldNoiseByLatitude), optional(d, fieldJoinNoise, seam.widened().nearness), optional(d, fieldGuideNoise, g.logScatter)),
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

// latitudeBands are 20° each, from the south pole to the north.
const latitudeBands = 9

// byLatitude returns a smooth step across each band, if the design has the field. The steps are
// zero at the equator, and their coefficients are the rises from south to north. Unlike harmonics
// they do not run wild in the polar night: a step that no observation touches stays flat.
func (d design) byLatitude(field string) spde.Basis[float64] {
	if !d.has(field) {
		return spde.Basis[float64]{}
	}
	basis := spde.Basis[float64]{At: func(dst []float64, p r3.Vec) {
		position := (math.Atan2(p.Z, math.Hypot(p.X, p.Y))/math.Pi + 0.5) * latitudeBands
		for band := range dst {
			dst[band] = smoothStep(position-float64(band)) - smoothStep(latitudeBands/2.0-float64(band))
		}
	}}
	for band := range latitudeBands {
		basis.Terms = append(basis.Terms, spde.Term{Field: field, Order: band})
	}
	return basis
}

// smoothStep rises from zero to one as t does, and is flat outside.
func smoothStep(t float64) float64 {
	t = min(max(t, 0), 1)
	return t * t * (3 - 2*t)
}

package analysis

import (
	"math"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

var (
	sigmaTerm = spde.Term{Field: spde.FieldLogSigma}
	kappaTerm = spde.Term{Field: spde.FieldLogKappa2}
	scaleTerm = spde.Term{Field: spde.FieldLogB}
)

// y00 is the constant harmonic.
var y00 = 1 / math.Sqrt(4*math.Pi)

// leeway is the prior standard deviation of the coefficients of log κ² and log b.
type leeway struct{ kappa, kappaHarmonics, zonalScale, otherScale float64 }

// leeway is narrow where the forcing's steps can do the harmonics' work. Harmonics extrapolate
// into the polar night, where a small b or a large κ would claim small errors.
// The range is held near the pilot's, because on a fine mesh the smallest scales would decide it.
func (d design) leeway() leeway {
	if d.has(fieldForcingByLatitude) {
		return leeway{kappa: 0.3, kappaHarmonics: 0.25, zonalScale: 0.03, otherScale: 0.3}
	}
	return leeway{kappa: 5, kappaHarmonics: 2, zonalScale: 1, otherScale: 1}
}

// prior returns a map model's prior on a term. Priors keep it from running wild where there are no observations.
func (m *mapper) prior(d design, term spde.Term) (prior spde.Normal, ok bool) {
	stationary, leeway := m.pilot.fit.Parameters, d.leeway()
	// With data on one side only, nothing shows the jump at the join, and the typical one stands in.
	joinSpread := 0.01 + 0.5*m.joinObserved*m.joinObserved
	switch term.Field {
	case spde.FieldLogKappa2:
		if term == kappaTerm {
			// A range of the Earth's size is hardly determined. The longest errs on the side of wide errors.
			const undetermined = 10
			kappa2 := max(math.Exp(y00*stationary[kappaTerm])-undetermined, 1)
			return spde.Normal{Mean: math.Log(kappa2) / y00, StdDev: leeway.kappa}, true
		}
		return spde.Normal{StdDev: leeway.kappaHarmonics}, true
	case spde.FieldLogB:
		if term.Mode == 0 {
			return spde.Normal{StdDev: leeway.zonalScale}, term != scaleTerm
		}
		return spde.Normal{StdDev: leeway.otherScale}, true
	case spde.FieldB + "1", spde.FieldB + "2":
		return spde.Normal{StdDev: 0.05 * math.Exp(y00*stationary[scaleTerm])}, true
	case fieldNoiseByLatitude, fieldForcingByLatitude:
		return spde.Normal{StdDev: 0.4}, true
	case fieldJoinStretch:
		return spde.Normal{Mean: typicalJoinStretch, StdDev: joinSpread}, true
	case fieldJoinNoise:
		return spde.Normal{Mean: typicalJoinNoise, StdDev: joinSpread / 2}, true
	case fieldJoinForcing:
		return spde.Normal{Mean: typicalJoinForcing, StdDev: joinSpread / 2}, true
	}
	const fixed = 1e-5
	value, ok := guideCoefficients[term.Field]
	return spde.Normal{Mean: value, StdDev: fixed}, ok
}

// tamed returns a ladder model's parameters as a start for the map model. The ladder has no priors,
// so κ², above all, can be extreme. Such a field starts again as a constant.
func (m *mapper) tamed(d design, ladder spde.Parameters) spde.Parameters {
	const extreme = 3
	wild := map[string]bool{}
	for term, value := range ladder {
		if prior, ok := m.prior(d, term); ok && math.Abs(value-prior.Mean) > extreme*prior.StdDev {
			wild[term.Field] = true
		}
	}
	start := spde.Parameters{}
	for term, value := range ladder {
		if wild[term.Field] {
			value = m.pilot.fit.Parameters[term]
			if prior, ok := m.prior(d, term); ok {
				value = prior.Mean
			}
		}
		start[term] = value
	}
	return start
}

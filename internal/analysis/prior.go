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

// prior returns a map model's prior on a term. Where there are observations these priors are
// next to nothing; where there are none they keep the model from running wild.
func (m *mapper) prior(term spde.Term) (prior spde.Normal, ok bool) {
	stationary := m.pilot.fit.Parameters
	// With data on one side only, nothing shows the jump at the join, and the typical one stands in.
	joinSpread := 0.01 + 0.5*m.joinObserved*m.joinObserved
	switch term.Field {
	case spde.FieldLogKappa2:
		if term == kappaTerm {
			return spde.Normal{Mean: max(stationary[kappaTerm], 0), StdDev: 1.5 / y00}, true
		}
		return spde.Normal{StdDev: 2}, true
	case spde.FieldLogB:
		return spde.Normal{StdDev: 1}, term != scaleTerm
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
// so κ², above all, can be extreme. Such a field starts again from the pilot's constant.
func (m *mapper) tamed(ladder spde.Parameters) spde.Parameters {
	const extreme = 3
	wild := map[string]bool{}
	for term, value := range ladder {
		if prior, ok := m.prior(term); ok && math.Abs(value-prior.Mean) > extreme*prior.StdDev {
			wild[term.Field] = true
		}
	}
	start := spde.Parameters{}
	for term, value := range ladder {
		if wild[term.Field] {
			value = m.pilot.fit.Parameters[term]
		}
		start[term] = value
	}
	return start
}

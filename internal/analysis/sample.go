package analysis

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ozonemap/ozonemap/pkg/spde"
	"github.com/ozonemap/ozonemap/pkg/sphere"
)

// sample is a day's observations as the likelihood sees them: weighted, and without outliers.
type sample struct {
	obs          []Observation
	typicalError float64          // the median stated error, which has weight one; 0 if all weights are one
	errorFloor   float64          // as a share of typicalError
	outliers     []int32          // ascending
	hidden       func(i int) bool // if set, names more observations to leave out
}

// sample returns the observations as the fit uses them.
func (f *Fit) sample(obs []Observation) *sample {
	s := &sample{obs: obs, errorFloor: f.ErrorFloor, outliers: f.Outliers}
	if f.StatedErrors {
		s.typicalError = s.median(func(o Observation) (float64, bool) { return float64(o.Error), o.Error > 0 })
	}
	return s
}

func (o Observation) point() r3.Vec { return sphere.Point(float64(o.Lon), float64(o.Lat)) }

// relativeError is an observation's noise as a multiple of the typical one's.
func (s *sample) relativeError(o Observation) float64 {
	if s.typicalError == 0 || o.Error <= 0 {
		return 1
	}
	return max(float64(o.Error)/s.typicalError, s.errorFloor)
}

// used yields the observations that count, with their indexes.
func (s *sample) used() iter.Seq2[int, Observation] {
	return func(yield func(int, Observation) bool) {
		outliers := s.outliers
		for i, o := range s.obs {
			if len(outliers) > 0 && int(outliers[0]) == i {
				outliers = outliers[1:]
			} else if (s.hidden == nil || !s.hidden(i)) && !yield(i, o) {
				return
			}
		}
	}
}

// data reduces the sample to sufficient statistics on a mesh.
func (s *sample) data(frequency int) (*spde.Data, error) {
	m, err := meshOf(frequency)
	if err != nil {
		return nil, err
	}
	data := spde.NewData(m.space)
	for _, o := range s.used() {
		e := s.relativeError(o)
		if err := data.Add(o.point(), float64(o.Ozone), 1/(e*e)); err != nil {
			return nil, err
		}
	}
	return data, nil
}

// typicalSigma returns the median over the observations of a model's noise standard deviation.
func (s *sample) typicalSigma(r *spde.Result) float64 {
	logSigma := sumOf(r.Model.LogSigma, r.Parameters)
	return math.Exp(s.median(func(o Observation) (float64, bool) { return logSigma(o.point()), true }))
}

// median returns the median of a value over evenly spread observations that have it, or 0 if none has.
func (s *sample) median(value func(Observation) (float64, bool)) float64 {
	const enough = 1 << 16 // for a median that only sets a scale
	var values []float64
	for i := 0; i < len(s.obs); i += 1 + len(s.obs)/enough {
		if v, ok := value(s.obs[i]); ok {
			values = append(values, v)
		}
	}
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[len(values)/2]
}

package analysis

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ozonemap/ozonemap/pkg/spde"
	"github.com/ozonemap/ozonemap/pkg/sphere"
)

// sample is a day's observations as the likelihood sees them: weighted, and without outliers.
type sample struct {
	obs          []Observation
	typicalError float64 // the median stated error, which has weight one; 0 if all weights are one
	errorFloor   float64 // as a share of typicalError
	outliers     []int32 // ascending
}

func newSample(obs []Observation, statedErrors bool, errorFloor float64) *sample {
	s := &sample{obs: obs, errorFloor: errorFloor}
	if !statedErrors {
		return s
	}
	const enough = 1 << 18 // for a median that only sets a scale
	var stated []float32
	for i := 0; i < len(obs); i += 1 + len(obs)/enough {
		if obs[i].Error > 0 {
			stated = append(stated, obs[i].Error)
		}
	}
	if len(stated) > 0 {
		slices.Sort(stated)
		s.typicalError = float64(stated[len(stated)/2])
	}
	return s
}

// sample returns the observations as the fit used them.
func (f *Fit) sample(obs []Observation) *sample {
	s := newSample(obs, f.StatedErrors, f.ErrorFloor)
	s.outliers = f.Outliers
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

// data reduces the sample to sufficient statistics on a mesh.
func (s *sample) data(frequency int) (*spde.Data, error) {
	space, err := spaceOf(frequency)
	if err != nil {
		return nil, err
	}
	data, outliers := spde.NewData(space), s.outliers
	for i, o := range s.obs {
		if len(outliers) > 0 && int(outliers[0]) == i {
			outliers = outliers[1:]
			continue
		}
		e := s.relativeError(o)
		if err := data.Add(o.point(), float64(o.Ozone), 1/(e*e)); err != nil {
			return nil, err
		}
	}
	return data, nil
}

package analysis

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ozonemap/ozonemap/pkg/spde"
	"github.com/ozonemap/ozonemap/pkg/sphere"
)

// Posterior is the day's field given its observations. It is safe for concurrent use.
type Posterior struct {
	field       *spde.Posterior
	calibration calibration
}

// NewPosterior kriges with a fit's map model. obs must be the observations that were fitted.
func NewPosterior(ctx context.Context, obs []Observation, fit *Fit, rt Runtime) (*Posterior, error) {
	if len(obs) != fit.Observations {
		return nil, fmt.Errorf("the fit is of %d observations, not of these %d", fit.Observations, len(obs))
	}
	model, parameters, err := fit.MapModel.restore(fit.Guide)
	if err != nil {
		return nil, err
	}
	data, err := fit.sample(obs).data(fit.MapModel.Mesh)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	field, err := spde.NewPosterior(data, model, parameters, rt.Threads)
	if err != nil {
		return nil, explain(err)
	}
	_, c := fit.MapModel.split()
	return &Posterior{field, c}, nil
}

// Predict returns the field at a longitude and latitude, which must be finite.
func (p *Posterior) Predict(lon, lat float64) Prediction {
	at, err := p.field.Predict(sphere.Point(lon, lat))
	if err != nil {
		return Prediction{math.NaN(), math.NaN(), math.NaN()}
	}
	onField, onNoise := p.calibration.at(lat)
	return Prediction{Ozone: at.Mean, StdErr: onField * at.StdErr, StdErrObs: math.Hypot(onField*at.StdErr, onNoise*at.Sigma)}
}

// Simulate calls each, in order, with joint conditional draws of the smooth field at the given
// places. The next member overwrites ozone.
func (p *Posterior) Simulate(ctx context.Context, lon, lat []float64, members int, seed uint64,
	each func(member int, ozone []float64) error,
) error {
	means, factors := make([]float64, len(lon)), make([]float64, len(lon))
	for i := range means {
		means[i] = p.Predict(lon[i], lat[i]).Ozone
		factors[i], _ = p.calibration.at(lat[i])
	}
	return p.field.Simulate(ctx, points(lon, lat), members, seed, func(member int, ozone []float64) error {
		for i, mean := range means {
			ozone[i] = mean + factors[i]*(ozone[i]-mean)
		}
		return each(member, ozone)
	})
}

func points(lon, lat []float64) []r3.Vec {
	points := make([]r3.Vec, len(lon))
	for i := range points {
		points[i] = sphere.Point(lon[i], lat[i])
	}
	return points
}

package analysis

import (
	"context"
	"math"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

// role is an observation's part in a holdout.
type role int

const (
	scattered role = iota // held out alone, among observations that stay
	inGap                 // held out with all others in a strip, like the gap between two swaths
	training
)

// holdout is a trial on the day's own observations, with a quarter of them hidden.
type holdout struct {
	whole, rest *sample
	fold        int
	guide       *guide // made without the hidden observations
}

// folds is the number of holdouts, which hide different strips.
const folds = 2

// minHoldout is the fewest observations from which a holdout can tell anything.
const minHoldout = 5000

func newHoldout(ctx context.Context, p *pilot, fold, threads int) (*holdout, error) {
	rest := *p.sample
	h := &holdout{whole: p.sample, rest: &rest, fold: fold}
	rest.hidden = func(i int) bool { return h.role(i) != training }
	trial := *p
	trial.sample, trial.residuals = &rest, make([]float32, len(p.residuals))
	if err := trial.update(ctx, threads); err != nil {
		return nil, err
	}
	h.guide = trial.guide()
	return h, nil
}

func (h *holdout) role(i int) role {
	// Strips take a sixth of the longitudes and are 300 to 1100 km wide. None touches the join.
	o, width := h.whole.obs[i], 5.0
	if o.Lat < -60 || o.Lat > 60 {
		width = 20
	}
	if int(math.Mod((float64(o.Lon)+540)/width, 6)) == 1+3*h.fold {
		return inGap
	}
	// Multiples of the golden ratio pick a tenth evenly, without locking on to a scan's width.
	if _, phase := math.Modf(float64(i)*math.Phi + float64(h.fold)/2); phase < 0.1 {
		return scattered
	}
	return training
}

// miss is how a prediction of a hidden observation fared.
type miss struct {
	role                 role
	lat                  float64
	error, stdErr, sigma float64
}

// try predicts the hidden observations from the rest, with parameters that were fitted to all.
func (h *holdout) try(fit *spde.Result, mesh, threads int) ([]miss, error) {
	const enough = 400_000 // observations to look at
	data, err := h.rest.data(mesh)
	if err != nil {
		return nil, err
	}
	model := designOf(fit.Model.Terms()).model(fit.Model.Name, mesh, h.guide)
	field, err := spde.NewPosterior(data, model, fit.Parameters, threads)
	if err != nil {
		return nil, err
	}
	var misses []miss
	stride := 1 + len(h.whole.obs)/enough
	for i, o := range h.whole.used() {
		if i%stride != 0 {
			continue
		}
		if role := h.role(i); role != training {
			at, _ := field.Predict(o.point()) // the point is finite
			misses = append(misses, miss{role, float64(o.Lat), float64(o.Ozone) - at.Mean, at.StdErr, at.Sigma * h.whole.relativeError(o)})
		}
	}
	return misses, nil
}

// surprise is the negative logarithm of the predictive density, to a constant. Lower is better.
// The density is Student's, so that one badly missed storm does not decide.
func surprise(misses []miss) (sum float64) {
	const freedom = 8
	for _, m := range misses {
		variance := m.stdErr*m.stdErr + m.sigma*m.sigma
		sum += (math.Log(variance) + (freedom+1)*math.Log1p(m.error*m.error/((freedom-2)*variance))) / 2
	}
	return sum
}

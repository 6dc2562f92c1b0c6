package spde

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// secants are the last few steps, with the fall in the gradient over each. The average information
// is close to the Hessian where the data say much, and the secants supply the rest.
type secants []secant

type secant struct{ step, fall []float64 }

func (s *secants) add(from, to *point, step []float64) {
	const kept = 10
	*s = append(*s, secant{step, floats.SubTo(make([]float64, len(step)), from.gradient, to.gradient)})
	*s = (*s)[max(len(*s)-kept, 0):]
}

// correct returns the information matrix after a BFGS update for each secant. Powell's damping
// keeps it positive definite where the likelihood is not concave.
func (s secants) correct(information *mat.SymDense) *mat.SymDense {
	const leastShare = 0.3
	n := information.SymmetricDim()
	curvature := mat.NewSymDense(n, nil)
	curvature.CopySym(information)
	var expectedFall mat.VecDense
	for _, pair := range s {
		step, fall := mat.NewVecDense(n, pair.step), mat.NewVecDense(n, slices.Clone(pair.fall))
		expectedFall.MulVec(curvature, step)
		expected, seen := mat.Dot(step, &expectedFall), mat.Dot(step, fall)
		if !(expected > 0) {
			continue
		}
		if least := leastShare * expected; seen < least {
			share := (expected - least) / (expected - seen)
			fall.ScaleVec(share, fall)
			fall.AddScaledVec(fall, 1-share, &expectedFall)
			seen = least
		}
		curvature.SymRankOne(curvature, -1/expected, &expectedFall)
		curvature.SymRankOne(curvature, 1/seen, fall)
	}
	return curvature
}

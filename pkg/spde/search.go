package spde

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// search climbs the log-likelihood plus log-prior by damped Newton steps on the average information.
type search struct {
	l         *Likelihood
	threads   func() int
	tolerance float64
	maxSteps  int

	steps, evaluations int
}

// point is a place that the search has been.
type point struct {
	theta, mean              []float64
	logLikelihood, objective float64
	gradient                 []float64
	information              *mat.SymDense
	stop                     Stop
}

func newSearch(l *Likelihood, options FitOptions, threads func() int) *search {
	return &search{l: l, threads: threads, tolerance: cmp.Or(options.Tolerance, 0.01), maxSteps: cmp.Or(options.MaxSteps, 200)}
}

func (s *search) evaluate(theta []float64) (*point, error) {
	s.evaluations++
	s.l.setThreads(s.threads())
	value, err := s.l.Value(theta)
	if err != nil {
		return nil, err
	}
	p := &point{theta: theta, mean: slices.Clone(s.l.mean.beta), logLikelihood: value, objective: value}
	for j, term := range s.l.terms {
		if prior, ok := s.l.model.Prior[term]; ok {
			z := (theta[j] - prior.Mean) / prior.StdDev
			p.objective -= z * z / 2
		}
	}
	return p, nil
}

// differentiate completes p, which must be the point last evaluated.
func (s *search) differentiate(p *point) {
	s.steps++
	p.gradient, p.information = make([]float64, len(p.theta)), mat.NewSymDense(len(p.theta), nil)
	s.l.Derivatives(p.gradient, p.information)
	for j, term := range s.l.terms {
		if prior, ok := s.l.model.Prior[term]; ok {
			precision := 1 / (prior.StdDev * prior.StdDev)
			p.gradient[j] -= precision * (p.theta[j] - prior.Mean)
			p.information.SetSym(j, j, p.information.At(j, j)+precision)
		}
	}
}

func (s *search) metric() []float64 {
	d := make([]float64, len(s.l.terms))
	for _, f := range s.l.fields {
		for r := range f.values {
			for j, v := range f.row(r) {
				d[f.first+j] += v * v / float64(len(f.values))
			}
		}
	}
	for _, h := range s.l.h.links {
		if h.vector != nil {
			b := math.Exp(floats.Sum(h.logB.values) / float64(len(h.b)))
			floats.Scale(3/(b*b*0.04*0.04), h.vector.own(d))
		}
	}
	for _, k := range s.l.q.distinct {
		if k, ok := k.(*smoothing); ok {
			floats.Scale(0.01, k.logKappa2.own(d))
		}
	}
	return d
}

type secant struct{ step, change []float64 }

func corrected(information *mat.SymDense, history []secant) *mat.SymDense {
	n := information.SymmetricDim()
	h := mat.NewSymDense(n, nil)
	h.CopySym(information)
	var hs mat.VecDense
	for _, pair := range history {
		step, change := mat.NewVecDense(n, pair.step), mat.NewVecDense(n, slices.Clone(pair.change))
		hs.MulVec(h, step)
		assumed, seen := mat.Dot(step, &hs), mat.Dot(step, change)
		if assumed <= 0 {
			continue
		}
		if least := 0.2 * assumed; seen < least {
			share := (assumed - least) / (assumed - seen)
			change.ScaleVec(share, change)
			change.AddScaledVec(change, 1-share, &hs)
			seen = least
		}
		h.SymRankOne(h, -1/assumed, &hs)
		h.SymRankOne(h, 1/seen, change)
	}
	return h
}

func damped(h *mat.SymDense, gradient, metric []float64, damping float64) (step []float64, gain, length float64, ok bool) {
	n := len(gradient)
	m := mat.NewSymDense(n, nil)
	g := mat.NewVecDense(n, nil)
	for j := range n {
		g.SetVec(j, gradient[j]/math.Sqrt(metric[j]))
		for k := j; k < n; k++ {
			m.SetSym(j, k, h.At(j, k)/math.Sqrt(metric[j]*metric[k]))
		}
		m.SetSym(j, j, m.At(j, j)+damping)
	}
	var c mat.Cholesky
	if !c.Factorize(m) {
		return nil, 0, 0, false
	}
	step = make([]float64, n)
	v := mat.NewVecDense(n, step)
	_ = c.SolveVecTo(v, g)
	length = floats.Norm(step, 2)
	gain = (mat.Dot(v, g) + damping*length*length) / 2
	for j := range step {
		step[j] /= math.Sqrt(metric[j])
	}
	return step, gain, length, true
}

func (s *search) ascend(ctx context.Context, p *point, rival float64) (*point, error) {
	var history []secant
	radius := 0.5
	s.differentiate(p)
	metric := s.metric()
	for steps := 0; ; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		h := corrected(p.information, history)
		var step []float64
		var gain, length, most float64
		damping := 0.001
		for ; ; damping *= 2 {
			var ok bool
			step, gain, length, ok = damped(h, p.gradient, metric, damping)
			most = max(most, gain)
			if ok && length <= radius {
				break
			}
		}
		if gain < s.tolerance || p.objective+3*most+1 < rival {
			return p, nil
		}
		if steps >= s.maxSteps {
			p.stop = StepLimit
			return p, nil
		}
		floats.Add(step, p.theta)
		next, err := s.evaluate(step)
		ratio := -1.0
		if err == nil {
			ratio = (next.objective - p.objective) / gain
		}
		switch {
		case ratio < 0.25:
			radius = length / 3
		case ratio > 0.7:
			radius = max(radius, 2*length)
		}
		if ratio <= 0 {
			continue
		}
		steps++
		s.differentiate(next)
		pair := secant{make([]float64, len(step)), make([]float64, len(step))}
		floats.SubTo(pair.step, next.theta, p.theta)
		floats.SubTo(pair.change, p.gradient, next.gradient)
		history = append(history, pair)
		if len(history) > 6 {
			history = history[1:]
		}
		p = next
	}
}

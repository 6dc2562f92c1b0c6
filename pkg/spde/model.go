package spde

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Model is a nested SPDE model with its coefficients left open. No two of its bases may share a term.
type Model struct {
	Name string
	// Smoothers make Z₀ from white noise; the first is the first to act on Z₀.
	Smoothers []Smoother
	// LogForcing is the logarithm of the white noise's amplitude. It sets how rough the field is
	// locally and, unlike b, leaves the large scales unmarked.
	LogForcing Basis[float64]
	// Shapers make Z from Z₀, in order. With none, Z is Z₀.
	Shapers []Shaper
	// LogSigma is the logarithm of the noise's standard deviation, taken as constant on each triangle.
	LogSigma Basis[float64]
	// Mean holds the regressors, interpolated between the nodes. Without MeanPrior their
	// coefficients take their generalised least squares values; with it they are integrated out.
	Mean      Basis[float64]
	MeanPrior *MeanPrior
	// Prior gives some of the other coefficients independent normal priors; the rest have flat ones.
	Prior map[Term]Normal
}

// Smoother is the operator (κ² − ∇·D∇)^(Alpha/2), where D is the identity unless Stretch has terms.
// If a model has several of odd Alpha they must commute: constant κ² and no Stretch. That shows
// only on a space, so Validate does not check it, but everything that takes a space does.
type Smoother struct {
	Alpha     int
	LogKappa2 Basis[float64]
	Stretch   Basis[Axis]
}

// Shaper is the operator b + B·∇.
type Shaper struct {
	LogB Basis[float64]
	B    Basis[r3.Vec]
}

// MeanPrior is a normal prior on the regression coefficients, in the order of their terms.
type MeanPrior struct {
	Mean      []float64
	Precision mat.Symmetric
}

// Normal is a normal distribution.
type Normal struct{ Mean, StdDev float64 }

// Terms lists the coefficients, but for the mean's, in the order of gradients and information matrices.
func (m Model) Terms() []Term {
	terms := slices.Clone(m.LogSigma.Terms) // first, as the information matrix's assembly requires
	for _, s := range m.Smoothers {
		terms = slices.Concat(terms, s.LogKappa2.Terms, s.Stretch.Terms)
	}
	terms = append(terms, m.LogForcing.Terms...)
	for _, s := range m.Shapers {
		terms = slices.Concat(terms, s.LogB.Terms, s.B.Terms)
	}
	return terms
}

// Validate returns an error that wraps [ErrInvalidModel] if the model is not well formed.
func (m Model) Validate() error {
	for _, check := range []func() error{m.checkOrder, m.checkTerms, m.checkPriors} {
		if err := check(); err != nil {
			return fmt.Errorf("%w: %w", ErrInvalidModel, err)
		}
	}
	return nil
}

func (m Model) checkOrder() error {
	for i, s := range m.Smoothers {
		if s.Alpha < 1 {
			return fmt.Errorf("smoother %d has α = %d, which is not positive", i, s.Alpha)
		}
	}
	alpha, derivatives := m.alpha(), m.derivatives()
	switch {
	case alpha == 0:
		return errors.New("it has no smoother")
	case derivatives > alpha:
		return fmt.Errorf("it takes %d derivatives of a field of order α = %d", derivatives, alpha)
	case m.posteriorReach() > maxReach:
		return fmt.Errorf("α = %d with %d derivatives is past the limits of %d and %d", alpha, derivatives, maxReach, maxReach/2)
	case alpha == len(m.Smoothers) && len(m.LogForcing.Terms) > 0:
		return errors.New("a forcing needs a smoother with α of 2 or more")
	}
	return nil
}

func (m Model) checkTerms() error {
	complete := m.LogSigma.complete() && m.LogForcing.complete() && m.Mean.complete()
	for _, s := range m.Smoothers {
		complete = complete && s.LogKappa2.complete() && s.Stretch.complete()
	}
	for _, s := range m.Shapers {
		complete = complete && s.LogB.complete() && s.B.complete()
	}
	if !complete {
		return errors.New("a basis has terms but no function")
	}
	seen := map[Term]bool{}
	for _, term := range append(m.Terms(), m.Mean.Terms...) {
		if seen[term] {
			return fmt.Errorf("the term %v occurs twice", term)
		}
		seen[term] = true
	}
	return nil
}

func (m Model) checkPriors() error {
	terms := m.Terms()
	for term, prior := range m.Prior {
		if !slices.Contains(terms, term) {
			return fmt.Errorf("it has a prior on %v, which is not one of its terms", term)
		}
		if !finite(prior.Mean) || !(prior.StdDev > 0) {
			return fmt.Errorf("the prior on %v has the mean %g and the standard deviation %g", term, prior.Mean, prior.StdDev)
		}
	}
	if m.MeanPrior == nil {
		return nil
	}
	n, precision := len(m.Mean.Terms), m.MeanPrior.Precision
	if n == 0 || len(m.MeanPrior.Mean) != n || precision == nil || precision.SymmetricDim() != n {
		return fmt.Errorf("the prior on the mean does not fit its %d terms", n)
	}
	if !new(mat.Cholesky).Factorize(precision) {
		return errors.New("the prior precision of the mean is not positive definite")
	}
	return nil
}

// alpha is the total order of the smoothers, and the reach of the prior precision Q.
func (m Model) alpha() (total int) {
	for _, s := range m.Smoothers {
		total += s.Alpha
	}
	return total
}

// derivatives is the number of shapers with a vector field, and the reach of their product H.
func (m Model) derivatives() (total int) {
	for _, s := range m.Shapers {
		total += min(len(s.B.Terms), 1)
	}
	return total
}

// posteriorReach is the reach of the posterior precision Q + HᵀAH.
func (m Model) posteriorReach() int { return max(m.alpha(), 2*m.derivatives()+1) }

// vector lists parameters in the order of Terms.
func (m Model) vector(parameters Parameters) ([]float64, error) {
	terms := m.Terms()
	theta := make([]float64, len(terms))
	for term, value := range parameters {
		i := slices.Index(terms, term)
		if i < 0 {
			return nil, fmt.Errorf("spde: %v is not a term of the model", term)
		}
		theta[i] = value
	}
	return theta, nil
}

// parameters is the inverse of vector.
func (m Model) parameters(theta []float64) Parameters {
	parameters := make(Parameters, len(theta))
	for i, term := range m.Terms() {
		parameters[term] = theta[i]
	}
	return parameters
}

// Restrict returns those of the parameters that are terms of the model: a start for fitting it
// from the fit of another.
func (m Model) Restrict(parameters Parameters) Parameters {
	kept := Parameters{}
	for _, term := range m.Terms() {
		if value, ok := parameters[term]; ok {
			kept[term] = value
		}
	}
	return kept
}

package spde

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/ozonemap/ozonemap/pkg/plane"
)

func wantInvalid(t *testing.T, err error, cause string) {
	t.Helper()
	if !errors.Is(err, ErrInvalidModel) || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want an invalid model for the cause %q", err, cause)
	}
}

func TestInvalidModelsAreRefusedEverywhere(t *testing.T) {
	orders := func(alphas ...int) (smoothers []Smoother) {
		for _, alpha := range alphas {
			smoothers = append(smoothers, Smoother{Alpha: alpha})
		}
		return smoothers
	}
	one, a := Constant("a", 1.0), Term{Field: "a"}
	turn := func(field string) Shaper { return Shaper{B: VectorHarmonics(field, 1, 0)} }
	space := sphereSpace(1)
	data := newSample(space, 20, rand.New(rand.NewPCG(1, 1))).data
	for cause, model := range map[string]Model{
		"no smoother":          {},
		"α = 0":                {Smoothers: orders(2, 0)},
		"α = -2":               {Smoothers: orders(-2)},
		"takes 2 derivatives":  {Smoothers: orders(1), Shapers: []Shaper{turn("u"), turn("v")}},
		"past the limits":      {Smoothers: orders(6, 4)},
		"a forcing needs":      {Smoothers: orders(1), LogForcing: one},
		"occurs twice":         {Smoothers: orders(2), LogSigma: one, Mean: one},
		"must all be station":  {Smoothers: []Smoother{{Alpha: 1}, {Alpha: 1, LogKappa2: Harmonics("k", 1, 1)}}},
		"not one of its terms": {Smoothers: orders(2), Prior: map[Term]Normal{a: {0, 1}}},
		"standard deviation 0": {Smoothers: orders(2), LogSigma: one, Prior: map[Term]Normal{a: {}}},
		"the mean NaN":         {Smoothers: orders(2), LogSigma: one, Prior: map[Term]Normal{a: {math.NaN(), 1}}},
		"terms but no func":    {Smoothers: orders(2), LogSigma: Join(Basis[float64]{Terms: []Term{{Field: "b"}}}, one)},
		"does not fit":         {Smoothers: orders(2), Mean: one, MeanPrior: &MeanPrior{[]float64{1, 2}, mat.NewSymDense(1, []float64{1})}},
		"positive definite":    {Smoothers: orders(2), Mean: one, MeanPrior: &MeanPrior{[]float64{1}, mat.NewSymDense(1, []float64{-1})}},
	} {
		_, err := NewProcess(space, model, nil)
		wantInvalid(t, err, cause)
		_, err = Fit(t.Context(), data, model, FitOptions{})
		wantInvalid(t, err, cause)
		_, err = NewPosterior(data, model, nil, 1)
		wantInvalid(t, err, cause)
	}
}

func TestInvalidStationaryModelsAreRefused(t *testing.T) {
	smoother := func(alpha int, kappa float64) Stationary {
		return Stationary{Smoothers: []StationarySmoother{{alpha, kappa}}}
	}
	for cause, s := range map[string]Stationary{
		"no smoother":         {},
		"α = 0":               smoother(0, 1),
		"κ = 0":               smoother(2, 0),
		"κ = NaN":             smoother(2, math.NaN()),
		"κ = +Inf":            smoother(2, math.Inf(1)),
		"b = 0 ":              shapedMatern(2, StationaryShaper{}),
		"b = NaN":             shapedMatern(2, StationaryShaper{math.NaN(), east}),
		"B = {+Inf 0}":        shapedMatern(2, StationaryShaper{1, r2.Vec{X: math.Inf(1)}}),
		"takes 3 derivatives": shapedMatern(1, slices.Repeat([]StationaryShaper{{1, east}}, 3)...),
	} {
		_, err := s.Spectrum()
		wantInvalid(t, err, cause)
		_, err = s.Covariance()
		wantInvalid(t, err, cause)
		_, _, err = s.Model()
		wantInvalid(t, err, cause)
	}
	for _, kappa := range []float64{1e-200, 1e-100, 1e100, 1e200} {
		if _, err := smoother(4, kappa).Covariance(); !errors.Is(err, ErrSingular) {
			t.Errorf("κ = %g gives %v", kappa, err)
		}
	}
}

func TestAFieldOfInfiniteVarianceHasASpectrumOnly(t *testing.T) {
	for _, s := range []Stationary{shapedMatern(0), shapedMatern(1, StationaryShaper{1, east})} {
		near(t, "spectrum at 0", must(s.Spectrum())(r2.Vec{}), 1/(4*math.Pi*math.Pi), 1e-15)
		_, err := s.Covariance()
		wantInvalid(t, err, "variance is infinite")
	}
}

func TestPointsOutsideAPlaneRegionAreRefused(t *testing.T) {
	space, outside := squareSpace(1, 0.5), plane.Point(1.01, 0)
	data, process := NewData(space), processOn(space, shapedMatern(1))
	must(0, data.Add(plane.Point(1, 1), 0, 1))
	posterior := must(NewPosterior(data, Model{Smoothers: []Smoother{{Alpha: 2}}}, nil, 1))
	_, predictErr := posterior.Predict(outside)
	_, meanErr := posterior.Mean().At(outside)
	_, covarianceErr := process.Covariance(outside)
	for i, err := range []error{data.Add(outside, 0, 1), predictErr, meanErr, covarianceErr} {
		if !errors.Is(err, ErrOutside) {
			t.Errorf("call %d gives %v", i, err)
		}
	}
}

func TestImpossibleSearchesAreRefused(t *testing.T) {
	data := newSample(sphereSpace(1), 20, rand.New(rand.NewPCG(1, 1))).data
	_, err := Fit(t.Context(), data, Model{Smoothers: []Smoother{{Alpha: 2}}}, FitOptions{})
	wantInvalid(t, err, "no coefficients")
	for _, options := range []FitOptions{{Tolerance: -1}, {Tolerance: math.NaN()}, {MaxSteps: -1}} {
		if _, err := Fit(t.Context(), data, Ladder()[0].Model(), options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
}

func TestAProcessThatIsNotFiniteIsRefused(t *testing.T) {
	space := sphereSpace(1)
	model := Model{
		Smoothers: []Smoother{{Alpha: 3, LogKappa2: Constant("kappa", 1.0)}}, LogForcing: Constant("forcing", 1.0),
		Shapers: []Shaper{{LogB: Constant("b", 1.0)}},
	}
	for _, term := range model.Terms() {
		for _, value := range []float64{math.NaN(), math.Inf(1)} {
			if _, err := NewProcess(space, model, Parameters{term: value}); !errors.Is(err, ErrSingular) {
				t.Errorf("%v = %g gives %v", term, value, err)
			}
			if len(space.idle) != 1 {
				t.Errorf("%v = %g leaves the space %d workspaces, want 1", term, value, len(space.idle))
			}
		}
	}
}

func TestDrawsAreRefusedOnceTheDataHaveGrown(t *testing.T) {
	s := newSample(sphereSpace(1), 20, rand.New(rand.NewPCG(1, 1)))
	posterior := must(NewPosterior(s.data, Ladder()[0].Model(), nil, 1))
	must(0, s.data.Add(s.points[0], 1000, 1))
	err := posterior.Simulate(t.Context(), s.points, 1, 1, func(int, []float64) error { return nil })
	if err == nil || !strings.Contains(err.Error(), "were added") {
		t.Errorf("got %v, want an error about the added observations", err)
	}
}

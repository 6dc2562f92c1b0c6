package spde

import (
	"maps"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ozonemap/ozonemap/pkg/plane"
)

const (
	simulatedMean  = 300
	simulatedSigma = 0.05
)

// experiment is a known model, and the places at which it is observed.
type experiment struct {
	space        *Space
	model        Model
	truth        Parameters
	place        func(*rand.Rand) r3.Vec
	observations int
}

// onSphere has a rung with κ = 4 and b = 5, and the other coefficients as given.
func onSphere(frequency int, rung string, varying Parameters) experiment {
	root := math.Sqrt(4 * math.Pi)
	truth := Parameters{
		{Field: FieldLogKappa2}: root * math.Log(16), {Field: FieldLogB}: root * math.Log(5), {Field: FieldLogSigma}: math.Log(simulatedSigma),
	}
	maps.Copy(truth, varying)
	return experiment{sphereSpace(frequency), must(Rungs(rung))[0].Model(), truth, randomPoint, 50 * frequency * frequency}
}

func inPlane(s Stationary) experiment {
	const halfWidth = 10
	model, truth, err := s.Model()
	must(0, err)
	truth[Term{Field: FieldLogSigma}] = math.Log(simulatedSigma)
	return experiment{squareSpace(halfWidth, 0.8), model, truth, func(random *rand.Rand) r3.Vec {
		return plane.Point(halfWidth*(2*random.Float64()-1), halfWidth*(2*random.Float64()-1))
	}, 5000}
}

// simulate returns noisy observations of a realisation, and the realisation without its mean.
func (e experiment) simulate(seed uint64) (*Data, Surface) {
	random, data := rand.New(rand.NewPCG(seed, 7)), NewData(e.space)
	z := must(NewProcess(e.space, e.model, e.truth)).Sample(random)
	for range e.observations {
		p := e.place(random)
		must(0, data.Add(p, simulatedMean+must(z.At(p))+simulatedSigma*random.NormFloat64(), 1))
	}
	return data, z
}

// refine fits from the truth, and so stays with its sign of B.
func (e experiment) refine(t *testing.T, data *Data) *Result {
	return must(Fit(t.Context(), data, e.model, FitOptions{Start: e.truth, KeepSigns: true, Tolerance: 1e-4, Threads: 1}))
}

func uncertaintyOf(t *testing.T, data *Data, result *Result) *Uncertainty {
	return must(NewUncertainty(data, result, must(ObservedInformation(t.Context(), data, result, 1))))
}

// checkRecovery wants every estimate within four standard errors of the truth, and those errors
// small enough to tell each coefficient that is not zero from zero.
func (e experiment) checkRecovery(t *testing.T, data *Data, result *Result) {
	t.Helper()
	isVector := func(term Term) bool { return strings.HasPrefix(term.Field, FieldB) }
	agreement := 0.0 // one field says little about the sign of B
	for term, value := range e.truth {
		if isVector(term) {
			agreement += value * result.Parameters[term]
		}
	}
	u := uncertaintyOf(t, data, result)
	for j, term := range e.model.Terms() {
		want := e.truth[term]
		if isVector(term) {
			want *= math.Copysign(1, agreement)
		}
		t.Logf("%-18v %8.3f ± %.3f, truly %.3f", term, result.Parameters[term], u.StdErr[j], want)
		near(t, term.String(), result.Parameters[term], want, 4*u.StdErr[j])
		if u.Undetermined[j] || want != 0 && u.StdErr[j] > math.Abs(want)/2 {
			t.Errorf("%v = %.3g has the standard error %.3g", term, want, u.StdErr[j])
		}
	}
	if result.Stop != Converged {
		t.Errorf("the search ended with: %v", result.Stop)
	}
}

// checkKriging wants the errors at new places to have the size that the posterior states.
func (e experiment) checkKriging(t *testing.T, data *Data, result *Result, z Surface) {
	t.Helper()
	const places = 2000
	posterior, random := must(NewPosterior(data, e.model, result.Parameters, 1)), rand.New(rand.NewPCG(3, 4))
	var squares, standardised float64
	for range places {
		p := e.place(random)
		prediction := must(posterior.Predict(p))
		miss := prediction.Mean - simulatedMean - must(z.At(p))
		squares += miss * miss / places
		standardised += miss * miss / (prediction.StdErr * prediction.StdErr) / places
	}
	near(t, "root mean square of the standardised errors", math.Sqrt(standardised), 1, 0.12)
	if math.Sqrt(squares) > simulatedSigma/2 {
		t.Errorf("kriging is off by %.3g, with noise of %g", math.Sqrt(squares), simulatedSigma)
	}
}

func TestTheLadderRecoversSimulatedParameters(t *testing.T) {
	for rung, varying := range map[string]Parameters{
		"A": nil,
		"B": {{FieldLogKappa2, 1, 1}: 4, {FieldLogB, 1, 0}: 1, {FieldLogB, 1, -1}: -0.6},
		"C": {{FieldLogB, 1, 0}: 0.8, {FieldB + "2", 1, 0}: 3, {FieldB + "1", 1, 1}: 1.5},
	} {
		t.Run(rung, func(t *testing.T) {
			e := onSphere(8, rung, varying)
			data, z := e.simulate(1)
			result := must(Climb(t.Context(), data, must(Rungs(rung)), ClimbOptions{Threads: 1}))[0]
			e.checkRecovery(t, data, result)
			e.checkKriging(t, data, result, z)
		})
	}
}

func TestFitRecoversSimulatedParametersInThePlane(t *testing.T) {
	for name, s := range map[string]Stationary{
		"alpha 2":         {[]StationarySmoother{{2, 0.6}}, []StationaryShaper{{Scale: 2}}},
		"alpha 3 with B":  {[]StationarySmoother{{3, 0.7}}, []StationaryShaper{{0.5, r2.Vec{X: 1.5, Y: -1}}}},
		"alpha 1 times 2": {[]StationarySmoother{{1, 0.3}, {2, 1.8}}, []StationaryShaper{{Scale: 8}}},
	} {
		t.Run(name, func(t *testing.T) {
			e, start := inPlane(s), Parameters{}
			for term, value := range e.truth {
				start[term] = value + 0.7 // several κ have a second optimum with their roles exchanged
			}
			data, z := e.simulate(1)
			result := must(Fit(t.Context(), data, e.model, FitOptions{Start: start, Threads: 1}))
			e.checkRecovery(t, data, result)
			e.checkKriging(t, data, result, z)
		})
	}
}

package analysis

import (
	"math"
	"math/rand/v2"
	"testing"
)

// missesWith draws errors whose field part is larger than claimed by a factor, poleward of 60° only.
func missesWith(factor float64) []miss {
	random, misses := rand.New(rand.NewPCG(1, 1)), make([]miss, 60_000)
	for i := range misses {
		m := miss{role: role(i % 2), lat: 180*random.Float64() - 90, stdErr: []float64{1, 5}[i%2], sigma: 2}
		actual := m.stdErr
		if math.Abs(m.lat) >= 60 {
			actual *= factor
		}
		m.error = math.Hypot(actual, m.sigma) * random.NormFloat64()
		misses[i] = m
	}
	return misses
}

func TestCalibrationLeavesHonestErrorsAloneAndMendsOthers(t *testing.T) {
	if c := calibrate(missesWith(1)); c != (calibration{}) {
		t.Errorf("honest errors were changed by %+v", c)
	}
	_, stored := Model{Coefficients: calibrate(missesWith(1.4)).coefficients()}.split()
	for lat, want := range map[float64]float64{-80: 1.4, 0: 1, 45: 1, 75: 1.4} {
		if onField, onNoise := stored.at(lat); math.Abs(onField/want-1) > 0.07 || math.Abs(onNoise-1) > 0.07 {
			t.Errorf("factors at %g° are %.2f and %.2f, want %g and 1", lat, onField, onNoise, want)
		}
	}
}

func TestMapMeshFollowsTheDensity(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for count, want := range map[int]int{200: 30, 14_000: 54, 45_000: 90, 170_000: 96} {
		obs := make([]Observation, count)
		for i := range obs {
			obs[i].Lon, obs[i].Lat = 360*random.Float32()-180, float32(math.Asin(2*random.Float64()-1)*180/math.Pi)
		}
		if got := mapMeshFor(obs, 30); got != want {
			t.Errorf("%d observations get mesh %d, want %d", count, got, want)
		}
	}
}

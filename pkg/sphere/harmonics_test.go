package sphere

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

func values(h *Harmonics, p r3.Vec) []float64 {
	dst := make([]float64, len(h.Indexes()))
	h.Values(dst, p)
	return dst
}

func TestHarmonicsAreOrthonormal(t *testing.T) {
	const meridians = 20
	z, weights := make([]float64, 10), make([]float64, 10)
	quad.Legendre{}.FixedLocations(z, weights, -1, 1)
	for _, h := range []*Harmonics{NewHarmonics(7, 7), NewHarmonics(8, 0), NewHarmonics(6, 2)} {
		n := len(h.Indexes())
		gram := mat.NewSymDense(n, nil)
		for i := range z {
			for j := range meridians {
				y := values(h, Point(360*float64(j)/meridians, math.Asin(z[i])/degree))
				gram.SymRankOne(gram, weights[i]*2*math.Pi/meridians, mat.NewVecDense(n, y))
			}
		}
		for i := range n {
			gram.SetSym(i, i, gram.At(i, i)-1)
		}
		if off := mat.Norm(gram, 1); off > 1e-12 {
			t.Errorf("%d harmonics are %g from orthonormal", n, off)
		}
	}
}

func TestHarmonicsFollowTheSignConvention(t *testing.T) {
	p := Point(25, 40)
	one, two := math.Sqrt(3/(4*math.Pi)), math.Sqrt(15/(4*math.Pi))
	want := []float64{math.Sqrt(1 / (4 * math.Pi)), -one * p.Y, one * p.Z, one * p.X, -two * p.X * p.Y, -two * p.Y * p.Z}
	h := NewHarmonics(2, 2)
	for i, got := range values(h, p)[:len(want)] {
		if math.Abs(got-want[i]) > 1e-14 {
			t.Errorf("Y%v = %g, want %g", h.Indexes()[i], got, want[i])
		}
	}
}

func TestGradientsMatchDifferencesAtThePolesToo(t *testing.T) {
	const step = 1e-6
	h := NewHarmonics(5, 5)
	gradients := make([]r3.Vec, len(h.Indexes()))
	for _, p := range append(randomPoints(20), r3.Vec{Z: 1}, r3.Vec{Z: -1}) {
		h.Gradients(gradients, p)
		for _, d := range []r3.Vec{{X: step}, {Y: step}, {Z: step}} {
			ahead, behind := values(h, r3.Add(p, d)), values(h, r3.Sub(p, d))
			for i, g := range gradients {
				if got, want := r3.Dot(g, d)/step, (ahead[i]-behind[i])/(2*step); math.Abs(got-want) > 1e-7 {
					t.Fatalf("Y%v at %v along %v: slope %g, want %g", h.Indexes()[i], p, d, got, want)
				}
			}
		}
	}
}

package sphere

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func randomPoints(n int) []r3.Vec {
	random := rand.New(rand.NewPCG(1, 2))
	points := make([]r3.Vec, n)
	for i := range points {
		points[i] = r3.Unit(r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
	}
	return points
}

func mustMesh(t *testing.T, frequency int) *Mesh {
	t.Helper()
	m, err := NewMesh(frequency)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestMeshIsAClosedOrientedSurface(t *testing.T) {
	for _, f := range []int{1, 2, 7, 30} {
		m := mustMesh(t, f)
		if len(m.Nodes()) != 10*f*f+2 || len(m.Triangles()) != 20*f*f {
			t.Fatalf("frequency %d: %d nodes and %d triangles", f, len(m.Nodes()), len(m.Triangles()))
		}
		edges := map[[2]int32]int{}
		for _, c := range m.Triangles() {
			if r3.Dot(m.nodes[c[0]], r3.Cross(m.nodes[c[1]], m.nodes[c[2]])) <= 0 {
				t.Fatalf("frequency %d: triangle %v runs clockwise", f, c)
			}
			for i := range 3 {
				edges[[2]int32{c[i], c[(i+1)%3]}]++
			}
		}
		for e, uses := range edges {
			if uses != 1 || edges[[2]int32{e[1], e[0]}] != 1 {
				t.Fatalf("frequency %d: edge %v is not used once each way", f, e)
			}
		}
	}
}

func TestLocateGivesWeightsThatRebuildThePoint(t *testing.T) {
	for _, f := range []int{1, 2, 9} {
		m := mustMesh(t, f)
		awkward := []r3.Vec{Point(180, 0), Point(-180, 0), Point(12, 90), Point(0, -90), Point(72, 50), Point(36, -50)}
		for _, p := range slices.Concat(randomPoints(2000), m.Nodes(), awkward) {
			triangle, weights, ok := m.Locate(r3.Scale(3, p))
			var rebuilt r3.Vec
			for c, node := range m.triangles[triangle] {
				rebuilt = r3.Add(rebuilt, r3.Scale(weights[c], m.nodes[node]))
			}
			sum := weights[0] + weights[1] + weights[2]
			if !ok || slices.Min(weights[:]) < 0 || math.Abs(sum-1) > 1e-14 || r3.Norm(r3.Sub(r3.Unit(rebuilt), p)) > 1e-14 {
				t.Fatalf("frequency %d: %v has weights %v, which give %v", f, p, weights, rebuilt)
			}
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	for _, f := range []int{0, -3, maxFrequency + 1} {
		if _, err := NewMesh(f); err == nil {
			t.Errorf("frequency %d was accepted", f)
		}
	}
	for _, p := range []r3.Vec{{}, {X: math.NaN()}, {Y: math.Inf(1)}, {Z: 1e-310}} {
		if _, _, ok := mustMesh(t, 2).Locate(p); ok {
			t.Errorf("%v was located", p)
		}
	}
}

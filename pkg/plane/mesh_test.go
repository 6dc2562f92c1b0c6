package plane

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// ring is a mesh with a hole, whose triangles grow with the radius and have both orientations.
func ring(centre r3.Vec, inner, outer float64, circles, spokes int32) (nodes []r3.Vec, triangles [][3]int32) {
	for circle := range circles {
		radius := inner * math.Pow(outer/inner, float64(circle)/float64(circles-1))
		for spoke := range spokes {
			sin, cos := math.Sincos(2 * math.Pi * float64(spoke) / float64(spokes))
			nodes = append(nodes, r3.Add(centre, Point(radius*cos, radius*sin)))
			if i, next := circle*spokes+spoke, circle*spokes+(spoke+1)%spokes; circle > 0 {
				triangles = append(triangles, [3]int32{i, next, i - spokes}, [3]int32{next, i - spokes, next - spokes})
			}
		}
	}
	return nodes, triangles
}

func checkFound(t *testing.T, m *Mesh, p r3.Vec) {
	t.Helper()
	triangle, weights, ok := m.Locate(p)
	var offset r3.Vec
	for corner, i := range m.Triangles()[triangle] {
		offset = r3.Add(offset, r3.Scale(weights[corner], r3.Sub(m.Nodes()[i], p)))
	}
	if !ok || slices.Min(weights[:]) < 0 || math.Abs(weights[0]+weights[1]+weights[2]-1) > 1e-15 || r3.Norm(offset) > 1e-9 {
		t.Fatalf("%v: found %v, with weights %v that miss by %v", p, ok, weights, offset)
	}
}

func TestRectangleIsTiledAtTheSpacing(t *testing.T) {
	m := must(NewRectangle(Point(-0.1, 2), Point(0.2, 2.25), 0.1))
	if got := len(m.Nodes()); got != 4*4 || m.Nodes()[0] != Point(-0.1, 2) || m.Nodes()[got-1] != Point(0.2, 2.25) {
		t.Errorf("the nodes are %v", m.Nodes())
	}
	area := 0.0
	for i := range m.Triangles() {
		area += twiceArea(m.corners(i)) / 2
	}
	if math.Abs(area-0.3*0.25) > 1e-15 {
		t.Errorf("the area is %g", area)
	}
	must(NewMesh(m.Nodes(), m.Triangles()))
	for _, p := range []r3.Vec{Point(0.2001, 2.1), Point(0, 1.9999), {Y: 2.1, Z: 1}, Point(math.NaN(), 2.1), Point(0, math.Inf(1))} {
		if _, _, ok := m.Locate(p); ok {
			t.Errorf("%v is taken to be inside", p)
		}
	}
}

func TestLocateOnAGradedMeshWithAHole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, centre := range []r3.Vec{{}, Point(5e5, 6e6)} { // the second as in metres on a national grid
		m := must(NewMesh(ring(centre, 1, 1e4, 40, 24)))
		for range 5000 {
			radius, angle := math.Exp(12*random.Float64()-2), 2*math.Pi*random.Float64()
			p := r3.Add(centre, Point(radius*math.Cos(angle), radius*math.Sin(angle)))
			if _, _, ok := m.Locate(p); ok && (radius < 0.99 || radius > 1e4) {
				t.Fatalf("a point at the radius %g is taken to be inside", radius)
			}
			if radius > 1 && radius < 0.99e4 {
				checkFound(t, m, p)
			}
		}
		for i := range m.Triangles() {
			a, b, c := m.corners(i)
			if twiceArea(a, b, c) <= 0 {
				t.Fatalf("triangle %d runs clockwise", i)
			}
			checkFound(t, m, a)
			if centre == (r3.Vec{}) {
				checkFound(t, m, r3.Scale(0.5, r3.Add(b, c)))
			}
		}
	}
}

func TestLocateTriesFewTriangles(t *testing.T) {
	m := must(NewMesh(ring(r3.Vec{}, 1e-3, 1e3, 100, 48)))
	for _, p := range m.Nodes() {
		tried := 0
		m.tree.find(box{p.X, p.Y, p.X, p.Y}, func(int) bool { tried++; return false })
		if tried > 40 {
			t.Fatalf("%d of %d triangles are tried at %v", tried, len(m.Triangles()), p)
		}
	}
}

func TestBadMeshesAreRefused(t *testing.T) {
	square := []r3.Vec{Point(0, 0), Point(2, 0), Point(2, 2), Point(0, 2)}
	with := func(more ...r3.Vec) []r3.Vec { return slices.Concat(square, more) }
	for _, c := range []struct {
		cause     string
		nodes     []r3.Vec
		triangles [][3]int32
	}{
		{"no triangles", square, nil},
		{"triangle 1 names node 4", square, [][3]int32{{1, 2, 3}, {1, 3, 4}}},
		{"names node -1", square, [][3]int32{{0, 1, -1}}},
		{"node 3 is in no triangle", square, [][3]int32{{0, 1, 2}}},
		{"node 4, at", with(r3.Vec{X: 3, Z: 1}), [][3]int32{{0, 2, 3}, {1, 4, 2}}},
		{"node 4, at", with(Point(math.NaN(), 0)), [][3]int32{{0, 2, 3}, {1, 4, 2}}},
		{"triangle 1 has no area", with(Point(5, 0)), [][3]int32{{0, 2, 3}, {0, 1, 4}}},
		{"triangle 1 has no area", square, [][3]int32{{0, 2, 3}, {0, 1, 1}}},
		{"0 and 2 overlap", square, [][3]int32{{0, 1, 2}, {0, 2, 3}, {2, 1, 0}}},
		{"0 and 1 overlap", square, [][3]int32{{0, 1, 2}, {0, 1, 3}}},
		{"0 and 1 overlap", with(Point(1, 3), Point(1, -1)), [][3]int32{{0, 1, 4}, {2, 3, 5}}},
		{"node 4 lies on triangle 0", with(Point(1, 1)), [][3]int32{{0, 1, 2}, {0, 4, 3}, {4, 2, 3}}},
		{"node 4 lies on triangle 0", with(Point(2, 2)), [][3]int32{{0, 1, 2}, {0, 4, 3}}},
	} {
		if _, err := NewMesh(c.nodes, c.triangles); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("got %v, want %q", err, c.cause)
		}
	}
}

func TestBadRectanglesAreRefused(t *testing.T) {
	for _, c := range []struct {
		cause        string
		lower, upper r3.Vec
		spacing      float64
	}{
		{"corners", Point(1, 0), Point(0, 1), 1},
		{"corners", Point(0, 0), Point(1, math.Inf(1)), 1},
		{"not positive", Point(0, 0), Point(1, 1), 0},
		{"not positive", Point(0, 0), Point(1, 1), math.NaN()},
		{"the limit", Point(0, 0), Point(1, 1), 1e-300},
		{"too fine", Point(1e16, 0), Point(1e16+4, 4), 0.5},
	} {
		if _, err := NewRectangle(c.lower, c.upper, c.spacing); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("got %v, want %q", err, c.cause)
		}
	}
}

func TestNewMeshLeavesItsArgumentsAlone(t *testing.T) {
	nodes, triangles := []r3.Vec{Point(0, 0), Point(0, 1), Point(1, 0)}, [][3]int32{{0, 1, 2}}
	m := must(NewMesh(nodes, triangles))
	nodes[1] = Point(9, 9)
	if triangles[0] != [3]int32{0, 1, 2} || m.Nodes()[1] != Point(0, 1) {
		t.Errorf("the caller has %v, and the mesh %v", triangles, m.Nodes())
	}
}

func TestAnIrregularMeshGivesTheExactCovariance(t *testing.T) {
	lattice, random := must(NewRectangle(Point(-7, -7), Point(7, 7), 0.3)), rand.New(rand.NewPCG(2, 2))
	var nodes []r3.Vec
	for _, p := range lattice.Nodes() {
		nodes = append(nodes, r3.Add(p, Point(0.1*(random.Float64()-0.5), 0.1*(random.Float64()-0.5))))
	}
	field := spde.Stationary{
		Smoothers: []spde.StationarySmoother{{Alpha: 5, Kappa: 1}},
		Shapers:   []spde.StationaryShaper{{Scale: 0.5, Vector: r2.Vec{X: 1, Y: 0.5}}},
	}
	model, parameters, err := field.Model()
	must(0, err)
	process := must(spde.NewProcess(must(spde.NewSpace(must(NewMesh(nodes, lattice.Triangles())))), model, parameters))
	covariance, exact := must(process.Covariance(Point(0, 0))), must(field.Covariance())
	for _, h := range []r2.Vec{{}, {X: 1}, {X: 2, Y: 1}, {X: -1, Y: 2}} {
		if got, want := must(covariance.At(Point(h.X, h.Y))), exact(h); math.Abs(got-want) > 0.03*exact(r2.Vec{}) {
			t.Errorf("at %v the covariance is %g, not %g", h, got, want)
		}
	}
}

func BenchmarkLocate(b *testing.B) {
	m, random := must(NewRectangle(Point(0, 0), Point(1, 1), 0.004)), rand.New(rand.NewPCG(1, 1))
	for b.Loop() {
		m.Locate(Point(random.Float64(), random.Float64()))
	}
}

package analysis

import (
	"math"
	"slices"
	"sync"

	"github.com/ozonemap/ozonemap/pkg/spde"
	"github.com/ozonemap/ozonemap/pkg/sphere"
)

// mesh is a mesh of the sphere with its finite elements.
type mesh struct {
	*sphere.Mesh
	space          *spde.Space
	triangleCounts []float64 // around each node
}

func newMesh(frequency int) (*mesh, error) {
	geometry, err := sphere.NewMesh(frequency)
	if err != nil {
		return nil, err
	}
	m := &mesh{Mesh: geometry, triangleCounts: make([]float64, len(geometry.Nodes()))}
	for _, corners := range m.Triangles() {
		for _, node := range corners {
			m.triangleCounts[node]++
		}
	}
	m.space, err = spde.NewSpace(geometry)
	return m, err
}

// keptMeshes is what one day uses: the ladder's mesh, the map's, and one between them.
const keptMeshes = 3

type cachedMesh struct {
	frequency int
	get       func() (*mesh, error)
}

// meshes keeps those last used, most recent last, so that the next day finds their orderings
// and buffers ready. They hold nothing that could change a result.
var meshes struct {
	sync.Mutex
	recent []cachedMesh
}

func meshOf(frequency int) (*mesh, error) {
	entry := cachedMesh{frequency, sync.OnceValues(func() (*mesh, error) { return newMesh(frequency) })}
	meshes.Lock()
	if i := slices.IndexFunc(meshes.recent, func(c cachedMesh) bool { return c.frequency == frequency }); i >= 0 {
		entry = meshes.recent[i]
		meshes.recent = slices.Delete(meshes.recent, i, i+1)
	}
	meshes.recent = append(meshes.recent, entry)
	meshes.recent = slices.Delete(meshes.recent, 0, max(len(meshes.recent)-keptMeshes, 0))
	meshes.Unlock()
	return entry.get()
}

// prepare orders meshes for a model ahead of need, which fills the cores that the foot of the
// ladder leaves idle. An error will come again when the mesh is used.
func prepare(model spde.Model, frequencies ...int) {
	for _, frequency := range frequencies {
		if m, err := meshOf(frequency); err == nil {
			_ = m.space.Prepare(model)
		}
	}
}

// mapMeshFor returns the frequency that gives each observation, where there are any, a node or
// two. It goes in steps, so that similar days share a mesh, and stops where a day takes about a gigabyte.
func mapMeshFor(obs []Observation, ladderMesh int) int {
	const nodesPerObservation, step, finest = 1.7, 6, 96
	nodes := nodesPerObservation * float64(len(obs)) / Coverage(obs)
	return max(ladderMesh, min(step*int(math.Ceil(math.Sqrt(nodes/10)/step)), finest))
}

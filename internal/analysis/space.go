package analysis

import (
	"slices"
	"sync"

	"github.com/ozonemap/ozonemap/pkg/spde"
	"github.com/ozonemap/ozonemap/pkg/sphere"
)

// keptSpaces bounds the cache: the ladder's mesh, the guide's, and one or two for maps.
const keptSpaces = 4

type cachedSpace struct {
	frequency int
	get       func() (*spde.Space, error)
}

// spaces keeps the meshes last used, most recent last, so that the next day finds their
// orderings and buffers ready. They hold nothing that could change a result.
var spaces struct {
	sync.Mutex
	recent []cachedSpace
}

func spaceOf(frequency int) (*spde.Space, error) {
	entry := cachedSpace{frequency, sync.OnceValues(func() (*spde.Space, error) {
		mesh, err := sphere.NewMesh(frequency)
		if err != nil {
			return nil, err
		}
		return spde.NewSpace(mesh)
	})}
	spaces.Lock()
	if i := slices.IndexFunc(spaces.recent, func(c cachedSpace) bool { return c.frequency == frequency }); i >= 0 {
		entry = spaces.recent[i]
		spaces.recent = slices.Delete(spaces.recent, i, i+1)
	}
	spaces.recent = append(spaces.recent, entry)
	spaces.recent = slices.Delete(spaces.recent, 0, max(len(spaces.recent)-keptSpaces, 0))
	spaces.Unlock()
	return entry.get()
}

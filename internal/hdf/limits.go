package hdf

// The limits bound the time and memory that a file can cost, whatever sizes it claims.
const (
	// MaxRank is the most axes of an array, as in both formats.
	MaxRank = 32
	// MaxElements is the most elements of an array.
	MaxElements = 1<<31 - 1
	// MaxReadAll is the most elements that ReadAll returns: 512 MiB of float64.
	MaxReadAll = 1 << 26
	// MaxChunkBytes is the largest size of a unit of compression, once decompressed.
	MaxChunkBytes = 256 << 20
	// MaxChunks is the most chunks of an array.
	MaxChunks = 1 << 22
	// MaxMetadataBytes is the largest size of a header, heap or index node, and of the
	// attributes or the member names of one object together.
	MaxMetadataBytes = 16 << 20
	// MaxMembers is the most members of a group, and the most attributes of an object.
	MaxMembers = 1 << 16
	// MaxDepth is the deepest nesting of an index, and the most links followed for one path.
	MaxDepth = 32
)

// CheckedShape converts the lengths that a file gives for the axes of an array, so that Len
// cannot overflow.
func CheckedShape(lengths []uint64) ([]int, error) {
	if len(lengths) > MaxRank {
		return nil, &LimitError{What: "axes in an array", Limit: MaxRank}
	}
	shape := make([]int, len(lengths))
	elements := uint64(1)
	for i, length := range lengths {
		if length > MaxElements || elements*length > MaxElements {
			return nil, &LimitError{What: "elements in an array", Limit: MaxElements}
		}
		elements *= max(length, 1)
		shape[i] = int(length)
	}
	return shape, nil
}

// Package ordering finds an elimination order for a sparse symmetric matrix, by nested
// dissection, and groups the rows of each supernode into tiles.
package ordering

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ozonemap/ozonemap/internal/kernel"
)

// Padding fills the places of a tile that no node takes.
const Padding = -1

const side = kernel.Side

// Graph is a symmetric adjacency structure in compressed rows. Each node is its own neighbour.
type Graph struct {
	Start []int32
	Index []int32
}

func (g Graph) size() int { return len(g.Start) - 1 }

func (g Graph) neighbours(v int32) []int32 { return g.Index[g.Start[v]:g.Start[v+1]] }

// Supernode is a set of nodes that are eliminated together: a separator, or a part too small to split.
type Supernode struct {
	Nodes    []int32 // in order, padded to whole tiles
	Boundary []int32 // the later nodes that it or a descendant touches: its rows in the factor
	Parent   int     // -1 for a root
}

// Order returns the supernodes with children before parents, and each subtree contiguous.
// coordinates may be nil.
func Order(g Graph, coordinates []r3.Vec) []Supernode {
	d := dissector{coordinates: coordinates}
	d.dissect(domain{Graph: g, nodes: kernel.Sequence(g.size())})
	owner := make([]int32, g.size())
	for i, s := range d.supernodes {
		for _, v := range s.Nodes {
			owner[v] = int32(i)
		}
	}
	findBoundaries(g, d.supernodes, owner)
	groupIntoTiles(d.supernodes, owner)
	return d.supernodes
}

// findBoundaries is the symbolic factorisation: a supernode's boundary is the later nodes
// among its neighbours and its children's boundaries.
func findBoundaries(g Graph, supernodes []Supernode, owner []int32) {
	children := make([][]int, len(supernodes))
	seenBy := make([]int32, g.size()) // no node is in the boundary of its owner, or of a later supernode
	copy(seenBy, owner)
	for i := range supernodes {
		s := &supernodes[i]
		add := func(nodes []int32) {
			for _, v := range nodes {
				if seenBy[v] != int32(i) && owner[v] > int32(i) {
					seenBy[v] = int32(i)
					s.Boundary = append(s.Boundary, v)
				}
			}
		}
		for _, child := range children[i] {
			add(supernodes[child].Boundary)
		}
		for _, v := range s.Nodes {
			add(g.neighbours(v))
		}
		if s.Parent >= 0 {
			children[s.Parent] = append(children[s.Parent], i)
		}
	}
}

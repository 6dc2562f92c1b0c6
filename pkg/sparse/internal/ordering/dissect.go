package ordering

import "gonum.org/v1/gonum/spatial/r3"

// leafSize is the most nodes in a part that is not split further.
var leafSize = 16

// The three parts of a split.
const (
	left uint8 = iota
	right
	separator
)

// domain is a part of the graph, numbered on its own.
type domain struct {
	Graph
	nodes []int32 // their numbers in the whole graph
}

type dissector struct {
	coordinates []r3.Vec
	supernodes  []Supernode
}

// dissect appends the supernodes of a domain, and returns those that have no parent yet.
func (d *dissector) dissect(dom domain) []int {
	var parts []uint8
	if dom.size() > leafSize {
		parts = d.split(dom)
	}
	if parts == nil {
		return d.add(dom.nodes, nil)
	}
	roots := d.dissect(dom.part(parts, left))
	roots = append(roots, d.dissect(dom.part(parts, right))...)
	var nodes []int32
	for v, part := range parts {
		if part == separator {
			nodes = append(nodes, dom.nodes[v])
		}
	}
	if len(nodes) == 0 {
		return roots
	}
	return d.add(nodes, roots)
}

func (d *dissector) add(nodes []int32, children []int) []int {
	for _, child := range children {
		d.supernodes[child].Parent = len(d.supernodes)
	}
	d.supernodes = append(d.supernodes, Supernode{Nodes: nodes, Parent: -1})
	return []int{len(d.supernodes) - 1}
}

// part returns the subgraph on the nodes of one part.
func (dom domain) part(parts []uint8, which uint8) domain {
	number := make([]int32, dom.size())
	var size, edges int32
	for v, part := range parts {
		number[v] = -1
		if part == which {
			number[v], size, edges = size, size+1, edges+dom.Start[v+1]-dom.Start[v]
		}
	}
	sub := domain{Graph{make([]int32, 1, size+1), make([]int32, 0, edges)}, make([]int32, 0, size)}
	for v, part := range parts {
		if part != which {
			continue
		}
		for _, u := range dom.neighbours(int32(v)) {
			if number[u] >= 0 {
				sub.Index = append(sub.Index, number[u])
			}
		}
		sub.Start, sub.nodes = append(sub.Start, int32(len(sub.Index))), append(sub.nodes, dom.nodes[v])
	}
	return sub
}

package ordering

// The three parts of a split. No edge joins left and right.
const (
	left uint8 = iota
	right
	separator
)

// domain is a part of the graph that is still to be ordered, numbered on its own.
type domain struct {
	Graph
	nodes []int32 // their numbers in the whole graph

	// The halo is the nodes of earlier separators that touch the domain.
	halo      Graph // a row for each, with its neighbours in the domain
	haloNodes []int32
}

// part returns the domain on one side of a split.
func (dom *domain) part(parts []uint8, which uint8) *domain {
	number := make([]int32, dom.size())
	var size int32
	var edges [3]int
	for v, part := range parts {
		number[v] = -1
		edges[part] += len(dom.neighbours(int32(v)))
		if part == which {
			number[v] = size
			size++
		}
	}
	sub := &domain{
		Graph: Graph{make([]int32, 1, size+1), make([]int32, 0, edges[which])},
		nodes: make([]int32, 0, size),
		halo:  Graph{make([]int32, 1, len(dom.halo.Start)), make([]int32, 0, len(dom.halo.Index)+edges[separator])},
	}
	addHalo := func(node int32, neighbours []int32) {
		if sub.halo.addRow(neighbours, number) {
			sub.haloNodes = append(sub.haloNodes, node)
		}
	}
	for h, node := range dom.haloNodes {
		addHalo(node, dom.halo.neighbours(int32(h)))
	}
	for v, node := range dom.nodes {
		switch parts[v] {
		case which:
			sub.addRow(dom.neighbours(int32(v)), number)
			sub.nodes = append(sub.nodes, node)
		case separator:
			addHalo(node, dom.neighbours(int32(v)))
		}
	}
	return sub
}

// addRow appends those neighbours that have a number, if any do. Index must have room for them all.
func (g *Graph) addRow(neighbours, number []int32) bool {
	row, kept := g.Index[len(g.Index):][:len(neighbours)], 0
	for _, u := range neighbours {
		row[kept] = number[u]
		if number[u] >= 0 {
			kept++
		}
	}
	if kept > 0 {
		g.Index = g.Index[:len(g.Index)+kept]
		g.Start = append(g.Start, int32(len(g.Index)))
	}
	return kept > 0
}

// measure counts the parts of a split, and the halo that falls to each side.
func (dom *domain) measure(parts []uint8) (sizes sizes) {
	for _, part := range parts {
		sizes.nodes[part]++
	}
	for h := range dom.haloNodes {
		var touched int
		for _, v := range dom.halo.neighbours(int32(h)) {
			touched |= 1 << (parts[v] & 3)
		}
		sizes.halo[left] += touched >> left & 1
		sizes.halo[right] += touched >> right & 1
	}
	return sizes
}

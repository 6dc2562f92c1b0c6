package ordering

// toucher is a descendant of a supernode, with the nodes of that supernode in its boundary.
// It pays its weight for each tile that holds any of them.
type toucher struct {
	weight  int
	members []int32 // positions among the supernode's nodes
}

// groupIntoTiles orders and pads each supernode's nodes so that its descendants touch few tiles.
func groupIntoTiles(supernodes []Supernode, owner []int32) {
	position := make([]int32, len(owner))
	for _, s := range supernodes {
		for i, v := range s.Nodes {
			position[v] = int32(i)
		}
	}
	touchers := make([][]toucher, len(supernodes))
	last := make([]int, len(supernodes))
	for i, s := range supernodes {
		weight := (len(s.Nodes) + side - 1) / side * (len(s.Boundary) + len(s.Nodes))
		for _, v := range s.Boundary {
			o := owner[v]
			if last[o] != i+1 {
				last[o], touchers[o] = i+1, append(touchers[o], toucher{weight: weight})
			}
			t := &touchers[o][len(touchers[o])-1]
			t.members = append(t.members, position[v])
		}
	}
	for i := range supernodes {
		s := &supernodes[i]
		var nodes []int32
		for _, at := range chain(len(s.Nodes), touchers[i]) {
			nodes = append(nodes, s.Nodes[at])
		}
		for len(nodes)%side != 0 {
			nodes = append(nodes, Padding)
		}
		s.Nodes = nodes
	}
}

// chain orders n nodes, going each time to the one whose touchers differ least.
func chain(n int, touchers []toucher) []int32 {
	of, total := make([][]int32, n), make([]int, n)
	for t, toucher := range touchers {
		for _, v := range toucher.members {
			of[v], total[v] = append(of[v], int32(t)), total[v]+1
		}
	}
	order, taken, shared := make([]int32, 0, n), make([]bool, n), make([]int, n)
	for range n {
		next := -1
		for v := range n {
			if !taken[v] && (next < 0 || total[v]-2*shared[v] < total[next]-2*shared[next]) {
				next = v
			}
		}
		order, taken[next] = append(order, int32(next)), true
		clear(shared)
		for _, t := range of[next] {
			for _, v := range touchers[t].members {
				shared[v]++
			}
		}
	}
	return order
}

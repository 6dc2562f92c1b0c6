package ordering

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// split returns each node's part, or nil if the domain has no separator.
func (d *dissector) split(dom domain) []uint8 {
	var best []uint8
	bestCost := math.Inf(1)
	for _, key := range d.keys(dom) {
		if parts, cost := sweep(dom.Graph, key); cost < bestCost {
			best, bestCost = parts, cost
		}
	}
	return best
}

// keys returns functions on the nodes whose level sets may make good separators.
func (d *dissector) keys(dom domain) [][]float64 {
	var keys [][]float64
	if d.coordinates == nil {
		from := int32(0)
		for range 3 {
			key := distances(dom.Graph, from)
			keys, from = append(keys, key), int32(slices.Index(key, slices.Max(key)))
		}
		return keys
	}
	for _, direction := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}, {X: 1, Y: 1}, {X: 1, Y: -1}, {X: 1, Z: 1}, {X: 1, Z: -1}, {Y: 1, Z: 1}, {Y: 1, Z: -1}} {
		key := make([]float64, dom.size())
		for v, node := range dom.nodes {
			key[v] = r3.Dot(direction, d.coordinates[node])
		}
		keys = append(keys, key)
	}
	return keys
}

// distances counts the edges from one node to each, going on to other components in turn.
func distances(g Graph, from int32) []float64 {
	distance := make([]float64, g.size())
	queue := append(make([]int32, 0, g.size()), from)
	distance[from] = 1
	unseen := 0
	for head := range g.size() {
		if head == len(queue) {
			for distance[unseen] != 0 {
				unseen++
			}
			distance[unseen], queue = distance[queue[head-1]]+1, append(queue, int32(unseen))
		}
		for _, u := range g.neighbours(queue[head]) {
			if distance[u] == 0 {
				distance[u], queue = distance[queue[head]]+1, append(queue, u)
			}
		}
	}
	return distance
}

// sweep tries each threshold of a key: the left part is below it, and the separator is that part's neighbours.
func sweep(g Graph, key []float64) ([]uint8, float64) {
	const levels = 256
	low, high := slices.Min(key), slices.Max(key)
	level, reach := make([]uint8, len(key)), make([]uint8, len(key))
	for v := range key {
		level[v] = uint8((key[v] - low) / (high - low) * (levels - 1))
	}
	var entering, reached [levels]int
	for v := range level {
		lowest := level[v]
		for _, u := range g.neighbours(int32(v)) {
			lowest = min(lowest, level[u])
		}
		reach[v] = lowest
		entering[level[v]]++
		reached[lowest]++
	}
	var below, touched, threshold int
	best := math.Inf(1)
	for t := range levels {
		below, touched = below+entering[t], touched+reached[t]
		if below == 0 || touched == len(key) {
			continue
		}
		if cost := (float64(touched-below) + 0.5) / float64(below*(len(key)-touched)); cost < best {
			best, threshold = cost, t
		}
	}
	for v := range level {
		switch {
		case int(level[v]) <= threshold:
			level[v] = left
		case int(reach[v]) <= threshold:
			level[v] = separator
		default:
			level[v] = right
		}
	}
	return level, best
}

package plane

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// checkNodes checks that the triangles name the nodes, all of them and no others.
func (m *Mesh) checkNodes() error {
	if len(m.triangles) == 0 {
		return errors.New("there are no triangles")
	}
	used := make([]bool, len(m.nodes))
	for t, corners := range m.triangles {
		for _, i := range corners {
			if i < 0 || int(i) >= len(m.nodes) {
				return fmt.Errorf("triangle %d names node %d, but the %d nodes count from 0", t, i, len(m.nodes))
			}
			used[i] = true
		}
	}
	for i, p := range m.nodes {
		if !inPlane(p) {
			return fmt.Errorf("node %d, at %v, is not a point of the plane z = 0", i, p)
		}
		if !used[i] {
			return fmt.Errorf("node %d is in no triangle", i)
		}
	}
	return nil
}

// orient turns every triangle counter-clockwise, and refuses one that is all but a line.
func (m *Mesh) orient() error {
	for t := range m.triangles {
		a, b, c := m.corners(t)
		area := twiceArea(a, b, c)
		longestSquared := max(r3.Norm2(r3.Sub(a, b)), r3.Norm2(r3.Sub(b, c)), r3.Norm2(r3.Sub(c, a)))
		if !(math.Abs(area) > slack*longestSquared) {
			return fmt.Errorf("triangle %d has no area", t)
		}
		if area < 0 {
			slices.Reverse(m.triangles[t][1:])
		}
	}
	return nil
}

// checkContacts refuses triangles that overlap, and those that touch without sharing nodes:
// a field would tear there.
func (m *Mesh) checkContacts() (err error) {
	for t := 0; t < len(m.triangles) && err == nil; t++ {
		m.tree.find(m.bounds(t), func(other int) bool {
			if other != t {
				err = m.checkContact(t, other)
			}
			return err != nil
		})
	}
	return err
}

func (m *Mesh) checkContact(t, other int) error {
	if t < other && !m.separates(t, other) && !m.separates(other, t) {
		return fmt.Errorf("triangles %d and %d overlap", t, other)
	}
	for _, i := range m.triangles[other] {
		if !slices.Contains(m.triangles[t][:], i) && inside(m.weights(t, m.nodes[i])) {
			return fmt.Errorf("node %d lies on triangle %d, but is not one of its corners", i, t)
		}
	}
	return nil
}

// separates reports whether the other triangle lies wholly beyond one of t's edges.
func (m *Mesh) separates(t, other int) bool {
	a, b, c := m.corners(other)
	u, v, w := m.weights(t, a), m.weights(t, b), m.weights(t, c)
	for edge := range 3 {
		if max(u[edge], v[edge], w[edge]) <= slack {
			return true
		}
	}
	return false
}

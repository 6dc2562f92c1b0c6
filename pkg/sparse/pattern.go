package sparse

import (
	"errors"
	"fmt"
)

// Pattern gives the places of the entries of a symmetric matrix, in compressed rows:
// row i has the columns Index[Start[i]:Start[i+1]], ascending. It holds both triangles
// and the whole diagonal.
type Pattern struct {
	Start []int32
	Index []int32
}

// Size returns the number of rows.
func (p Pattern) Size() int { return max(len(p.Start)-1, 0) }

func (p Pattern) row(i int32) []int32 { return p.Index[p.Start[i]:p.Start[i+1]] }

// check reports any breach of Pattern's rules but asymmetry, which mirrors finds.
func (p Pattern) check() error {
	n := int32(p.Size())
	if n == 0 {
		return errors.New("it has no rows")
	}
	if p.Start[0] != 0 || int(p.Start[n]) != len(p.Index) {
		return fmt.Errorf("its rows run from %d to %d, but it has %d entries", p.Start[0], p.Start[n], len(p.Index))
	}
	for i := range n {
		if p.Start[i+1] < p.Start[i] || p.Start[i+1] > p.Start[n] {
			return fmt.Errorf("row %d runs from entry %d to %d of %d", i, p.Start[i], p.Start[i+1], p.Start[n])
		}
		previous, diagonal := int32(-1), false
		for _, j := range p.row(i) {
			if j < 0 || j >= n {
				return fmt.Errorf("row %d has column %d, outside 0 to %d", i, j, n-1)
			}
			if j <= previous {
				return fmt.Errorf("the columns of row %d do not ascend", i)
			}
			previous, diagonal = j, diagonal || j == i
		}
		if !diagonal {
			return fmt.Errorf("row %d has no diagonal entry", i)
		}
	}
	return nil
}

// mirrors returns the position in Index of entry (j, i), for each entry (i, j).
func (p Pattern) mirrors() ([]int32, error) {
	mirror := make([]int32, len(p.Index))
	next := append([]int32(nil), p.Start...)
	for i := range int32(p.Size()) {
		for e := p.Start[i]; e < p.Start[i+1]; e++ {
			j := p.Index[e]
			switch m := next[j]; {
			case m == p.Start[j+1] || p.Index[m] > i:
				return nil, asymmetry(i, j)
			case p.Index[m] < i:
				return nil, asymmetry(j, p.Index[m])
			}
			mirror[e] = next[j]
			next[j]++
		}
	}
	return mirror, nil
}

func asymmetry(i, j int32) error {
	return fmt.Errorf("it has entry (%d, %d) but not (%[2]d, %[1]d)", i, j)
}

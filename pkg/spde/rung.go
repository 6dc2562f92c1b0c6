package spde

import (
	"fmt"
	"slices"
	"strings"
)

// Rung is one of the paper's models on the unit sphere: α = 2, one shaper, a constant mean and
// constant noise, with log κ², log b and B expanded in spherical harmonics.
type Rung struct {
	Name string
	// The highest orders of the harmonics. A Vector order of 0 means no B.
	Kappa, Scale, Vector int
	// Axial keeps only the harmonics that do not depend on longitude.
	Axial bool
}

// The fields of a rung's model. B has two, FieldB+"1" and FieldB+"2": see [VectorHarmonics].
const (
	FieldLogKappa2 = "log_kappa2"
	FieldLogB      = "log_b"
	FieldB         = "B"
	FieldLogSigma  = "log_sigma"
	FieldMean      = "mean"
)

// Ladder returns the paper's 26 models: A to M, then the axially symmetric A' to M'.
func Ladder() []Rung {
	orders := [][3]int{
		{0, 0, 0}, {1, 1, 0}, {0, 1, 1}, {1, 1, 1}, {2, 2, 0}, {0, 2, 2}, {3, 3, 0},
		{2, 2, 2}, {0, 3, 3}, {4, 4, 0}, {3, 3, 3}, {0, 4, 4}, {4, 4, 4},
	}
	var ladder []Rung
	for _, prime := range []string{"", "'"} {
		for i, o := range orders {
			ladder = append(ladder, Rung{string(rune('A'+i)) + prime, o[0], o[1], o[2], prime != ""})
		}
	}
	return ladder
}

// Rungs returns the named models, once each and in the ladder's order. A name is a letter from
// A to M, a letter followed by ' or _axial, "all" or "axial", in either case.
func Rungs(names ...string) ([]Rung, error) {
	ladder, wanted := Ladder(), map[string]bool{}
	primes := strings.NewReplacer("_AXIAL", "'", "′", "'", "’", "'")
	for _, name := range names {
		known, spelled := false, primes.Replace(strings.ToUpper(strings.TrimSpace(name)))
		for _, r := range ladder {
			if spelled == r.Name || spelled == "ALL" || spelled == "AXIAL" && r.Axial {
				wanted[r.Name], known = true, true
			}
		}
		if !known {
			return nil, fmt.Errorf("unknown model %q: use A to M, A_axial to M_axial, all or axial", name)
		}
	}
	return slices.DeleteFunc(ladder, func(r Rung) bool { return !wanted[r.Name] }), nil
}

// Model returns the rung's model.
func (r Rung) Model() Model {
	maxMode := max(r.Kappa, r.Scale, r.Vector)
	if r.Axial {
		maxMode = 0
	}
	return Model{
		Name:      r.Name,
		Smoothers: []Smoother{{Alpha: 2, LogKappa2: Harmonics(FieldLogKappa2, r.Kappa, maxMode)}},
		Shapers:   []Shaper{{LogB: Harmonics(FieldLogB, r.Scale, maxMode), B: VectorHarmonics(FieldB, r.Vector, maxMode)}},
		LogSigma:  Constant(FieldLogSigma, 1.0),
		Mean:      Constant(FieldMean, 1.0),
	}
}

// Contains reports whether every term of other is a term of r.
func (r Rung) Contains(other Rung) bool {
	stationary := other.Kappa+other.Scale+other.Vector == 0
	return other.Kappa <= r.Kappa && other.Scale <= r.Scale && other.Vector <= r.Vector &&
		(other.Axial || !r.Axial || stationary)
}

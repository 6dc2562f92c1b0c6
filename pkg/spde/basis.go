package spde

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ozonemap/ozonemap/pkg/sphere"
)

// Term names one coefficient of a model.
type Term struct {
	Field       string
	Order, Mode int
}

// String returns the term in the form log_b(2,-1).
func (t Term) String() string { return fmt.Sprintf("%s(%d,%d)", t.Field, t.Order, t.Mode) }

// Parameters gives coefficients by term. A term that is left out is zero.
type Parameters map[Term]float64

// Axis lengthens correlation along a direction by the factor exp(Strength/2), and shortens it
// across by as much. Only the part of Direction that lies in the surface counts, not its length or sign.
type Axis struct {
	Direction r3.Vec
	Strength  float64
}

// Quantity is what a field has at each point.
type Quantity interface{ float64 | r3.Vec | Axis }

// Basis is a list of functions of position whose weighted sum is a field. The zero Basis is
// the field zero.
type Basis[T Quantity] struct {
	Terms []Term
	// At sets dst, which is as long as Terms, to the functions' values at p. It is called
	// concurrently, at nodes and at the centres of the flat triangles.
	At func(dst []T, p r3.Vec)
}

func (b Basis[T]) complete() bool { return len(b.Terms) == 0 || b.At != nil }

// Constant returns the basis of the single function that equals value everywhere.
// Its term is Term{Field: field}.
func Constant[T Quantity](field string, value T) Basis[T] {
	return Basis[T]{[]Term{{Field: field}}, func(dst []T, _ r3.Vec) { dst[0] = value }}
}

// Join returns the functions of several bases as one.
func Join[T Quantity](bases ...Basis[T]) Basis[T] {
	bases = slices.DeleteFunc(slices.Clone(bases), func(b Basis[T]) bool { return len(b.Terms) == 0 })
	joined := Basis[T]{At: func(dst []T, p r3.Vec) {
		for _, b := range bases {
			b.At(dst[:len(b.Terms)], p)
			dst = dst[len(b.Terms):]
		}
	}}
	for _, b := range bases {
		joined.Terms = append(joined.Terms, b.Terms...)
		if b.At == nil {
			joined.At = nil // so that Validate refuses the whole, as it would the part
		}
	}
	return joined
}

// Harmonics returns the real spherical harmonics Y_km with k ≤ maxOrder and |m| ≤ maxMode.
func Harmonics(field string, maxOrder, maxMode int) Basis[float64] {
	h := sphere.NewHarmonics(maxOrder, maxMode)
	return Basis[float64]{harmonicTerms(field, h.Indexes()), h.Values}
}

// VectorHarmonics returns the tangent fields ∇Y_km, under the name field+"1", and ∇Y_km × s,
// under field+"2", with 1 ≤ k ≤ maxOrder and |m| ≤ maxMode.
func VectorHarmonics(field string, maxOrder, maxMode int) Basis[r3.Vec] {
	if maxOrder < 1 || maxMode < 0 {
		return Basis[r3.Vec]{}
	}
	h := sphere.NewHarmonics(maxOrder, maxMode)
	varying := h.Indexes()[1:]
	terms := append(harmonicTerms(field+"1", varying), harmonicTerms(field+"2", varying)...)
	return Basis[r3.Vec]{terms, func(dst []r3.Vec, p r3.Vec) {
		n, s := len(varying), r3.Unit(p)
		h.Gradients(dst[:n+1], s)
		copy(dst, dst[1:n+1])
		for i, gradient := range dst[:n] {
			dst[n+i] = r3.Cross(gradient, s)
		}
	}}
}

func harmonicTerms(field string, indexes []sphere.Index) []Term {
	terms := make([]Term, len(indexes))
	for i, index := range indexes {
		terms[i] = Term{field, index.Order, index.Mode}
	}
	return terms
}

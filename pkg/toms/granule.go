package toms

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Granule identifies the measurements in a file, whatever its name or compression, so that an
// archive can hold each of them once. Keep it with the observations, and see [Granule.Compare].
type Granule struct {
	// ID is shared by all files that could hold the same measurements: those of one instrument
	// at one level, or the readings of a table at one path. A table from a pipe has none.
	ID string `json:"id"`
	// Orbit is the orbit's number, or 0.
	Orbit int32 `json:"orbit,omitempty"`
	// Version is product/collection/processor/production time, with unknown parts left empty.
	Version string `json:"version,omitempty"`
	// Digest, in hexadecimal, is a hash of the kept observations. It is safe as a file name.
	Digest string `json:"digest"`
	// Start and End are the times of the first and last pixel, before screening.
	Start time.Time `json:"start,omitzero"`
	End   time.Time `json:"end,omitzero"`

	// Pixels, Extent and Corner tell the parts of one orbit apart: they are the number of a
	// swath's pixels before screening, their box, and the longitude and latitude of the first.
	Pixels int        `json:"pixels,omitempty"`
	Extent Extent     `json:"extent,omitzero"`
	Corner [2]float64 `json:"corner,omitzero"`
}

// Relation is what a newly read granule is to one that is already held.
type Relation int

// The relations.
const (
	Distinct Relation = iota // other measurements: keep both
	Same                     // the same observations: nothing changes
	Replaces                 // a later version, or another reading of the same: drop the held one
	Outdated                 // an earlier version, or a part of the held one: drop the new one
)

// Compare says what g, newly read, is to a granule that is already held. Where versions do not
// tell which of two readings is the later, the new one is.
func (g Granule) Compare(held Granule) Relation {
	order := compareVersions(g.Version, held.Version)
	switch {
	case g.Digest == held.Digest && order > 0:
		return Replaces
	case g.Digest == held.Digest:
		return Same
	case !g.meets(held):
		return Distinct
	case order == 0 && g.isPartOf(held):
		return Outdated
	case order == 0 && held.isPartOf(g):
		return Replaces
	}
	shared := g.sharedTime(held)
	shorter, longer := min(g.duration(), held.duration()), max(g.duration(), held.duration())
	switch {
	case g.Pixels == 0:
		// A grid or a table is replaced whole.
	case shared < shorter/2, order == 0 && shared < longer/10*9:
		return Distinct
	}
	if order < 0 {
		return Outdated
	}
	return Replaces
}

// overlaps is true of two parts of an orbit that are both kept although they may share pixels.
func (g Granule) overlaps(other Granule) bool {
	return g.meets(other) && g.Compare(other) == Distinct && 20*g.sharedTime(other) > min(g.duration(), other.duration())
}

func (g Granule) duration() time.Duration { return g.End.Sub(g.Start) }

// sharedTime is negative if one granule ends before the other starts.
func (g Granule) sharedTime(other Granule) time.Duration {
	return min(g.duration(), other.duration(), g.End.Sub(other.Start), other.End.Sub(g.Start))
}

// meets reports whether two granules can have measurements in common.
func (g Granule) meets(other Granule) bool {
	otherOrbit := g.Orbit != 0 && other.Orbit != 0 && g.Orbit != other.Orbit
	if g.ID == "" || g.ID != other.ID || otherOrbit || g.sharedTime(other) < 0 {
		return false
	}
	return g.Pixels == 0 || g.Extent.meets(other.Extent) && !g.isBeside(other)
}

// isBeside is true of two sides of the same scans, whose boxes meet because the swath is slanted.
func (g Granule) isBeside(other Granule) bool {
	const sameCorner = 0.25 // degrees: more than reprocessing moves a pixel
	east := math.Remainder(g.Corner[0]-other.Corner[0], 360) * math.Cos(g.Corner[1]*math.Pi/180)
	apart := math.Hypot(east, g.Corner[1]-other.Corner[1]) > sameCorner
	alikeInSize := 4*max(g.Pixels, other.Pixels) < 5*min(g.Pixels, other.Pixels)
	return apart && alikeInSize && g.Start.Equal(other.Start) && g.End.Equal(other.End)
}

func (g Granule) isPartOf(whole Granule) bool {
	return g.Pixels < whole.Pixels && !g.Start.Before(whole.Start) && !g.End.After(whole.End) && whole.Extent.holds(g.Extent)
}

func version(product, collection, processor, produced string) string {
	return strings.Join([]string{product, collection, processor, produced}, "/")
}

// compareVersions goes by the first part that both versions state and in which they differ.
// Versions of different products say nothing about each other.
func compareVersions(a, b string) int {
	as, bs := strings.Split(a, "/"), strings.Split(b, "/")
	if as[0] != bs[0] {
		return 0
	}
	for i := 1; i < min(len(as), len(bs)); i++ {
		x, y := numbersIn(as[i]), numbersIn(bs[i])
		if order := slices.Compare(x, y); order != 0 && len(x) > 0 && len(y) > 0 {
			return order
		}
	}
	return 0
}

func numbersIn(text string) []int {
	var numbers []int
	for digits := range strings.FieldsFuncSeq(text, func(r rune) bool { return r < '0' || r > '9' }) {
		n, _ := strconv.Atoi(digits) // one too long to fit counts as the largest
		numbers = append(numbers, n)
	}
	return numbers
}

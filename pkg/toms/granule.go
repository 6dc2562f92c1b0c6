package toms

import "time"

// Granule identifies the measurements in a file, whatever its name or compression, so that an
// archive can hold each of them once. Keep it with the observations, and see [Granule.Compare].
type Granule struct {
	// ID is shared by all versions and parts of one orbit, or of one daily grid.
	ID string `json:"id"`
	// Version orders the granules of one ID, as text: the later processing is the greater.
	Version string `json:"version,omitempty"`
	// Digest, in hexadecimal, is a hash of the kept observations. It is safe as a file name.
	Digest string `json:"digest"`
	// Start and End are the times of the first and last pixel, before screening.
	Start time.Time `json:"start,omitzero"`
	End   time.Time `json:"end,omitzero"`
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

// Compare says what g, newly read, is to a granule that is already held.
func (g Granule) Compare(held Granule) Relation {
	switch {
	case g.Digest == held.Digest && g.Version <= held.Version:
		return Same
	case g.Digest == held.Digest:
		return Replaces
	case g.ID != held.ID || g.Start.After(held.End) || held.Start.After(g.End):
		return Distinct
	case g.Version < held.Version:
		return Outdated
	}
	return Replaces
}

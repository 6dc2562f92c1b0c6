package analysis

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ozonemap/ozonemap/pkg/spde"
)

// join is the strip along 180° where a day's first and last orbits meet, 24 hours apart.
// Neighbours across it differ as if the strip were several times as wide as it is, which the
// model says with a negative stretch across it and more forcing in it.
type join struct{ halfWidth float64 }

// What stands in where the join is not observed. The stretch is the median estimate on four days
// of 1985, 1999 and 2005; the other two make the errors hold on those days with one side hidden.
const typicalJoinStretch, typicalJoinForcing, typicalJoinNoise = -2.1, 1.2, 1.3

// joinOn returns the narrowest join that a mesh resolves.
func joinOn(mesh int) join { return join{max(0.007, 0.65/float64(mesh))} }

// nearness is about one on the join where the winds are strong, less in the tropics, and fades
// to zero beside it and at the poles.
func (j join) nearness(p r3.Vec) float64 {
	const polarFade, tropical = 4, 0.6
	across := p.Y / j.halfWidth
	if p.X >= 0 || math.Abs(across) > 6 {
		return 0
	}
	return math.Exp(-across*across/2) * min(1, -polarFade*p.X, tropical+p.Z*p.Z)
}

// widened takes in the triangles on either side, which cannot follow a step.
func (j join) widened() join { return join{2 * j.halfWidth} }

func (j join) stretch(p r3.Vec) spde.Axis {
	return spde.Axis{Direction: r3.Vec{X: -p.Y, Y: p.X}, Strength: j.nearness(p)}
}

// joinObserved returns the share of the join, between 60°S and 60°N, that has observations close
// by on both sides.
func joinObserved(obs []Observation, mesh int) float64 {
	const bands, bandWidth = 12, 10
	reach := 150 / float32(mesh) // degrees: about two edges
	var seen [bands][2]bool
	for _, o := range obs {
		east := o.Lon - 180 // of the join
		if east <= -180 {
			east += 360
		}
		band := int(math.Floor(float64(o.Lat)/bandWidth)) + bands/2
		if band >= 0 && band < bands && east > -reach && east < reach {
			seen[band][0] = seen[band][0] || east < 0
			seen[band][1] = seen[band][1] || east > 0
		}
	}
	share := 0.0
	for _, sides := range seen {
		if sides[0] && sides[1] {
			share += 1.0 / bands
		}
	}
	return share
}

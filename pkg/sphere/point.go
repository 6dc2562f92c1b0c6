// Package sphere is the geometry of the unit sphere: points, an icosahedral mesh with point
// location in constant time, and real scalar and vector spherical harmonics.
package sphere

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

const degree = math.Pi / 180

// Point returns the unit vector at a longitude and latitude in degrees.
func Point(lon, lat float64) r3.Vec {
	sinLon, cosLon := math.Sincos(lon * degree)
	sinLat, cosLat := math.Sincos(lat * degree)
	return r3.Vec{X: cosLat * cosLon, Y: cosLat * sinLon, Z: sinLat}
}

// LonLat returns the longitude, from −180 to 180, and the latitude of p's direction, in degrees.
func LonLat(p r3.Vec) (lon, lat float64) {
	return math.Atan2(p.Y, p.X) / degree, math.Atan2(p.Z, math.Hypot(p.X, p.Y)) / degree
}

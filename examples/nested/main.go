// Nested draws the covariance functions of examples 1 to 4 in Bolin and Lindgren (2011), and a
// simulated realisation of each.
//
//	go run ./examples/nested -o nested.png
package main

import (
	"flag"
	"log"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/ozonemap/ozonemap/pkg/plane"
	"github.com/ozonemap/ozonemap/pkg/spde"
)

// Half the sides of the squares shown, and the margin that keeps the mesh's boundary out of sight.
const (
	lagReach   = 8
	fieldReach = 12
	margin     = 5
)

type example struct {
	title string
	field spde.Stationary
}

// examples all shape a Matérn field with κ = 1 and the smoothness ν = α − 1.
func examples() []example {
	matern := func(nu int, shapers ...spde.StationaryShaper) spde.Stationary {
		return spde.Stationary{Smoothers: []spde.StationarySmoother{{Alpha: nu + 1, Kappa: 1}}, Shapers: shapers}
	}
	dx, dy := spde.StationaryShaper{Vector: r2.Vec{X: 1}}, spde.StationaryShaper{Vector: r2.Vec{Y: 1}}
	return []example{
		{"1: Matérn, ν = 3", matern(3)},
		{"2: 5 + ∂x, ν = 3", matern(3, spde.StationaryShaper{Scale: 5, Vector: dx.Vector})},
		{"2: ∂x, ν = 3", matern(3, dx)},
		{"3: ∂x², ν = 5", matern(5, dx, dx)},
		{"3: ∂x ∂y, ν = 5", matern(5, dx, dy)},
		{"4: ∂x² ∂y², ν = 7", matern(7, dx, dx, dy, dy)},
	}
}

func main() {
	output := flag.String("o", "nested.png", "write this PNG `file`")
	spacing := flag.Float64("spacing", 0.2, "the `distance` between the mesh's nodes")
	seed := flag.Uint64("seed", 1, "the `seed` of the white noise")
	flag.Parse()
	if err := run(*output, *spacing, *seed); err != nil {
		log.Fatal(err)
	}
}

func run(output string, spacing float64, seed uint64) error {
	const reach = fieldReach + margin
	mesh, err := plane.NewRectangle(plane.Point(-reach, -reach), plane.Point(reach, reach), spacing)
	if err != nil {
		return err
	}
	space, err := spde.NewSpace(mesh)
	if err != nil {
		return err
	}
	var covariances, realisations []panel
	for _, e := range examples() {
		covariance, err := e.field.Covariance()
		if err != nil {
			return err
		}
		z, err := realise(space, e.field, seed)
		if err != nil {
			return err
		}
		covariances = append(covariances, panel{"Example " + e.title, lagReach, func(x, y float64) (float64, error) {
			return covariance(r2.Vec{X: x, Y: y}), nil
		}})
		realisations = append(realisations, panel{"A realisation", fieldReach, func(x, y float64) (float64, error) {
			return z.At(plane.Point(x, y))
		}})
	}
	return drawPanels(output, covariances, realisations)
}

func realise(space *spde.Space, field spde.Stationary, seed uint64) (spde.Surface, error) {
	model, parameters, err := field.Model()
	if err != nil {
		return spde.Surface{}, err
	}
	process, err := spde.NewProcess(space, model, parameters)
	if err != nil {
		return spde.Surface{}, err
	}
	return process.Sample(rand.New(rand.NewPCG(seed, 0))), nil
}

package plane_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ozonemap/ozonemap/pkg/plane"
	"github.com/ozonemap/ozonemap/pkg/spde"
)

// Krige three measurements with a Matérn field of known parameters.
func ExampleNewRectangle() {
	mesh, err := plane.NewRectangle(plane.Point(-5, -5), plane.Point(5, 5), 0.25)
	if err != nil {
		log.Fatal(err)
	}
	space, err := spde.NewSpace(mesh)
	if err != nil {
		log.Fatal(err)
	}
	data := spde.NewData(space)
	for _, o := range []struct{ x, y, value float64 }{{-1, 0, 10}, {1, 0, 14}, {0, 1, 12}} {
		const stdErr = 0.1
		if err := data.Add(plane.Point(o.x, o.y), o.value, 1/(stdErr*stdErr)); err != nil {
			log.Fatal(err)
		}
	}

	model, parameters, err := spde.Stationary{
		Smoothers: []spde.StationarySmoother{{Alpha: 2, Kappa: 1}},
		Shapers:   []spde.StationaryShaper{{Scale: 7}},
	}.Model()
	if err != nil {
		log.Fatal(err)
	}
	posterior, err := spde.NewPosterior(data, model, parameters, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, x := range []float64{0.5, 6} {
		if p, err := posterior.Predict(plane.Point(x, 0)); err != nil {
			fmt.Println(err)
		} else {
			fmt.Printf("%.1f ± %.1f\n", p.Mean, p.StdErr)
		}
	}
	// Output:
	// 13.1 ± 1.1
	// spde: point outside the domain: (6, 0, 0)
}

func ExampleNewMesh() {
	nodes := []r3.Vec{plane.Point(0, 0), plane.Point(4, 0), plane.Point(1, 1), plane.Point(0, 4)}
	arrowhead, err := plane.NewMesh(nodes, [][3]int32{{0, 1, 2}, {0, 2, 3}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(arrowhead.Locate(plane.Point(0.5, 1.5)))
	fmt.Println(arrowhead.Locate(plane.Point(2, 2)))

	_, err = plane.NewMesh(nodes, [][3]int32{{0, 1, 2}, {0, 1, 3}})
	fmt.Println(err)
	// Output:
	// 1 [0.25 0.5 0.25] true
	// 0 [0 0 0] false
	// plane: triangles 0 and 1 overlap
}

package sphere_test

import (
	"fmt"
	"log"

	"github.com/ozonemap/ozonemap/pkg/sphere"
)

func ExampleMesh_Locate() {
	mesh, err := sphere.NewMesh(30)
	if err != nil {
		log.Fatal(err)
	}
	triangle, weights, _ := mesh.Locate(sphere.Point(-25.5, -75.6))
	latitude := 0.0
	for corner, node := range mesh.Triangles()[triangle] {
		_, lat := sphere.LonLat(mesh.Nodes()[node])
		latitude += weights[corner] * lat
	}
	fmt.Printf("%d nodes; interpolated latitude %.0f\n", len(mesh.Nodes()), latitude)
	// Output: 9002 nodes; interpolated latitude -76
}

func ExampleHarmonics() {
	zonal := sphere.NewHarmonics(2, 0)
	values := make([]float64, len(zonal.Indexes()))
	zonal.Values(values, sphere.Point(0, 90))
	fmt.Printf("%v %.3f\n", zonal.Indexes(), values)
	// Output: [{0 0} {1 0} {2 0}] [0.282 0.489 0.631]
}

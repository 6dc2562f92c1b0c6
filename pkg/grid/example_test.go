package grid_test

import (
	"fmt"
	"log"

	"github.com/ozonemap/ozonemap/pkg/grid"
)

func ExampleParse() {
	g, err := grid.Parse("1x1.25")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Rows(), "by", g.Cols())
	fmt.Println(g.Center(g.Cell(-26.2, -75.6))) // Halley, Antarctica
	// Output:
	// 180 by 288
	// -25.625 -75.5
}

func ExampleGrid_Stats() {
	g := grid.TOMS()
	ozone := make([]float64, g.Len())
	for cell := range ozone {
		ozone[cell] = 300
		if _, lat := g.Center(cell); lat < -60 {
			ozone[cell] = 200
		}
	}
	// A sixth of the cells are low, but they are small ones.
	fmt.Printf("%.1f DU\n", g.Stats(ozone, -90, 90).Mean)
	// Output: 293.3 DU
}

func ExampleGrid_Tiles() {
	g := grid.TOMS()
	tiles := g.Tiles()
	fmt.Printf("%d tiles, the last %+v\n", len(tiles), tiles[len(tiles)-1])
	// Output: 36 tiles, the last {ID:35 Row:150 Col:240 Rows:30 Cols:48}
}

package toms_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/ozonemap/ozonemap/pkg/toms"
)

// The file is a simulated orbit of twelve pixels.
func ExampleRead() {
	highest := 0.0
	report, err := toms.Read(context.Background(), "testdata/omi-omto3.he5", toms.Options{}, func(batch []toms.Observation) error {
		for _, o := range batch {
			highest = max(highest, o.Ozone)
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Product, report.Days, report.Rejected, highest)
	// Output: omi-omto3 map[2024-06-01:10] map[missing value:1 quality flag:1] 332
}

// A product with the name of a built-in one changes it: here, to admit a lower quality.
func ExampleProduct() {
	lenient := toms.Product{Name: "s5p-o3", Screening: []toms.Rule{{Path: "qa_value", Min: new(40.0)}}}
	report, err := toms.Read(context.Background(), "testdata/s5p-o3.nc", toms.Options{Products: []toms.Product{lenient}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Kept, "of", report.Read, "with", report.Screening[0])
	// Output: 11 of 12 with qa_value >= 40
}

func ExampleReadPoints() {
	stations := "Station;Latitude;Longitude\nHalley;-75,6;-26,2\nArosa;46,78;9,68\n"
	points, err := toms.ReadPoints(strings.NewReader(stations), "stations.csv", toms.TableOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range points.Rows {
		fmt.Println(p.Other[0], p.Lon, p.Lat)
	}
	// Output:
	// Halley -26.2 -75.6
	// Arosa 9.68 46.78
}

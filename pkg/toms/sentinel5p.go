package toms

// sentinel5P is the L2__O3____ product of TROPOMI on Sentinel-5P.
func sentinel5P() Product {
	return Product{
		Name: "s5p-o3", Instrument: "TROPOMI", Group: "/PRODUCT", verified: true,
		Ozone:     Field{Path: "ozone_total_vertical_column", Units: "mol m-2"},
		Error:     Field{Path: "ozone_total_vertical_column_precision", Units: "mol m-2"},
		Latitude:  Field{Path: "latitude"},
		Longitude: Field{Path: "longitude"},
		Time:      Clock{Base: "2010-01-01", Elapsed: []Field{{Path: "time"}, {Path: "delta_time", Units: "ms"}}},
		Screening: []Rule{{Reason: "quality value", Path: "qa_value", Min: new(50.0), Max: new(100.0), Optional: true}},
	}
}

package toms

// airs is the Level 2 standard retrieval of AIRS on Aqua, where a quality of 2 means "do not use".
func airs() Product {
	fill := new(-9999.0)
	return Product{
		Name: "airs-l2", Instrument: "AIRS", Group: "/", verified: true,
		Ozone:     Field{Path: "totO3Std", Fill: fill},
		Error:     Field{Path: "totO3StdErr", Fill: fill},
		Latitude:  Field{Path: "Latitude", Fill: fill},
		Longitude: Field{Path: "Longitude", Fill: fill},
		Time:      Clock{Base: "tai93", Elapsed: []Field{{Path: "Time", Fill: fill}}},
		Screening: []Rule{{Reason: "quality flag", Path: "totO3Std_QC", Max: new(1.0), Optional: true}},
	}
}

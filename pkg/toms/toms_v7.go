package toms

// tomsV7 is the HDF4 orbit file of TOMS version 7. Neither a real file nor its specification has
// confirmed this description.
func tomsV7() Product {
	fill := new(32767.0)
	return Product{
		Name: "toms-v7", Instrument: tomsInstrument, Group: "/",
		Ozone:     Field{Path: "TOTAL_OZONE", Scale: 0.1, Fill: fill},
		Latitude:  Field{Path: "LATITUDE", Scale: 0.01, Fill: fill},
		Longitude: Field{Path: "LONGITUDE", Scale: 0.01, Fill: fill},
		Time: Clock{
			Year:      Field{Path: "YEAR", Fill: fill},
			DayOfYear: Field{Path: "DAY", Fill: fill},
			Elapsed:   []Field{{Path: "GMT"}},
		},
		Screening: []Rule{{Reason: "error flag", Path: "ERROR_FLAG", Keep: []float64{0}}},
	}
}

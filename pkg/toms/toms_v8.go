package toms

// tomsV8 is TOMSN7L2 and TOMSEPL2, whose swaths are named "TOMS Column Amount O3" or the like.
func tomsV8() Product {
	return hdfEOS5Swath("toms-v8", tomsInstrument, "*TOMS*")
}

// otherHDFEOS5 is any other swath with the layout that TOMS and OMI share.
func otherHDFEOS5() Product {
	return hdfEOS5Swath("hdfeos5-swath", "", "*")
}

func hdfEOS5Swath(name, instrument, swath string) Product {
	return Product{
		Name: name, Instrument: instrument, Group: "/HDFEOS/SWATHS/" + swath,
		Ozone:     Field{Path: "Data Fields/ColumnAmountO3"},
		Latitude:  Field{Path: "Geolocation Fields/Latitude"},
		Longitude: Field{Path: "Geolocation Fields/Longitude"},
		Time:      Clock{Base: "tai93", Elapsed: []Field{{Path: "Geolocation Fields/Time"}}},
		Screening: version8Screening("Data Fields"),
	}
}

// version8Screening reads the flags of the TOMS version 8 algorithm, which OMI and OMPS run too.
// The low four bits are a code, 0 good and 1 corrected for glint, to which a descending scan
// adds 10 (8 by one account).
func version8Screening(group string) []Rule {
	const (
		code          = 0b1111
		rowAnomaly    = 1 << 6
		otherFailures = 1<<4 | 1<<5 | 1<<8 | 1<<9
	)
	quality := group + "/QualityFlags"
	return []Rule{
		{Reason: "quality flag", Path: quality, Mask: otherFailures, Max: new(0.0), Optional: true},
		{Reason: "descending scan", Path: quality, Mask: code, Max: new(7.0), Optional: true},
		{Reason: "quality flag", Path: quality, Mask: code, Max: new(1.0), Optional: true},
		{Reason: "row anomaly", Path: quality, Mask: rowAnomaly, Max: new(0.0), Optional: true},
		{Reason: "algorithm skipped", Path: group + "/AlgorithmFlags", Min: new(1.0), Optional: true},
	}
}

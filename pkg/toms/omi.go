package toms

// omiOMTO3 is OMI's total ozone product. A file from the zoom mode has several swaths.
func omiOMTO3() Product {
	return hdfEOS5Swath("omi-omto3", "OMI", "OMI Column Amount O3*")
}

// omiOMSO2 is OMI's sulphur dioxide product, which carries OMTO3's ozone but not its flags.
func omiOMSO2() Product {
	p := hdfEOS5Swath("omi-omso2", "OMI", "OMI Total Column Amount SO2*")
	p.Screening = []Rule{{Reason: "row anomaly", Path: "Data Fields/Flag_RowAnomaly", Max: new(0.0), Optional: true}}
	p.verified = true
	return p
}

package analysis

// Observation is one screened measurement. Single precision is what instruments deliver,
// and it keeps a day of twenty million pixels in 400 MB.
type Observation struct {
	Lon, Lat float32 // degrees
	Ozone    float32 // DU
	Error    float32 // stated standard error in DU, or 0 where none is stated
	Orbit    int32   // orbit number, or 0 where unknown
}

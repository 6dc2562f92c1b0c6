package analysis

// Settings holds everything that decides a day's fit.
type Settings struct {
	// Models names the ladder's candidates: A to M, F' or F_axial, "all" or "axial".
	Models []string `json:"models"`
	// Criterion is "bic" or "aic".
	Criterion string `json:"criterion"`
	// Mesh is the frequency of the mesh on which the ladder is climbed.
	Mesh int `json:"mesh"`
	// MapMesh is the frequency of the map's mesh; 0 chooses it from the data's density.
	MapMesh int `json:"map_mesh"`
	// VaryingNoise lets the criterion admit noise that varies over the globe.
	VaryingNoise bool `json:"varying_noise"`
	// StatedErrors weights observations by their stated errors.
	StatedErrors bool `json:"stated_errors"`
	// ErrorFloor is the smallest stated error believed, as a share of the day's median one.
	ErrorFloor float64 `json:"error_floor"`
	// OutlierThreshold is the standardised residual past which an observation is left out; 0 keeps all.
	OutlierThreshold float64 `json:"outlier_threshold"`
	// Adaptive lets the criterion admit anisotropy and variance that follow the day's field.
	Adaptive bool `json:"adaptive"`
}

// DefaultSettings returns the settings of the most accurate map.
func DefaultSettings() Settings {
	return Settings{
		Models: []string{"all"}, Criterion: "bic", Mesh: 30,
		VaryingNoise: true, StatedErrors: true, ErrorFloor: 0.5, OutlierThreshold: 6, Adaptive: true,
	}
}

// PaperSettings returns the method of Bolin and Lindgren (2011) with nothing added.
func PaperSettings() Settings {
	return Settings{Models: []string{"all"}, Criterion: "bic", Mesh: 30, MapMesh: 30}
}

// Runtime says how work is carried out. It never changes a result.
type Runtime struct {
	// Threads bounds the cores used; 0 means all.
	Threads int
	// Progress, if set, is called as steps finish, one call at a time. total is 0 where unknown.
	Progress func(step string, done, total int)
}

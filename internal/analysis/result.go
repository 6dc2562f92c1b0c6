package analysis

// Fit is the outcome of a day's model selection. With the day's observations, in the same
// order, it determines the map.
type Fit struct {
	Observations int     // offered to the fit, outliers included
	Models       []Model // the ladder's candidates, in ladder order
	Selected     string  // name of the candidate that the criterion chose
	MapModel     Model   // the selected model as the map uses it: refitted, with what else was admitted
	// StatedErrors and ErrorFloor repeat the settings, because kriging must weight as the fit did.
	StatedErrors bool
	ErrorFloor   float64
	Outliers     []int32   // indexes of the observations left out, ascending
	Guide        []float32 // what MapModel's guide terms follow, at the nodes of the ladder's mesh; empty without them
	Warnings     []string
}

// Model is one fitted model.
type Model struct {
	Name         string
	Mesh         int // frequency
	Parameters   int // as counted by AIC and BIC: coefficients, mean and noise
	LogLik       float64
	AIC, BIC     float64
	Mean         float64 // DU
	Sigma        float64 // typical noise standard deviation, DU
	Converged    bool
	Steps        int
	Coefficients []Coefficient
}

// Coefficient is the weight of one basis function of one of a model's fields.
type Coefficient struct {
	Field        string // log_kappa2, log_b, B1, B2, log_sigma, ...
	Order, Mode  int
	Value        float64
	StdErr       float64 // 0 where not computed or undetermined
	Undetermined bool    // the data say next to nothing about it
}

// Prediction is the field at one point.
type Prediction struct {
	Ozone     float64 // DU
	StdErr    float64 // of the smooth field
	StdErrObs float64 // of a new measurement there
}

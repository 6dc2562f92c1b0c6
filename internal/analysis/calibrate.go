package analysis

import "math"

// The stored names of a calibration's factors. A coefficient's order is its band.
const (
	fieldStdErrFactor = "log_stderr_factor"
	fieldSigmaFactor  = "log_sigma_factor"
)

// calibrationBands are 30° of absolute latitude each.
const calibrationBands = 3

// calibration scales the model's errors so that its 95% intervals hold 95% of held-out
// observations. Real fields are not quite Gaussian, and bend where the model expects them to run
// straight, so across gaps the plain errors are too small. The zero value changes nothing.
type calibration struct{ logStdErr, logSigma [calibrationBands]float64 }

// at returns the factors on the field's standard error and on the noise at a latitude.
func (c calibration) at(lat float64) (stdErr, sigma float64) {
	const blend = 20 // degrees over which one band's factor gives way to the next
	mix := func(logs [calibrationBands]float64) float64 {
		mixed := logs[0]
		for band := 1; band < calibrationBands; band++ {
			mixed += (logs[band] - logs[band-1]) * smoothStep((math.Abs(lat)-30*float64(band))/blend+0.5)
		}
		return math.Exp(mixed)
	}
	return mix(c.logStdErr), mix(c.logSigma)
}

// calibrate finds the factors. It leaves the errors alone unless their coverage is clearly off.
func calibrate(misses []miss) calibration {
	const clearly = 20 // χ² on six degrees of freedom passes this three times in a thousand
	var bands [calibrationBands][]miss
	for _, m := range misses {
		band := min(int(math.Abs(m.lat)/30), calibrationBands-1)
		bands[band] = append(bands[band], m)
	}
	var c calibration
	gain := 0.0
	for band, misses := range bands {
		plain := miscoverage(misses, 0, 0)
		best := plain
		const step, priorSpread = 0.02, 0.2
		for i := -5; i <= 25; i++ {
			for j := -15; j <= 10; j++ {
				logStdErr, logSigma := step*float64(i), step*float64(j)
				prior := (logStdErr*logStdErr + logSigma*logSigma) / (priorSpread * priorSpread)
				if prior >= best {
					continue
				}
				if cost := prior + miscoverage(misses, logStdErr, logSigma); cost < best {
					best, c.logStdErr[band], c.logSigma[band] = cost, logStdErr, logSigma
				}
			}
		}
		gain += plain - best
	}
	if gain < clearly {
		return calibration{}
	}
	return c
}

// miscoverage is the χ² of the 95% intervals' coverage, of scattered observations and in gaps.
func miscoverage(misses []miss, logStdErr, logSigma float64) (chiSquared float64) {
	const level, quantile = 0.95, 1.959964
	// Misses in one gap go together, so each tells less than a scattered one.
	worth := [...]float64{scattered: 1, inGap: 0.3}
	onField, onNoise := quantile*quantile*math.Exp(2*logStdErr), quantile*quantile*math.Exp(2*logSigma)
	var count, covered [len(worth)]float64
	for _, m := range misses {
		count[m.role]++
		if m.error*m.error <= onField*m.stdErr*m.stdErr+onNoise*m.sigma*m.sigma {
			covered[m.role]++
		}
	}
	for role, n := range count {
		if n > 0 {
			off := covered[role]/n - level
			chiSquared += worth[role] * n * off * off / (level * (1 - level))
		}
	}
	return chiSquared
}

func (c calibration) coefficients() (list []Coefficient) {
	if c == (calibration{}) {
		return nil
	}
	for band, value := range c.logStdErr {
		list = append(list, Coefficient{Field: fieldStdErrFactor, Order: band, Value: value})
	}
	for band, value := range c.logSigma {
		list = append(list, Coefficient{Field: fieldSigmaFactor, Order: band, Value: value})
	}
	return list
}

// take reports whether a stored coefficient is one of the factors, and if so sets it.
func (c *calibration) take(k Coefficient) bool {
	logs := map[string]*[calibrationBands]float64{fieldStdErrFactor: &c.logStdErr, fieldSigmaFactor: &c.logSigma}[k.Field]
	if logs == nil || k.Order < 0 || k.Order >= calibrationBands {
		return false
	}
	logs[k.Order] = k.Value
	return true
}

package analysis

import "iter"

// Used yields the observations that the fit did not leave out as outliers.
func (f *Fit) Used(obs []Observation) iter.Seq[Observation] {
	return func(yield func(Observation) bool) {
		for _, o := range (&sample{obs: obs, outliers: f.Outliers}).used() {
			if !yield(o) {
				return
			}
		}
	}
}

// Without returns the observations that remain when some are dropped, and a copy of the fit that
// belongs to them: the same parameters, with the outliers renumbered.
func (f *Fit) Without(obs []Observation, drop func(i int) bool) ([]Observation, *Fit) {
	rest, fit := make([]Observation, 0, len(obs)), *f
	fit.Outliers = nil
	outliers := f.Outliers
	for i, o := range obs {
		outlier := len(outliers) > 0 && int(outliers[0]) == i
		if outlier {
			outliers = outliers[1:]
		}
		if drop(i) {
			continue
		}
		if outlier {
			fit.Outliers = append(fit.Outliers, int32(len(rest)))
		}
		rest = append(rest, o)
	}
	fit.Observations = len(rest)
	return rest, &fit
}

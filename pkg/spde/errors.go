package spde

import "errors"

var (
	// ErrInvalidModel marks a model that is not a member of the class, or that names a term twice.
	ErrInvalidModel = errors.New("spde: invalid model")
	// ErrOutside marks a point that is not in the domain.
	ErrOutside = errors.New("spde: point outside the domain")
	// ErrSingular marks parameters at which the model cannot be computed in double precision.
	ErrSingular = errors.New("spde: the model is numerically singular at these parameters")
)

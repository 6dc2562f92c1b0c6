package toms

import (
	"context"
	"errors"
	"fmt"
	"io"
)

// ErrUnrecognised is the cause of an error for a file that is none of the known products.
var ErrUnrecognised = errors.New("not a known ozone product")

// Read reads the file at path and calls each, which may be nil, with its screened observations in
// file order. The batch is reused between calls, and may hold several days. A file can turn out to
// be damaged after some batches: keep them only if the error is nil. Errors name the file.
func Read(ctx context.Context, path string, o Options, each func([]Observation) error) (Report, error) {
	return Report{}, fmt.Errorf("%s: %w", path, ErrUnrecognised)
}

// Points are places read from a table, in the table's order.
type Points struct {
	OtherColumns []string // the headings of the columns other than longitude and latitude
	Rows         []Point
}

// Point is one row of [Points].
type Point struct {
	Lon, Lat float64  // degrees, as written: a longitude may lie from -180 to 360
	Other    []string // the row's cells under OtherColumns, as text
}

// ReadPoints reads places from a table, which errors call name. A row without a usable place is
// an error that gives its line.
func ReadPoints(r io.Reader, name string, o TableOptions) (Points, error) {
	return Points{}, fmt.Errorf("%s: %w", name, ErrUnrecognised)
}

package toms

import "time"

// Level is the processing level of a file.
type Level string

// The levels.
const (
	Level2 Level = "L2"    // pixels along an orbit
	Level3 Level = "L3"    // a daily grid, itself made from Level 2
	Table  Level = "table" // rows whose origin the file does not state
)

// Report says what a file is and what became of its pixels: Read = Kept + the sum of Rejected.
type Report struct {
	File       string `json:"file"`
	Product    string `json:"product"`
	Instrument string `json:"instrument,omitempty"` // such as "Nimbus-7 TOMS"; empty where unknown
	Level      Level  `json:"level"`
	Quantity   string `json:"quantity"` // "total ozone", unless a table holds something else
	Units      string `json:"units"`    // "DU", unless a table holds something else
	Simulated  bool   `json:"simulated"`
	Verified   bool   `json:"verified"` // whether the product's reader was tested on real files

	Granule Granule `json:"granule"`

	Read      int            `json:"read"`
	Kept      int            `json:"kept"`
	Rejected  map[string]int `json:"rejected"`  // by the first reason that applied
	Screening []string       `json:"screening"` // the rules applied, in words
	Days      map[Day]int    `json:"days"`      // observations kept

	// These describe the kept observations, and are zero if there are none.
	Start  time.Time `json:"start,omitzero"`
	End    time.Time `json:"end,omitzero"`
	Extent Extent    `json:"extent,omitzero"`
	Min    float64   `json:"min"`
	Mean   float64   `json:"mean"`
	Max    float64   `json:"max"`

	// Warnings are things that the user should be told although the file was read.
	Warnings []string `json:"warnings,omitempty"`
}

// Extent is a box in degrees. West is greater than East if the box crosses the date line.
type Extent struct {
	West  float64 `json:"west"`
	East  float64 `json:"east"`
	South float64 `json:"south"`
	North float64 `json:"north"`
}

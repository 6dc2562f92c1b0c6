package main

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"testing"
)

func TestDrawsPositiveAndNegativeValues(t *testing.T) {
	path := filepath.Join(t.TempDir(), "nested.png")
	if err := run(path, 2, 1); err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	var red, blue int
	size := picture.Bounds().Size()
	for i := range size.X * size.Y / 2 { // the covariances
		switch r, _, b, _ := picture.At(i%size.X, i/size.X).RGBA(); {
		case r > b+0x2000:
			red++
		case b > r+0x2000:
			blue++
		}
	}
	if blue < 1000 || red < blue {
		t.Errorf("%d red and %d blue pixels", red, blue)
	}
}

// Package downstream tests the built program against the tools that its users have: a browser,
// DuckDB, xarray, cdo and GDAL. It is a module of its own, to keep them out of the product's
// dependencies. .ci/checks/downstream.sh installs what it needs.
package downstream

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var (
	// workspace holds the program, the simulated input and the store "ozone" made from it.
	workspace, program, inputTable, ozoneStore string

	days = []string{"1985-09-30", "1985-10-01", "1985-10-02"}
	// quickly are the flags of a run that takes a fraction of a second.
	quickly = []string{"--mesh", "6", "--map-mesh", "8", "--models", "A,B,B_axial"}
)

const (
	observationsPerDay = 6000
	cellsPerMap        = 180 * 288
)

func TestMain(m *testing.M) {
	err := prepare()
	if err == nil {
		m.Run()
	}
	_ = os.RemoveAll(workspace)
	if err != nil {
		log.Fatal(err)
	}
}

func prepare() (err error) {
	if workspace, err = os.MkdirTemp("", "downstream"); err != nil {
		return err
	}
	program, inputTable, ozoneStore = filepath.Join(workspace, "ozonemap"), filepath.Join(workspace, "input.csv"), filepath.Join(workspace, "ozone")
	if _, err := output("../..", "go", "build", "-o", program, "./cmd/ozonemap"); err != nil {
		return err
	}
	if err := os.WriteFile(inputTable, simulatedTable(), 0o600); err != nil {
		return err
	}
	_, err = output(workspace, program, append([]string{"run", inputTable, "--store", ozoneStore}, quickly...)...)
	return err
}

// truth has a hole in the south, and differs from east to west and from day to day, so that a
// flip, a shift or a wrong day shows.
func truth(day int, lon, lat float64) float64 {
	const degree = math.Pi / 180
	fromPole := (lat + 90) / 30
	hole := 130 * math.Exp(-fromPole*fromPole)
	return 300 + 12*float64(day) + 30*math.Sin(lat*degree) + 60*math.Cos(lat*degree)*math.Sin((lon-20)*degree) - hole
}

// simulatedTable has observations from the first to the last second of each day.
func simulatedTable() []byte {
	random := rand.New(rand.NewPCG(1, 1))
	table := []byte("# SIMULATED total column ozone\ntime,lon,lat,ozone,orbit\n")
	for i, day := range days {
		for n := range observationsPerDay {
			second := n * 86399 / (observationsPerDay - 1)
			lon, lat := random.Float64()*360-180, math.Asin(random.Float64()*1.98-1)*180/math.Pi
			table = fmt.Appendf(table, "%sT%02d:%02d:%02dZ,%.3f,%.3f,%.1f,%d\n", day, second/3600, second/60%60, second%60,
				lon, lat, truth(i, lon, lat)+3*random.NormFloat64(), 1+14*i+second/6200)
		}
	}
	return table
}

func output(folder, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = folder, &stderr
	stdout, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w\n%s", name, strings.Join(args, " "), err, &stderr)
	}
	return string(stdout), nil
}

// run runs a program in the workspace, and returns its standard output.
func run(t *testing.T, name string, args ...string) string {
	t.Helper()
	stdout, err := output(workspace, name, args...)
	check(t, err)
	return stdout
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ozonemap/ozonemap/pkg/toms"
)

const simulatedOrbit = "../../pkg/toms/testdata/toms-v7.hdf"

func runInspect(t *testing.T, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	root := Ozonemap()
	root.SetOut(&out)
	root.SetErr(&errs)
	code = execute(t.Context(), root, append([]string{"inspect"}, args...))
	return code, out.String(), errs.String()
}

func TestInspectGoesOnPastABadFile(t *testing.T) {
	code, stdout, stderr := runInspect(t, "inspect_test.go", simulatedOrbit)
	if code != 1 || !strings.Contains(stderr, "inspect_test.go: ") {
		t.Errorf("exit code %d, errors %q", code, stderr)
	}
	for _, want := range []string{
		"toms-v7, Level 2 swath, SIMULATED data (unverified",
		"1988-06-01 12:00:00 to 1988-06-01 12:00:24 UTC",
		"latitude 10.00 to 13.00, longitude 179.00 to -179.00 across the date line",
		"kept        10", "error flag: 1", "missing value: 1",
	} {
		if !strings.Contains(stdout, want) {
			t.Errorf("no %q in\n%s", want, stdout)
		}
	}
}

func TestInspectInventsNoDay(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "undated.csv"), []byte("lon,lat,ozone\n1,2,300\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	code, stdout, stderr := runInspect(t, folder, "--json")
	var report toms.Report
	if err := json.Unmarshal([]byte(stdout), &report); err != nil || code != 0 {
		t.Fatalf("exit code %d, %v, errors %q", code, err, stderr)
	}
	if report.Kept != 1 || len(report.Days) != 0 || !report.Start.IsZero() || !strings.Contains(stdout, "--day") {
		t.Errorf("report %s", stdout)
	}
}

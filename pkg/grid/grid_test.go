package grid

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func someGrids() []Grid {
	grids := []Grid{{1, 1}, {3, 3}, {6, 6}, {9, 3}, TOMS()}
	random := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		grids = append(grids, Grid{1 + random.IntN(70), 1 + random.IntN(130)})
	}
	return grids
}

func TestParse(t *testing.T) {
	for spec, want := range map[string]Grid{
		"1x1.25": {180, 288}, "2.5": {72, 144}, "5 X 10": {36, 36}, "0.1x0.1": {1800, 3600}, "0.333333x1": {540, 360},
	} {
		if got, err := Parse(spec); err != nil || got != want {
			t.Errorf("Parse(%q) = %v, %v; want %v", spec, got, err, want)
		}
	}
	for spec, cause := range map[string]string{
		"": "positive", "1x": "positive", "0x1": "positive", "-1x1": "positive", "NaN": "positive", "1x1x1": "positive",
		"7x1": "latitude step 7° does not divide", "1x7": "longitude step 7°", "Inf": "does not divide", "360": "does not divide",
		"0.05x0.05": "limit", "1e-300": "limit",
	} {
		if _, err := Parse(spec); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("Parse(%q): error %v, want one with %q", spec, err, cause)
		}
	}
}

func TestTextRoundTrip(t *testing.T) {
	for _, g := range append(someGrids(), Grid{}) {
		text, err := json.Marshal(g)
		back := Grid{7, 7}
		if err != nil || json.Unmarshal(text, &back) != nil || back != g {
			t.Errorf("%d by %d came back from %s as %d by %d (%v)", g.rows, g.cols, text, back.rows, back.cols, err)
		}
	}
}

func TestCellAtTheEdges(t *testing.T) {
	g := TOMS()
	for _, c := range []struct{ lon, lat, wantLon, wantLat float64 }{
		{-180, -90, -179.375, -89.5}, {180, 90, -179.375, 89.5}, {math.Nextafter(180, 0), 0, 179.375, 0.5},
		{360, 0, 0.625, 0.5}, {359.9, -0.1, -0.625, -0.5}, {-180.1, 0, 179.375, 0.5}, {540, 91, -179.375, 89.5},
		{-540, -91, -179.375, -89.5}, {math.NaN(), math.NaN(), -179.375, -89.5}, {math.Inf(1), math.Inf(1), -179.375, 89.5},
	} {
		if lon, lat := g.Center(g.Cell(c.lon, c.lat)); lon != c.wantLon || lat != c.wantLat {
			t.Errorf("%g, %g is in the cell at %g, %g; want %g, %g", c.lon, c.lat, lon, lat, c.wantLon, c.wantLat)
		}
	}
}

func TestPointsLieWithinTheirCells(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, g := range someGrids() {
		for range 200 {
			lon, lat := 360*random.Float64()-180, 180*random.Float64()-90
			cell := g.Cell(lon+360*float64(random.IntN(3)-1), lat)
			south, north := g.LatBounds(cell / g.Cols())
			west, east := g.LonBounds(cell % g.Cols())
			if lat < south || lat > north || lon < west || lon > east || g.Cell(g.Center(cell)) != cell {
				t.Fatalf("%v: %g, %g was put in %g to %g, %g to %g", g, lon, lat, west, east, south, north)
			}
		}
	}
}

func TestAreasAddUpToZones(t *testing.T) {
	const globe = 4 * math.Pi * EarthRadius * EarthRadius
	for _, g := range someGrids() {
		var whole, tropics float64
		for row := range g.Rows() {
			whole += g.CellArea(row) * float64(g.Cols())
			tropics += g.CellAreaBetween(row, -30, 30) * float64(g.Cols())
		}
		if math.Abs(whole/globe-1) > 1e-12 || math.Abs(tropics/globe-0.5) > 1e-12 {
			t.Errorf("%v: the globe is %g and 30°S to 30°N is %g of the sphere", g, whole/globe, tropics/globe)
		}
	}
}

func TestTilesPartitionTheGrid(t *testing.T) {
	for _, g := range someGrids() {
		seen := make([]int, g.Len())
		for _, tile := range g.Tiles() {
			for _, cell := range g.TileCells(tile) {
				seen[cell]++
				lon, lat := g.Center(cell)
				if want := 6*int((lat+90)/30) + int((lon+180)/60); tile.ID != want || g.TileOf(cell) != want {
					t.Fatalf("%v: %g, %g is in tile %d and TileOf gives %d; want %d", g, lon, lat, tile.ID, g.TileOf(cell), want)
				}
			}
		}
		if slices.Min(seen) != 1 || slices.Max(seen) != 1 {
			t.Errorf("%v: cells are in %d to %d tiles", g, slices.Min(seen), slices.Max(seen))
		}
	}
}

func TestStatsSkipMissingCells(t *testing.T) {
	g, nan := Grid{3, 2}, math.NaN() // the middle row has half the globe's area
	values := []float64{1, 3, 10, nan, nan, nan}
	s := g.Stats(values, -90, 90)
	if s.Cells != 3 || math.Abs(s.Mean-6) > 1e-12 || s.Min != 1 || s.MinCell != 0 || s.Max != 10 || s.MaxCell != 2 {
		t.Errorf("got %+v", s)
	}
	if s := g.Stats(values, -90, 0); math.Abs(s.Mean-14.0/3) > 1e-12 {
		t.Errorf("the southern mean is %g, want 14/3", s.Mean)
	}
	if s := g.Stats(values, 30, 90); s.Cells != 0 || !math.IsNaN(s.Mean) || s.MinCell != -1 {
		t.Errorf("no cells gave %+v", s)
	}
	if z := g.ZonalMeans(values); z[0] != 2 || z[1] != 10 || !math.IsNaN(z[2]) {
		t.Errorf("zonal means %v", z)
	}
}

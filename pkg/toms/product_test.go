package toms

import (
	"slices"
	"testing"

	"go.yaml.in/yaml/v3"
)

func optionsFromYAML(t *testing.T, text string) (o Options) {
	t.Helper()
	if err := yaml.Unmarshal([]byte(text), &o); err != nil {
		t.Fatal(err)
	}
	return o
}

func TestScreeningCanBeChanged(t *testing.T) {
	f := smallSwath(1, 4)
	f[qualityPath].values = []float64{0, 2, 10, 7}
	for change, want := range map[string][]float64{
		"instrument: TOMS": {0},
		"screening: []":    {0, 1, 2, 3},
		"screening: [{path: Data Fields/QualityFlags, mask: 15, keep: [0, 10]}]": {0, 2},
		"screening: [], valid_range: [301, 302]":                                 {1, 2},
	} {
		got := f.read(t, "", optionsFromYAML(t, "products: [{name: toms-v8, "+change+"}]")).sound(t)
		if !slices.Equal(longitudes(got), want) {
			t.Errorf("%s: kept %v, want %v", change, longitudes(got), want)
		}
	}
}

func TestNewProductNeedsNoCode(t *testing.T) {
	list := func(values ...float64) *memoryArray { return &memoryArray{shape: []int{len(values)}, values: values} }
	f := memoryFile{
		"/scan/o3": list(-1, 300, 310), "/scan/cloud": list(0, 0.2, 0.9),
		"/y": list(1, 2, 3), "/x": list(4, 5, 6), "/scan/t": list(1, 1.5, 2),
	}
	got := f.read(t, "", optionsFromYAML(t, `
products:
  - name: sounder
    group: /scan
    ozone: {path: o3, scale: 0.001, fill: -1, units: atm-cm}
    latitude: {path: /y}
    longitude: {path: /x}
    time: {base: 2000-01-01, elapsed: [{path: t, units: days}]}
    screening: [{reason: cloudy, path: cloud, max: 0.5}]
`)).sound(t)
	got.wantRejected(t, map[string]int{missingValue: 1, "cloudy": 1})
	when := instant(t, "2000-01-02T12:00:00Z")
	if want := (Observation{Time: when, Lon: 5, Lat: 2, Ozone: 300, Day: DayOf(when)}); got.observations[0] != want {
		t.Errorf("got %+v, want %+v", got.observations[0], want)
	}
	if want := []string{"cloud <= 0.5", "total ozone from 50 to 700 DU"}; got.Verified || !slices.Equal(got.Screening, want) {
		t.Errorf("verified %t, screening %q", got.Verified, got.Screening)
	}
}

func TestUnusableOptionsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"day_rule: solar":                                              "want utc or local",
		"products: [{name: omto3}]":                                    "the built-in products are omi-omto3",
		"products: [{name: s5p-o3}, {name: s5p-o3}]":                   "a name of its own",
		"products: [{name: s5p-o3, time: {base: gps}}]":                "want tai93 or a date",
		"products: [{name: s5p-o3, ozone: {units: ppm}}]":              `units "ppm"`,
		"products: [{name: s5p-o3, screening: [{path: qa, mask: 3}]}]": "a mask but no min",
		"table: {valid_range: [700, 50]}":                              "valid range",
		"table: {encoding: klingon}":                                   "klingon",
		"table: {decimal: dot}":                                        "point or comma",
		"table: {date_order: ydm}":                                     "dmy, mdy or ymd",
		"table: {columns: [lon, height]}":                              `"height" is not a role`,
		"table: {columns: [lon, lat=y]}":                               "either roles in order",
	} {
		wantError(t, optionsFromYAML(t, text).Validate(), want)
	}
}

func TestBuiltInProductsAreValid(t *testing.T) {
	for _, p := range Products() {
		if err := p.validate(); err != nil {
			t.Errorf("%s: %v", p.Name, err)
		}
	}
}

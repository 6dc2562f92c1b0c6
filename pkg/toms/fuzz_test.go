package toms

import (
	"io"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

// checkContent reads any bytes, and demands an error or else sound observations.
func checkContent(t *testing.T, content string, options Options) {
	t.Helper()
	unpacked, err := spool(t.Context(), strings.NewReader(content), inMemoryBytes)
	if err != nil {
		return
	}
	var got outcome
	s := newScreen(t.Context(), Local, got.collect)
	if readContent(io.NewSectionReader(unpacked, 0, unpacked.Size()), options, s) != nil {
		return
	}
	got.Report = s.report
	for _, o := range got.sound(t).observations {
		inRange := o.Lon >= -180 && o.Lon < 180 && math.Abs(o.Lat) <= 90 && o.Ozone >= s.valid.min && o.Ozone <= s.valid.max
		if !inRange || !(o.Error >= 0) || math.IsInf(o.Error, 0) || o.Time.Sub(o.Day.noon()).Abs().Hours() > 24 {
			t.Fatalf("kept %+v", o)
		}
	}
}

func FuzzTextTable(f *testing.F) {
	for _, text := range dialects() {
		f.Add(text, "")
	}
	f.Add("1 2 300 2003-05-01 12:00\n", "lon,lat,ozone,time")
	f.Add("lon,lat,v,t,sigma (%)\n1,2,300,37742.5,1\n", "ozone=v,excel=t")
	f.Add(gzipped(f, cleanTable), "")
	f.Fuzz(func(t *testing.T, text, columns string) {
		options := Options{Day: "2003-05-01", Table: TableOptions{Columns: strings.FieldsFunc(columns, func(r rune) bool { return r == ',' })}}
		checkContent(t, text, options)
		points, _ := ReadPoints(strings.NewReader(text), "", options.Table)
		for _, p := range points.Rows {
			if !(math.Abs(p.Lat) <= 90) || len(p.Other) != len(points.OtherColumns) {
				t.Fatalf("point %+v under %q", p, points.OtherColumns)
			}
		}
	})
}

func FuzzLevel3Text(f *testing.F) {
	f.Add(simulatedGrid)
	f.Add(utf16(simulatedGrid))
	f.Fuzz(func(t *testing.T, text string) { checkContent(t, text, Options{}) })
}

func FuzzParquet(f *testing.F) {
	f.Add(parquetTable(f, 4))
	f.Fuzz(func(t *testing.T, content string) { checkContent(t, content, Options{}) })
}

func FuzzSwath(f *testing.F) {
	for _, name := range []string{"toms-v8.he5", "toms-v7.hdf", "s5p-o3.nc", "airs-l2.hdf"} {
		f.Add(contentOf(f, filepath.Join("testdata", name)))
	}
	f.Fuzz(func(t *testing.T, content string) { checkContent(t, content, Options{}) })
}

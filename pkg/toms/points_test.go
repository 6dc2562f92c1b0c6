package toms

import (
	"reflect"
	"strings"
	"testing"
)

func TestPointsInEveryDialect(t *testing.T) {
	for name, text := range dialects() {
		got, err := ReadPoints(strings.NewReader(text), name, TableOptions{})
		if err != nil || len(got.Rows) != 2 || got.Rows[0].Lat != -57.25 || got.Rows[1].Lon != 13.75 {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestOtherColumnsStayText(t *testing.T) {
	got, err := ReadPoints(strings.NewReader("id;lat;name;lon;time;time\n007;47,5;\"=a;\"\"b\"\"\";350;1,50;x\n"), "", TableOptions{})
	want := Points{
		OtherColumns: []string{"id", "name", "time", "time"},
		Rows:         []Point{{Lon: 350, Lat: 47.5, Other: []string{"007", `=a;"b"`, "1,50", "x"}}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestPointsInACodePage(t *testing.T) {
	for encoding, want := range map[string]string{"": "Ìèð", "cp1251": "Мир"} {
		got, err := ReadPoints(strings.NewReader("lon,lat,name\n93,-66.5,\xcc\xe8\xf0\n"), "", TableOptions{Encoding: encoding})
		if err != nil || got.Rows[0].Other[0] != want || (len(got.Warnings) == 1) != (encoding == "") {
			t.Errorf("encoding %q: got %+v, %v", encoding, got, err)
		}
	}
}

func TestABadPointIsAnErrorWithItsLine(t *testing.T) {
	for _, row := range []string{"1,91", "NA,2", "east,north", "1", "1,2,3", "1,inf", "-999,-999"} {
		_, err := ReadPoints(strings.NewReader("# stations\nlon,lat\n\n"+row+"\n3,4\n"), "points.csv", TableOptions{})
		wantError(t, err, "points.csv: line 4")
	}
}

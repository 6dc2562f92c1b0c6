package downstream

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func readManual(t *testing.T) string {
	t.Helper()
	content, err := os.ReadFile("../../docs/outputs.md")
	check(t, err)
	return string(content)
}

func examples(t *testing.T, language string) []string {
	t.Helper()
	var blocks []string
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(readManual(t), -1) {
		blocks = append(blocks, match[1])
	}
	if len(blocks) == 0 {
		t.Fatalf("the manual has no %s example", language)
	}
	return blocks
}

// The manual's tables are the statement of the right types.
func TestColumnsHaveTheManualsTypes(t *testing.T) {
	db := openDuckDB(t)
	row := regexp.MustCompile("(?m)^\\| (`.*?`) \\| ([A-Z]+[][]*) \\|")
	for _, dataset := range datasets {
		_, section, _ := strings.Cut(readManual(t), "\n### "+dataset+"\n")
		section, _, _ = strings.Cut(section, "\n#")
		want := []string{"date DATE"}
		for _, match := range row.FindAllStringSubmatch(section, -1) {
			for name := range strings.SplitSeq(strings.ReplaceAll(match[1], "`", ""), ", ") {
				want = append(want, name+" "+match[2])
			}
		}
		got := column[string](t, db, `SELECT column_name || ' ' ||
			replace(regexp_replace(column_type, '\(.*\)', ''), 'TIMESTAMP WITH TIME ZONE', 'TIMESTAMPTZ')
			FROM (DESCRIBE SELECT * FROM `+table(ozoneStore, dataset)+")")
		slices.Sort(got)
		slices.Sort(want)
		equal(t, "columns of "+dataset, strings.Join(got, ", "), strings.Join(want, ", "))
	}
}

func TestManualsQueries(t *testing.T) {
	queries := examples(t, "sql")
	t.Chdir(workspace)
	db := openDuckDB(t)
	for _, query := range queries {
		// Casting whole rows makes DuckDB decode every column, where a count alone would not.
		if rows := column[string](t, db, "SELECT q::VARCHAR FROM ("+strings.TrimRight(query, ";\n")+") q"); len(rows) == 0 {
			t.Errorf("no rows from\n%s", query)
		}
	}
}

func TestManualsCommandsAndScripts(t *testing.T) {
	t.Setenv("PATH", workspace+":"+os.Getenv("PATH"))
	for _, commands := range examples(t, "sh") {
		run(t, "sh", "-ec", commands)
	}
	for _, script := range examples(t, "python") {
		if strings.Contains(script, "pyarrow") { // Debian has no package of it
			continue
		}
		if run(t, debianPython, "-c", script) == "" {
			t.Errorf("no output from\n%s", script)
		}
	}
}

package cli

import (
	"bytes"
	"compress/gzip"
	"context"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

const tinyScene = `version: 1
robot:
  type: disc
  radius: 0.1
roadmap: {bounds: [0, 0, 4, 2], samples: 60}
obstacles:
  - id: a
    shadows: [{polygon: [[2, -1], [2, 3]], risk: 0.5}]
  - {id: b, footprint: [[1, 1]], covariance: [0.01, 0, 0, 0.01]}
start: [0.2, 1]
goal: [3.8, 1]
`

// job is a command, and the files that it reads from its folder.
type job struct {
	args  string
	files map[string]string
}

func jobs(t testing.TB) map[string]job {
	text := func(name string) string {
		data, err := os.ReadFile(example(name))
		testkit.Check(t, err)
		return string(data)
	}
	return map[string]job{
		"scene": {"plan @scene", map[string]string{"scene": tinyScene}},
		"map": {"plan @scene", map[string]string{
			"scene": tinyScene + "map: map\n", "picture": "P2\n4 2\n255\n255 255 255 255\n255 255 0 255\n",
			"map": "image: picture\nresolution: 1.05\norigin: [0, -0.1, 0]\noccupied_thresh: 0.65\nfree_thresh: 0.196\nmode: trinary\n",
		}},
		"paper": {"plan --shadows @shadows --vertices @vertices --edges @edges --queries @queries", map[string]string{
			"shadows": "# one\n1 0.5 1 1 0.25\n", "vertices": "10 0 0\n20 3 0\n30 1.5 2\n", "edges": "10 20 30\n20 10 30\n30 10 20\n", "queries": "10,20\n30,10\n",
		}},
		"graph":   {"graph @gr --start 1 --goal 6", map[string]string{"gr": text("ferry.gr")}},
		"inspect": {"inspect --vertices @vertex --edges @edge", map[string]string{"vertex": text("tank_vertex"), "edge": text("tank_edge")}},
		"route":   {"route @osm --from 46,9 --to 46,9.04", map[string]string{"osm": text("valley.osm")}},
	}
}

// with writes the job's files, one of them replaced, and returns its arguments.
func (j job) with(t testing.TB, name, content string) []string {
	dir, files := t.TempDir(), maps.Clone(j.files)
	files[name] = content
	for name, content := range files {
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	return strings.Fields(strings.ReplaceAll(j.args, "@", dir+"/"))
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return packed.String()
}

func utf16(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
	return func(text string) string {
		encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(strings.Replace(text, "UTF-8", "UTF-16", 1))
		return encoded
	}
}

func replacing(pattern, with string) func(string) string {
	return func(text string) string { return regexp.MustCompile(pattern).ReplaceAllString(text, with) }
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	keywords := regexp.MustCompile(`\w+:|disc|trinary|(?m)^[apc] |</?\w+|highway|track`)
	habits := map[string]func(string) string{
		"a byte-order mark": func(s string) string { return "\ufeff" + s },
		"UTF-16":            utf16(unicode.LittleEndian, unicode.UseBOM),
		"bare UTF-16BE":     utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"CRLF":              replacing("\n", "\r\n"),
		"CR":                replacing("\n", "\r"),
		"tabs":              replacing(`  |(\d) (\d)`, "$1\t$2"),
		"blank lines":       replacing("\n", " \n\n"),
		"no final newline":  replacing("\n$", ""),
		"gzip":              gzipped,
		"capitals":          func(s string) string { return keywords.ReplaceAllStringFunc(s, strings.ToUpper) },
		"a Latin-1 comment": func(s string) string {
			if strings.HasPrefix(s, "<") {
				return s + "<!-- caf\xe9 -->"
			}
			return s + "# caf\xe9\n"
		},
	}
	for kind, j := range jobs(t) {
		want := ask(t, j.with(t, "unused", "")...)
		for name, clean := range j.files {
			for habit, save := range habits {
				if got := ask(t, j.with(t, name, save(clean))...); !reflect.DeepEqual(got, want) {
					t.Errorf("%s: %s with %s gives another result", kind, name, habit)
				}
			}
		}
	}
	paper := jobs(t)["paper"]
	want := ask(t, paper.with(t, "unused", "")...)
	for _, queries := range []string{
		"start,goal\n10,20\n30,10", "My queries, run 2\n\nSTART;GOAL\n10;20\n30;10\n;\n", "1.0E+01 20\n30\t10", "note,Goal,Start\nx,20,10\n,10,30", "\"10\", \"20\"\n30,10,",
	} {
		if got := ask(t, paper.with(t, "queries", queries)...); !reflect.DeepEqual(got, want) {
			t.Errorf("the queries %q give another result", queries)
		}
	}
}

func TestWhatIsWrongIsNamed(t *testing.T) {
	all := jobs(t)
	bomb := "a: &a [1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for c := 'b'; c < 'm'; c++ {
		bomb += string(c) + ": &" + string(c) + " [" + strings.Repeat("*"+string(c-1)+", ", 9) + "]\n"
	}
	for _, c := range [][5]string{ // job, file, old, new, and the words that follow the file's name
		{"scene", "scene", "radius: 0.1", "radius: 0,1", "line 4: robot.radius is \"0,1\", with a decimal comma"},
		{"scene", "scene", "risk: 0.5", "risk: 0,5", "line 8: obstacles[0].shadows[0] has the stray number 5"},
		{"scene", "scene", "[0.2, 1]", "[0,2, 1]", "line 10: start has 3 values"},
		{"scene", "scene", "[[1, 1]]", "[[1]]", "line 9: obstacles[1].footprint[0] has 1 values"},
		{"scene", "scene", "0.1\n", ".nan\n", "line 4: robot.radius"},
		{"scene", "scene", "risk: 0.5", "risk: 1.5", "line 7: obstacle \"a\" (number 1): shadows[0].risk is 1.5"},
		{"scene", "scene", ", risk: 0.5", "", "line 8: obstacles[0].shadows[0].risk is missing"},
		{"scene", "scene", "0, 0, 0.01]", "1, 1, 0.01]", "line 9: obstacle \"b\" (number 2): covariance [0.01 1 1 0.01] is not positive semi-definite"},
		{"scene", "scene", "id: b", "id: a", "line 9: obstacle \"a\" (number 2): the id is repeated"},
		{"scene", "scene", "radius", "raduis", "line 4: unknown key \"raduis\" in robot; did you mean \"radius\"?"},
		{"scene", "scene", "goal:", "Start:", "line 11: start is repeated"},
		{"scene", "scene", "version: 1", "novel: 1\nversion: 2", "line 2: version is \"2\""},
		{"scene", "scene", "goal:", "via: [[2, 0,5]]\ngoal:", "line 11: via[0] has 3 values"},
		{"scene", "scene", "goal:", "via: [" + strings.Repeat("[1, 1], ", 200) + "]\ngoal:", "line 11: 201 stops, with the goal; the limit is 200"},
		{"scene", "scene", "goal:", "via: [[9, 1]]\ngoal:", "on the way to goal 1: the goal [9 1] is outside"},
		{"scene", "scene", "goal:", "selection: {goal_tolerance: -1}\ngoal:", "line 11: selection.goal_tolerance is -1"},
		{"scene", "scene", "goal:", "history: {hints: [[1.5]]}\ngoal:", "line 11: history.hints[0][0] is \"1.5\""},
		{"scene", "scene", "type: disc\n  radius: 0.1", "type: arm\nvia: [[1, 1]]", "line 4: via is for a robot of type disc"},
		{"scene", "scene", "[3.8, 1]", "[9, 1]", "the goal [9 1] is outside"},
		{"scene", "scene", "samples: 60", "samples: 1000000000", "line 5: roadmap: samples is 1000000000; want 1 up to the limit"},
		{"scene", "scene", "[3.8, 1]", strings.Repeat("[", 40) + strings.Repeat("]", 40), "line 11: nesting is over the limit"},
		{"scene", "scene", "[3.8, 1]", strings.Repeat("[", 1e5), "nesting is over the limit"},
		{"scene", "scene", tinyScene, bomb, "the file is over the limit of 2000000 values"},
		{"scene", "scene", "[3.8, 1]", "[" + strings.Repeat("1,", 3e6), "the file is over the limit of 2000000 values"},
		{"route", "osm", "<osm", strings.Repeat(" ", 17<<20), "line 3: one element or text is over the limit"},
		{"scene", "scene", tinyScene, gzipped(strings.Repeat(" ", 17<<20)), "the file is over the limit of 16 MiB"},
		{"scene", "scene", "[[1, 1]]", "[" + strings.Repeat("[1, 1], ", 10001) + "]", "line 9: obstacle \"b\" (number 2): footprint has 10001 points"},
		{"paper", "shadows", "0.25", "0,25", "line 2: risk is \"0,25\", with a decimal comma"},
		{"paper", "shadows", "0.25", "1.5", "line 2: risk is 1.5"},
		{"paper", "shadows", " 0.25", "", "line 2: 4 fields; want 5"},
		{"paper", "shadows", "# one\n", strings.Repeat("#\n0 0 1 1 1\n", 10001), "line 20002: 10001 obstacles; the limit is 10000"},
		{"paper", "shadows", "# one\n", "#\n" + strings.Repeat("0 0 1 1 1\n", 1000), "line 1002: 1001 shadows"},
		{"paper", "vertices", "1.5", "NaN", "line 3: x is \"NaN\""},
		{"paper", "vertices", "30", "10", "line 3: id 10 is repeated"},
		{"paper", "edges", "20 10 30", "20 10 40", "line 2: vertex 40 has no position"},
		{"paper", "edges", "20 10 30", "20 10", "line 3: 30 lists 20 as a neighbour, but not the other way round"},
		{"paper", "queries", "30,10", "#N/A,10", "line 2: #N/A is a spreadsheet's error"},
		{"paper", "edges", "10 20 30\n20 10 30\n30 10 20\n", "", "the file has no edges"},
		{"paper", "queries", "30,10", "30", "line 2: the row is short"},
		{"paper", "queries", "10,20", "1O,20", "line 1: start is \"1O\""},
		{"paper", "queries", "30,10", "30,11", "line 2: vertex 11 is not in the roadmap"},
		{"paper", "queries", "30,10", strings.Repeat("3", 17<<20), "line 2: the line is over the limit"},
		{"graph", "gr", "sp 6", "sp 1000000000", "line 2: 1000000000 vertices; the limit is"},
		{"graph", "gr", all["graph"].files["gr"], gzipped(strings.Repeat(strings.Repeat(" ", 999)+"\n", 18e3)), "the file unpacks to over the limit"},
		{"graph", "gr", "sp 6 9", "sp 6 10", "the header says 10 arcs, but the file has 9"},
		{"graph", "gr", "10 9", "10", "line 4: the arc has 1 costs, but the first has 2"},
		{"graph", "gr", "10 9", "10 -9", "line 4: a cost is -9"},
		{"inspect", "edge", "0.8", "0,8", "line 3: length is \"0,8\", with a decimal comma"},
		{"inspect", "vertex", "3 0 0 4", "3 0", "line 5: the row is short"},
		{"route", "osm", "46.0010", "46,0010", "line 6: lat is \"46,0010\", with a decimal comma"},
	} {
		j := all[c[0]]
		code, stdout, stderr := run(t.Context(), j.with(t, c[1], strings.Replace(j.files[c[1]], c[2], c[3], 1))...)
		if want := "/" + c[1] + ": " + c[4]; code != exitBadInput || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("exit %d and %q; want %q", code, stderr, want)
		}
	}
}

// fuzzJob feeds one file of a job. Whatever it holds, the command must end without an internal error.
func fuzzJob(f *testing.F, kind, name string, seeds ...string) {
	j := jobs(f)[kind]
	for _, seed := range append(seeds, j.files[name]) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		if code, _, stderr := run(ctx, append(j.with(t, name, content), "--json")...); code == exitFailure {
			t.Error(stderr)
		}
	})
}

func FuzzScene(f *testing.F) {
	fuzzJob(f, "scene", "scene", "version: 1\nrobot: {type: arm, links: [1, 1, 1], limits: [[0, 1], [0, 2], [-3, 3]]}\nroadmap: {samples: 9}\n"+
		"obstacles: [{shadows: [{polygon: [[1, 2]], margin: 1, risk: 0.1}]}]\nstart: [0, 0, 0]\ngoal: [1, 1, 1]\n",
		cartScene, tinyScene+"via: [[2, 1.5]]\nselection: {goal_tolerance: 0.5}\n",
		tinyScene+"history: {route: [[0.2, 1], [2, 0.3], [3.8, 1]], hints: [[60, 3, 61]]}\nselection: {max_risk: 0.9}\n")
}
func FuzzQueries(f *testing.F) { fuzzJob(f, "paper", "queries", "a title\ngoal;start\n10;20") }
func FuzzGraph(f *testing.F)   { fuzzJob(f, "graph", "gr") }

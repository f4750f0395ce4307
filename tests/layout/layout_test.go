// Package layout_test keeps the module's imports as docs/internals/architecture.md describes them.
package layout_test

import (
	"cmp"
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

const module = "github.com/shadowplan/shadowplan/"

// layers lists the top-level folders from the top down. A package may import from its own folder, and
// from the layers below its own. A new folder needs a place here.
var layers = [][]string{
	{"tests"},
	{"cmd", "demo"},
	{"node"},
	{"msgs"},
	{"scene"},
	{"tracking", "control"},
	{"inspection", "roads"},
	{"planner"},
	{"robot"},
	{"roadmap"},
	{"shadows"},
	{"search"},
	{"internal"},
}

// plannerParts lists the planner's packages, under the same rule.
var plannerParts = [][]string{
	{"explain"},
	{"timed"},
	{"wheeled"},
	{"prm", "route", "choice"},
	{"backend"},
	{"taut", "maneuver", "spacetime"},
	{"account"},
	{"trip", "sight"},
}

// nodeStages lists the node's packages against the flow of its data, under the same rule.
var nodeStages = [][]string{
	{"server", "tracker", "controller"},
	{"diagnostics", "markers", "replay"},
	{"planning"},
	{"world"},
	{"config", "input"},
	{"errcode"},
	{"ros"},
}

var (
	files    = []string{"os", "internal/atomicfile", "internal/textio", "internal/yamlfile"}
	planning = []string{"scene", "planner", "robot", "roadmap", "shadows", "search"}
)

// knowsNothingOf lists what a folder's code may not import, though it lies below. Its tests may.
var knowsNothingOf = map[string][]string{
	"node":              {"search"},
	"node/internal/ros": planning,
	"tracking":          {"planner", "search"},
	"inspection":        {"shadows"},
	"roads":             {"shadows"},
	"planner":           files,
	"robot":             {"search"},
	"roadmap":           {"shadows"},
	"shadows":           {"search", "internal/csr"},
	"search":            append([]string{"internal/plane", "github.com/golang/geo"}, files...),
}

// onlyFor lists imports that only some parts of the node may have.
var onlyFor = map[string][]string{
	"github.com/tiiuae/rclgo": {"node/*.go", "node/internal/ros/*/*.go"},
	"msgs":                    {"node/*.go", "node/internal/ros/*/*.go"},
	"scene":                   {"node/internal/replay/*.go", "node/internal/*/*_test.go"},
}

func under(name, folder string) bool { return name == folder || strings.HasPrefix(name, folder+"/") }

// place returns the folder just below root that holds name, and its row in the table, or -1.
func place(table [][]string, root, name string) (folder string, row int) {
	if under(name, "internal/control") { // the one private package that is no leaf
		name = "control"
	}
	folder, _, _ = strings.Cut(strings.TrimPrefix(name, root), "/")
	return folder, slices.IndexFunc(table, func(r []string) bool { return slices.Contains(r, folder) })
}

// checkDirection returns an error unless an import between two packages under root points down.
func checkDirection(table [][]string, root, file, imported string) error {
	if !strings.HasPrefix(file, root) || !strings.HasPrefix(imported, root) {
		return nil
	}
	from, fromRow := place(table, root, file)
	to, toRow := place(table, root, imported)
	switch {
	case fromRow < 0 || toRow < 0:
		return fmt.Errorf("%s or %s has no place in the layout", from, to)
	case from != to && toRow <= fromRow:
		return fmt.Errorf("%s is not below %s", to, from)
	}
	return nil
}

// check returns an error if a file, named from the module's root, may not have an import.
func check(file, importPath string) error {
	imported, own := strings.CutPrefix(importPath, module)
	if own {
		err := cmp.Or(
			checkDirection(layers, "", file, imported),
			checkDirection(plannerParts, "planner/internal/", file, imported),
			checkDirection(nodeStages, "node/internal/", file, imported),
		)
		if err != nil {
			return err
		}
	}
	for folder, unknown := range knowsNothingOf {
		isUnknown := slices.ContainsFunc(unknown, func(name string) bool { return under(imported, name) })
		if under(file, folder) && isUnknown && !strings.HasSuffix(file, "_test.go") {
			return fmt.Errorf("%s must know nothing of it", folder)
		}
	}
	for name, patterns := range onlyFor {
		allowed := slices.ContainsFunc(patterns, func(pattern string) bool {
			matched, _ := path.Match(pattern, file)
			return matched
		})
		// Outside the node, the layers already rule on the module's own packages.
		if under(imported, name) && !allowed && (under(file, "node") || !own) {
			return fmt.Errorf("it is only for %v", patterns)
		}
	}
	return nil
}

// The files are parsed and not built, so that tests and those behind build tags count too.
func TestEveryImportPointsDown(t *testing.T) {
	root := os.DirFS(testkit.Repo(""))
	imports := 0
	testkit.Check(t, fs.WalkDir(root, ".", func(file string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && file != "." && strings.ContainsAny(entry.Name()[:1], "._") {
			return fs.SkipDir
		}
		if err != nil || path.Ext(file) != ".go" {
			return err
		}
		if folder, row := place(layers, "", file); row < 0 {
			t.Errorf("%s: %s has no place in the layout", file, folder)
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), testkit.Repo(file), nil, parser.ImportsOnly)
		testkit.Check(t, err)
		for _, spec := range parsed.Imports {
			importPath, _ := strconv.Unquote(spec.Path.Value)
			if err := check(file, importPath); err != nil {
				t.Errorf("%s imports %s, but %v", file, importPath, err)
			}
			imports++
		}
		return nil
	}))
	if imports < 500 {
		t.Errorf("only %d imports were found", imports)
	}
}

func TestEachRuleCanFail(t *testing.T) {
	for _, c := range [][3]string{
		{"internal/pq/heap.go", module + "search", "search is not below internal"},
		{"roadmap/roadmap_test.go", module + "robot", "robot is not below roadmap"},
		{"roads/route.go", module + "inspection", "inspection is not below roads"},
		{"novel/novel.go", module + "search", "no place"},
		{"planner/internal/choice/keep.go", module + "planner/internal/prm", "prm is not below choice"},
		{"node/internal/world/world.go", module + "node/internal/planning", "planning is not below world"},
		{"node/internal/ros/tf/buffer.go", module + "node/internal/errcode", "errcode is not below ros"},
		{"node/internal/ros/action/goals.go", module + "planner", "node/internal/ros must know nothing"},
		{"roadmap/grid.go", module + "shadows", "roadmap must know nothing"},
		{"search/graph.go", "github.com/golang/geo/r2", "search must know nothing"},
		{"node/internal/world/roadmap.go", module + "scene", "only for"},
		{"node/internal/world/world.go", module + "msgs/_gen/std_msgs/msg", "only for"},
		{"scene/open.go", "github.com/tiiuae/rclgo/pkg/rclgo", "only for"},
	} {
		testkit.WantError(t, check(c[0], c[1]), c[2])
	}
}

package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

type reply struct {
	Start, Goal int
	Complete    bool
	EpsProved   *float64 `json:"eps_proved"`
	Stopped     string
	Paths       []struct {
		Risk, Length float64
		Costs        []float64
		Vertices     []int
		Waypoints    [][]float64
	}
}

func (r reply) front() (costs [][]float64) {
	for _, p := range r.Paths {
		if costs = append(costs, p.Costs); p.Costs == nil {
			costs[len(costs)-1] = []float64{p.Risk, p.Length}
		}
	}
	return costs
}

func run(ctx context.Context, args ...string) (code int, stdout, stderr string) {
	var out, problems bytes.Buffer
	return Run(ctx, args, &out, &problems), out.String(), problems.String()
}

func parse(t *testing.T, stdout string) (replies []reply) {
	t.Helper()
	for line := range strings.Lines(stdout) {
		replies = append(replies, reply{})
		testkit.Check(t, json.Unmarshal([]byte(line), &replies[len(replies)-1]))
	}
	return replies
}

func ask(t *testing.T, args ...string) []reply {
	t.Helper()
	code, stdout, stderr := run(t.Context(), append(args, "--json")...)
	if code != 0 {
		t.Fatalf("%v: exit %d: %s", args, code, stderr)
	}
	return parse(t, stdout)
}

func example(name string) string { return testkit.Repo("examples/" + name) }

func paper(t *testing.T, shadows string, more ...string) []string {
	file := func(name string) string { return testkit.Data(t, "point_robot/"+name+".txt") }
	return append([]string{"plan", "--shadows", file(shadows), "--vertices", file("vertex_positions"), "--edges", file("edges")}, more...)
}

func checkFronts(t *testing.T, replies []reply, fronts string, lengthTolerance float64) {
	t.Helper()
	exact := testkit.Expected(t, "point_robot/"+fronts)
	for _, r := range replies {
		if testkit.CheckFront(t, fmt.Sprint(r.Start, r.Goal), r.front(), exact[[2]int{r.Start, r.Goal}], []float64{0}, 1e-9, lengthTolerance); !r.Complete {
			t.Errorf("%d,%d is not complete", r.Start, r.Goal)
		}
		if v := r.Paths[0].Vertices; v[0] != r.Start || v[len(v)-1] != r.Goal {
			t.Errorf("%d,%d has the path %v", r.Start, r.Goal, v)
		}
	}
}

func TestThePapersFronts(t *testing.T) {
	queries := testkit.Data(t, "point_robot/queries.csv")
	for _, n := range []string{"4", "8", "12"} {
		replies := ask(t, paper(t, "shadows_"+n, "--queries", queries, "--eps-risk", "0", "--eps-length", "0")...)
		if checkFronts(t, replies, "fronts_"+n+".csv", 1e-5); len(replies) != 20 || replies[1].Start != 2600 {
			t.Errorf("%d replies, or not in the order of the queries", len(replies))
		}
	}
	for name := range algorithms {
		checkFronts(t, ask(t, paper(t, "shadows_4", "--start", "2623", "--goal", "3685", "--eps-risk", "0", "--eps-length", "0", "--algorithm", name)...), "fronts_4.csv", 1e-5)
	}
	files, _ := filepath.Glob(testkit.Data(t, "point_robot/gr4") + "/*.gz")
	checkFronts(t, ask(t, append([]string{"graph", "--model", "risk", "--eps", "0", "--queries", queries}, files...)...), "fronts_4.csv", 2e-4)
}

func TestPublishedFrontSizes(t *testing.T) {
	sizes := testkit.Expected(t, "additive/front_sizes.csv")
	replies := ask(t, "graph", testkit.Data(t, "additive/netmaker_3.gr"), "--eps", "0", "--queries", testkit.Data(t, "additive/front_sizes.csv"))
	for _, r := range replies {
		if want := int(sizes[[2]int{r.Start, r.Goal}][0][0]); len(r.Paths) != want || !r.Complete || len(replies) != len(sizes) {
			t.Errorf("%d,%d: %d paths, want %d", r.Start, r.Goal, len(r.Paths), want)
		}
	}
}

// interrupting is a context that ends, as at Ctrl-C, once it has been asked so many times.
type interrupting struct {
	context.Context
	asked chan struct{}
}

func (c interrupting) Err() error {
	select {
	case c.asked <- struct{}{}:
		return nil
	default:
		return context.Canceled
	}
}

func TestALimitOrCtrlCStillGivesPaths(t *testing.T) {
	hard := paper(t, "crowd_200", "--start", "134", "--goal", "4517", "--eps-risk", "0", "--json")
	for stopped, flags := range map[string][]string{"time limit": {"--time-limit", "1ns"}, "memory limit": {"--max-memory", "4"}, "interrupted": nil} {
		ctx, want := t.Context(), 0
		if flags == nil {
			ctx, want = interrupting{ctx, make(chan struct{}, 250)}, exitInterrupted
		}
		code, stdout, stderr := run(ctx, slices.Concat(hard, flags)...)
		if r := parse(t, stdout); code != want || len(r) != 1 || r[0].Complete || r[0].Stopped != stopped || len(r[0].Paths) == 0 {
			t.Errorf("%s: exit %d, %.200s %s", stopped, code, stdout, stderr)
		}
	}
}

func TestAnAnswerSaysWhatIsProved(t *testing.T) {
	hard := paper(t, "crowd_200", "--start", "3166", "--goal", "2812", "--eps-risk", "0", "--eps-length", "0")
	exact := testkit.Expected(t, "point_robot/fronts_crowd_200.csv")[[2]int{3166, 2812}]
	partly := slices.Concat(hard, []string{"--max-memory", "8"})
	r := ask(t, partly...)[0]
	if r.Complete || r.EpsProved == nil || *r.EpsProved < testkit.FrontGap(r.front(), exact, 0) {
		t.Fatalf("complete %v, within %v", r.Complete, r.EpsProved)
	}
	_, table, _ := run(t.Context(), partly...)
	_, rest, _ := strings.Cut(table, "not proved complete (memory limit), but proved within ε = ")
	var shown float64
	if _, err := fmt.Sscan(rest, &shown); err != nil || shown < *r.EpsProved || shown > *r.EpsProved*1.01 {
		t.Errorf("the table for an ε of %v begins %.120q", *r.EpsProved, table)
	}
	if _, out, _ := run(t.Context(), append(hard, "--algorithm", "namoa", "--time-limit", "1ns", "--json")...); !strings.Contains(out, `"eps_proved":null`) {
		t.Errorf("with no time: %.120s", out)
	}
	if r := ask(t, "plan", example("warehouse.yaml"), "--eps-risk", "0.03")[0]; r.EpsProved == nil || *r.EpsProved != 0.03 {
		t.Errorf("a complete set is proved within %v", r.EpsProved)
	}
}

func checkPicture(t *testing.T, path string) {
	t.Helper()
	data, err := os.ReadFile(path)
	testkit.Check(t, err)
	if _, err := png.Decode(bytes.NewReader(data)); len(data) < 5000 || err != nil && !bytes.Contains(data, []byte("</svg>")) {
		t.Errorf("%s is no picture", path)
	}
}

// smaller copies an example with fewer samples.
func smaller(t *testing.T, name, from, to string) string {
	text, err := os.ReadFile(example(name))
	testkit.Check(t, err)
	return testkit.Write(t, name, strings.Replace(string(text), "samples: "+from, "samples: "+to, 1))
}

func TestEveryExampleRunsAndDraws(t *testing.T) {
	out := t.TempDir()
	for name, c := range map[string]struct {
		args  []string
		paths int
	}{
		"disc.svg":    {[]string{"plan", example("warehouse.yaml")}, 10},
		"polygon.png": {[]string{"plan", example("cart.yaml")}, 4},
		"arm.png":     {[]string{"plan", example("fridge.yaml")}, 20},
		"crisp.PNG":   {[]string{"plan", smaller(t, "crisp.yaml", "1000", "100"), "--data", example("")}, 1},
		"graph.png":   {[]string{"graph", example("ferry.gr"), "--start", "1", "--goal", "6"}, 4},
		"inspect.png": {[]string{"inspect", "--vertices", example("tank_vertex"), "--edges", example("tank_edge")}, 13},
		"route.png":   {[]string{"route", example("valley.osm"), "--from", "46,9", "--to", "46,9.04"}, 3},
	} {
		r := ask(t, append(c.args, "--plot", filepath.Join(out, name))...)[0]
		if checkPicture(t, filepath.Join(out, name)); !r.Complete || len(r.Paths) < c.paths {
			t.Errorf("%s: %d paths, complete %v", name, len(r.Paths), r.Complete)
		}
	}
}

func TestSavedRoadmaps(t *testing.T) {
	var files []string
	for _, scene := range []string{smaller(t, "warehouse.yaml", "5000", "300"), smaller(t, "crisp.yaml", "1000", "60")} {
		file := filepath.Join(t.TempDir(), "roadmap")
		args := []string{"plan", scene, "--data", example("")}
		if built := ask(t, append(args, "--save-roadmap", file)...); !reflect.DeepEqual(built, ask(t, append(args, "--load-roadmap", file)...)) {
			t.Errorf("%s: a loaded roadmap gives another answer", scene)
		}
		files = append(files, file)
	}
	for _, file := range files {
		if code, _, stderr := run(t.Context(), "plan", example("fridge.yaml"), "--load-roadmap", file); code != exitBadInput || !strings.Contains(stderr, "different robot") {
			t.Errorf("exit %d: %s", code, stderr)
		}
	}
}

func TestBenchReportsTimeoutsAsBounds(t *testing.T) {
	out := t.TempDir()
	for _, name := range []string{"point-robot", "roads"} {
		code, stdout, stderr := run(t.Context(), "bench", name, "--data", testkit.Data(t, ""), "--queries", "1", "--eps", "0,0.1", "--time-limit", "1ms", "--out", out)
		table, err := os.ReadFile(filepath.Join(out, name+".csv"))
		if code != 0 || err != nil || !strings.Contains(stdout, "over ") || !bytes.Contains(table, []byte("lower_bound")) {
			t.Fatalf("exit %d, %v: %s%s", code, err, stdout, stderr)
		}
		for _, plot := range []string{"time", "size", "queries"} {
			checkPicture(t, filepath.Join(out, name+"-"+plot+".png"))
		}
	}
}

func TestExitCodes(t *testing.T) {
	ferry := []string{"graph", example("ferry.gr"), "--start", "1", "--goal", "6"}
	walled := testkit.Write(t, "walled.yaml", strings.Replace(tinyScene, "risk: 0.5", "risk: 1", 1))
	oneLink := testkit.Write(t, "arm.yaml", "version: 1\nrobot: {type: arm, links: [1]}\nroadmap: {samples: 20}\nstart: [0]\ngoal: [1]\n")
	for _, c := range []struct {
		args []string
		code int
		says string
	}{
		{ferry, 0, "4 paths"},
		{[]string{"graph", example("ferry.gr"), "--start", "6", "--goal", "1", "--json"}, exitNoPath, `"paths":[]`},
		{[]string{"plan", walled}, exitNoPath, "no path joins start and goal: obstacle"},
		{[]string{"plan", testkit.Write(t, "risky.yaml", tinyScene)}, 0, "Why: no path found is within the risk limit"},
		{[]string{"plan", testkit.Write(t, "risky.yaml", tinyScene), "--json"}, 0, `"caveat":"no path found is within`},
		{[]string{"plan", oneLink}, 0, "1 path"},
		{[]string{"plan", testkit.Write(t, "via.yaml", tinyScene+"via: [[2, 1.5]]\n")}, 0, "not proved complete (planned leg by leg)"},
		{append(ferry[:6:6], "--plot", filepath.Join(t.TempDir(), "no", "such.png")), exitFailure, "cannot write"},
		{append(ferry[:6:6], "--plot", "front.jpg"), exitBadInput, ".png or .svg"},
		{append(ferry[:6:6], "--eps", "NaN"), exitBadInput, "--eps"},
		{append(ferry[:6:6], "--algorithm", "namao"), exitBadInput, `"namoa"`},
		{ferry[:2], exitBadInput, "--queries"},
		{[]string{"plan", "absent.yaml"}, exitBadInput, "absent.yaml"},
		{[]string{"plna"}, exitBadInput, "plan"},
		{[]string{"completion", "bash"}, 0, "__start_shadowplan"},
	} {
		if code, stdout, stderr := run(t.Context(), c.args...); code != c.code || !strings.Contains(stdout+stderr, c.says) {
			t.Errorf("%v: exit %d, want %d and %q: %.300s%s", c.args, code, c.code, c.says, stdout, stderr)
		}
	}
}

func TestHelpAndVersion(t *testing.T) {
	for _, command := range []string{"plan", "graph", "inspect", "route", "bench", "completion"} {
		if _, stdout, _ := run(t.Context(), command, "--help"); !strings.Contains(stdout, "Examples:") {
			t.Errorf("%s has no example", command)
		}
	}
	_, stdout, _ := run(t.Context(), "--version")
	manifest, err := os.ReadFile(testkit.Repo("package.xml"))
	if words := strings.Fields(stdout); err != nil || !bytes.Contains(manifest, []byte("<version>"+words[len(words)-1]+"<")) {
		t.Errorf("package.xml disagrees with %q: %v", stdout, err)
	}
}

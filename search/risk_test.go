package search_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/search"
)

var variants = map[string]search.Options{
	"auto":           {},
	"namoa":          {Algorithm: search.NAMOA},
	"apex":           {Algorithm: search.Apex},
	"namoa baseline": {Algorithm: search.NAMOA, Baseline: true},
	"apex baseline":  {Algorithm: search.Apex, Baseline: true},
}

func graphOf(t testing.TB, g testkit.Graph) *search.Graph {
	build := search.NewGraph
	if g.Directed {
		build = search.NewDigraph
	}
	graph, err := build(g.Vertices, g.Edges)
	testkit.Check(t, err)
	return graph
}

func problemOf(t testing.TB, w testkit.World) search.RiskProblem {
	p := search.RiskProblem{Graph: graphOf(t, w.Graph), Start: w.Start, Goal: w.Goal, Length: w.Length}
	for _, o := range w.Obstacles() {
		p.Obstacles = append(p.Obstacles, search.Obstacle(o))
	}
	return p
}

// checkedCosts returns the costs of the paths, having checked that each is a walk at its stated cost.
func checkedCosts(t *testing.T, name string, g testkit.Graph, r search.Result, cost func([]int) []float64) (costs [][]float64) {
	t.Helper()
	for _, p := range r.Paths {
		if p.Vertices[0] != g.Start || p.Vertices[len(p.Edges)] != g.Goal {
			t.Fatalf("%s: path %v has the wrong ends", name, p.Vertices)
		}
		for i, e := range p.Edges {
			ok := false
			g.Steps(p.Vertices[i], func(edge, to int) { ok = ok || edge == e && to == p.Vertices[i+1] })
			if !ok {
				t.Fatalf("%s: step %d of %v is not edge %d", name, i, p.Vertices, e)
			}
		}
		if want := cost(p.Edges); !slices.EqualFunc(want, p.Costs, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
			t.Fatalf("%s: path %v is said to cost %v, but costs %v", name, p.Vertices, p.Costs, want)
		}
		if n := len(costs); !testkit.Minimal(&costs, p.Costs) || len(costs) != n+1 {
			t.Fatalf("%s: the set holds a dominated path", name)
		}
	}
	return costs
}

func checkWorld(t *testing.T, seed uint64, w testkit.World, rng *rand.Rand) {
	t.Helper()
	p, exact := problemOf(t, w), w.Front()
	for _, eps := range [][]float64{{0, 0}, {0.01, 0.01}, {0.5, 0}, {0, 0.2}, {1, 1}} {
		for variant, o := range variants {
			name := fmt.Sprintf("seed %d, %s, ε %v", seed, variant, eps)
			o.Eps, o.Line = eps, rng.Float64()/2
			r, err := search.SolveRisk(t.Context(), p, o)
			if err != nil || !r.Complete || r.EpsProved != slices.Max(eps) {
				t.Fatalf("%s: complete %v within %v, error %v", name, r.Complete, r.EpsProved, err)
			}
			got := checkedCosts(t, name, w.Graph, r, w.Cost)
			testkit.CheckFront(t, name, got, exact, eps, 1e-13)
			allowed := func(c []float64) bool { return c[0] <= o.Line }
			if slices.ContainsFunc(exact, allowed) && !slices.ContainsFunc(got, allowed) {
				t.Fatalf("%s: ε pruned across the line at %v", name, o.Line)
			}
		}
	}
}

func TestRiskEqualsBruteForce(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 0))
		checkWorld(t, seed, testkit.RandomWorld(rng), rng)
	}
}

func TestRiskOnRoadmaps(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		checkWorld(t, seed, testkit.PlanarWorld(rng, 40, 6), rng)
	}
}

// The paper's Figure 1: the way that is riskier at the junction is the safer one in the end.
func TestFigure1(t *testing.T) {
	w := testkit.World{
		Graph:  testkit.Graph{Vertices: 5, Goal: 4, Directed: true, Edges: [][2]int32{{0, 1}, {0, 2}, {1, 3}, {2, 3}, {3, 4}}},
		Length: []float64{1, 1, 1, 1, 1},
		Risk:   [][]float64{{0.3, 0, 0, 0, 0.9}, {0, 0.2, 0, 0, 0}},
	}
	for name, o := range variants {
		r, err := search.SolveRisk(t.Context(), problemOf(t, w), o)
		if err != nil || len(r.Paths) != 1 || !slices.Equal(r.Paths[0].Costs, []float64{0.9, 3}) {
			t.Errorf("%s: got %v, %v; want one path of risk 0.9", name, r.Paths, err)
		}
	}
}

// stopAfter returns a context that ends when a search has reported its progress so many times.
func stopAfter(t *testing.T, reports int, o *search.Options) (ctx context.Context) {
	ctx, o.Progress = testkit.CancelAfter[search.Stats](t.Context(), t, reports)
	return ctx
}

// However a search is stopped, it has a valid path, and claims only what is true.
func TestStoppedEarly(t *testing.T) {
	incomplete, proved := 0, 0
	for seed := range uint64(40) {
		w := testkit.PlanarWorld(rand.New(rand.NewPCG(seed, 2)), 50, 6)
		p, exact := problemOf(t, w), w.Front()
		for variant, o := range variants {
			for _, reports := range []int{0, 1, 3, -1} {
				name := fmt.Sprintf("seed %d, %s, %d reports", seed, variant, reports)
				if o.MaxMemory = 0; reports < 0 {
					o.MaxMemory = 1
				}
				ctx := stopAfter(t, reports, &o)
				r, err := search.SolveRisk(ctx, p, o)
				testkit.Check(t, err)
				got := checkedCosts(t, name, w.Graph, r, w.Cost)
				testkit.CheckProof(t, name, got, exact, r.EpsProved, o.Line)
				if !r.Complete && !math.IsInf(r.EpsProved, 1) {
					proved++
				}
				switch {
				case len(exact) > 0 && len(got) == 0:
					t.Fatalf("%s: no path", name)
				case r.Complete:
					testkit.CheckFront(t, name, got, exact, []float64{0}, 1e-13)
				case r.OutOfMemory != (reports < 0):
					t.Fatalf("%s: OutOfMemory is %v", name, r.OutOfMemory)
				case variant != "auto" && testkit.Uncovered(r.Bound, exact, []float64{0}, []float64{1e-13}) != nil:
					t.Fatalf("%s: %v is no lower bound on %v", name, r.Bound, exact)
				default:
					incomplete++
				}
			}
		}
	}
	if incomplete < 200 || proved < 20 {
		t.Errorf("only %d searches were cut short, and %d of them had proved an ε", incomplete, proved)
	}
}

func TestHintsStartTheSet(t *testing.T) {
	w := testkit.PlanarWorld(rand.New(rand.NewPCG(5, 3)), 200, 6)
	p := problemOf(t, w)
	full, err := search.SolveRisk(t.Context(), p, search.Options{})
	if err != nil || len(full.Paths) < 3 {
		t.Fatalf("got %d paths, %v", len(full.Paths), err)
	}
	hints := [][]int{{-1}, {len(w.Edges)}, {}, full.Paths[0].Edges[1:]}
	for _, path := range full.Paths {
		hints = append(hints, path.Edges)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for name, o := range variants {
		o.Hints = hints
		if r, err := search.SolveRisk(ctx, p, o); err != nil || !reflect.DeepEqual(r.Paths, full.Paths) {
			t.Errorf("%s: got %d paths, %v; want the %d hinted", name, len(r.Paths), err, len(full.Paths))
		}
	}
}

func TestPreviousDoesNotChangeTheResult(t *testing.T) {
	var previous search.Result
	for seed := range uint64(2000) {
		p := problemOf(t, testkit.RandomWorld(rand.New(rand.NewPCG(seed/2, 14)))) // each world follows itself and another
		o := search.Options{Eps: []float64{0.2, 0.2}}
		want, _ := search.SolveRisk(t.Context(), p, o)
		o.Previous = &previous
		got, err := search.SolveRisk(t.Context(), p, o)
		if err != nil || !reflect.DeepEqual(got.Paths, want.Paths) {
			t.Fatalf("seed %d: got %v, %v; want %v", seed, got.Paths, err, want.Paths)
		}
		previous = got
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	p := problemOf(t, testkit.PlanarWorld(rand.New(rand.NewPCG(1, 4)), 2000, 40)) // enough for the bounds to be found
	for _, eps := range []float64{0, 0.01} {
		var results [2]search.Result
		for i := range results {
			runtime.GOMAXPROCS(1 + 3*i)
			results[i], _ = search.SolveRisk(t.Context(), p, search.Options{Eps: []float64{eps, eps}})
		}
		if len(results[0].Paths) < 5 || !reflect.DeepEqual(results[0], results[1]) {
			t.Errorf("ε %v: one thread gives %d paths and %v, four give %d and %v", eps,
				len(results[0].Paths), results[0].Stats, len(results[1].Paths), results[1].Stats)
		}
	}
}

func TestRiskRefusesBadInput(t *testing.T) {
	for want, spoil := range map[string]func(*search.RiskProblem, *search.Options){
		"vertex 2":         func(p *search.RiskProblem, _ *search.Options) { p.Goal = 2 },
		"no graph":         func(p *search.RiskProblem, _ *search.Options) { p.Graph = nil },
		"edge 1 is NaN":    func(p *search.RiskProblem, _ *search.Options) { p.Length[1] = math.NaN() },
		"1 values for 2":   func(p *search.RiskProblem, _ *search.Options) { p.Length = p.Length[:1] },
		"risk 1.5":         func(p *search.RiskProblem, _ *search.Options) { p.Obstacles[0].Risks[0] = 1.5 },
		"level 2":          func(p *search.RiskProblem, _ *search.Options) { p.Obstacles[0].Levels[0] = 2 },
		"edge 0 follows 0": func(p *search.RiskProblem, _ *search.Options) { p.Obstacles[0].Edges[1] = 0 },
		"ε is -1":          func(_ *search.RiskProblem, o *search.Options) { o.Eps = []float64{0, -1} },
		"1 values of ε":    func(_ *search.RiskProblem, o *search.Options) { o.Eps = []float64{0} },
	} {
		g := testkit.Graph{Vertices: 2, Goal: 1, Edges: [][2]int32{{0, 1}, {1, 0}}}
		p, o := problemOf(t, testkit.World{Graph: g, Length: []float64{1, 1}, Risk: [][]float64{{0.5, 0.5}}}), search.Options{}
		spoil(&p, &o)
		_, err := search.SolveRisk(t.Context(), p, o)
		testkit.WantError(t, err, want)
	}
}

// A search that has no time still returns more than the shortest path.
func TestTheFirstAnswerHasASafePath(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	avoidable := 0
	for seed := range uint64(300) {
		w := testkit.PlanarWorld(rand.New(rand.NewPCG(seed, 9)), 30, 3)
		front := w.Front()
		if len(front) < 2 || !slices.ContainsFunc(front, func(c []float64) bool { return c[0] == 0 }) {
			continue
		}
		avoidable++
		r, err := search.SolveRisk(ctx, problemOf(t, w), search.Options{Line: 0.05})
		if err != nil || r.Paths[0].Costs[0] != 0 {
			t.Fatalf("seed %d: got %v, %v; a path of no risk exists", seed, r.Paths, err)
		}
	}
	if avoidable < 20 {
		t.Errorf("only %d worlds had a risk to avoid", avoidable)
	}
}

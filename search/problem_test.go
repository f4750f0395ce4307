package search_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/search"
)

func randomCosts(rng *rand.Rand, objectives, edges int) (costs [][]float64, total func([]int) []float64) {
	costs = make([][]float64, objectives)
	for i := range costs {
		for range edges {
			costs[i] = append(costs[i], float64(rng.IntN(8)))
		}
	}
	return costs, func(path []int) []float64 {
		sums := make([]float64, objectives)
		for i := range sums {
			for _, e := range path {
				sums[i] += costs[i][e]
			}
		}
		return sums
	}
}

// checkVariants runs every algorithm at several ε against brute force.
func checkVariants(t *testing.T, seed uint64, g testkit.Graph, objectives int, cost func([]int) []float64,
	solve func(search.Options) (search.Result, error),
) {
	t.Helper()
	exact := g.BruteForce(cost)
	for _, eps := range []float64{0, 0.1, 0.6} {
		for variant, o := range variants {
			name := fmt.Sprintf("seed %d, %s, ε %v", seed, variant, eps)
			o.Eps = slices.Repeat([]float64{eps}, objectives)
			r, err := solve(o)
			if err != nil || !r.Complete {
				t.Fatalf("%s: complete %v, error %v", name, r.Complete, err)
			}
			testkit.CheckFront(t, name, checkedCosts(t, name, g, r, cost), exact, o.Eps, 1e-12)
		}
	}
}

func TestAStoppedSumClaimsOnlyWhatIsTrue(t *testing.T) {
	proved := 0
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 15))
		g := testkit.PlanarWorld(rng, 150, 0).Graph
		costs, total := randomCosts(rng, 3, len(g.Edges))
		exact := g.Fixpoint(make([]float64, 3), func(sums []float64, edge int) []float64 {
			for i := range sums {
				sums[i] += costs[i][edge]
			}
			return sums
		})[g.Goal]
		for variant, o := range variants {
			for reports := 1; reports < 20; reports *= 2 {
				name := fmt.Sprintf("seed %d, %s, %d reports", seed, variant, reports)
				o.Eps = slices.Repeat([]float64{0.05 * float64(seed%2)}, 3)
				ctx := stopAfter(t, reports, &o)
				r, err := search.SolveSum(ctx, search.SumProblem{Graph: graphOf(t, g), Start: g.Start, Goal: g.Goal, Costs: costs}, o)
				testkit.Check(t, err)
				testkit.CheckProof(t, name, checkedCosts(t, name, g, r, total), exact, r.EpsProved, o.Line)
				if variant == "auto" && !r.Complete && !math.IsInf(r.EpsProved, 1) {
					proved++
				}
			}
		}
	}
	if proved < 5 {
		t.Errorf("only %d tuned searches were cut short with an ε proved", proved)
	}
}

func TestSumEqualsBruteForce(t *testing.T) {
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 5))
		g, k := testkit.RandomGraph(rng), 1+rng.IntN(4)
		costs, total := randomCosts(rng, k, len(g.Edges))
		checkVariants(t, seed, g, k, total, func(o search.Options) (search.Result, error) {
			return search.SolveSum(t.Context(), search.SumProblem{Graph: graphOf(t, g), Start: g.Start, Goal: g.Goal, Costs: costs}, o)
		})
	}
}

// Under a maximum of sums, a path within ε of its apex can drift out of it, and under a cube so can
// a baseline solution. The promise must hold all the same.
func TestAwkwardAggregationEqualsBruteForce(t *testing.T) {
	aggregate := func(costs, h []float64) { costs[0], costs[1] = max(h[0], h[1]), h[2]*h[2]*h[2] }
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 6))
		g := testkit.RandomGraph(rng)
		costs, total := randomCosts(rng, 3, len(g.Edges))
		p := search.Problem[float64]{
			Graph: graphOf(t, g), Start: g.Start, Goal: g.Goal, Initial: make([]float64, 3),
			Objectives: 2, Aggregate: aggregate,
			Extend: func(h []float64, e int) bool {
				h[0], h[1], h[2] = h[0]+costs[0][e], h[1]+costs[1][e], h[2]+costs[2][e]
				return true
			},
		}
		cost := func(edges []int) []float64 {
			c := make([]float64, 2)
			aggregate(c, total(edges))
			return c
		}
		checkVariants(t, seed, g, 2, cost, func(o search.Options) (search.Result, error) {
			return search.Solve(t.Context(), p, o)
		})
	}
}

func TestSolveRefusesAnUnfinishedDefinition(t *testing.T) {
	p := search.Problem[uint64]{Graph: graphOf(t, testkit.Graph{Vertices: 1})}
	solve := func(o search.Options) error {
		_, err := search.Solve(t.Context(), p, o)
		return err
	}
	testkit.WantError(t, solve(search.Options{}), "Extend")
	p.Initial, p.Objectives = []uint64{0}, 1
	p.Extend, p.Aggregate = func([]uint64, int) bool { return true }, func([]float64, []uint64) {}
	testkit.WantError(t, solve(search.Options{}), "Dominates")
	p.Dominates = func(_, _ []uint64) bool { return true }
	testkit.WantError(t, solve(search.Options{Algorithm: search.Apex}), "Meet")
	testkit.WantError(t, solve(search.Options{Baseline: true}), "float64")
}

package tuned

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/shadowplan/shadowplan/internal/csr"
	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/testkit"
)

func queryOf(w testkit.World, eps float64) *Query {
	q := &Query{
		Directed: w.Directed, Ends: w.Edges, Length: w.Length, Start: int32(w.Start), Goal: int32(w.Goal),
		EpsRisk: eps, EpsLength: eps, MaxMemory: 1 << 30, Progress: func(int, int) {},
	}
	q.Out, q.In = csr.New(w.Vertices, w.Edges, csr.Both), csr.New(w.Vertices, w.Edges, csr.Both)
	if w.Directed {
		q.Out, q.In = csr.New(w.Vertices, w.Edges, csr.Forward), csr.New(w.Vertices, w.Edges, csr.Backward)
	}
	for _, o := range w.Obstacles() {
		q.Obstacles = append(q.Obstacles, Obstacle(o))
	}
	return q
}

// miniature scales the solver's rounds down, so that small graphs take the course of large ones.
func miniature(t *testing.T) {
	rounds, plan := [3]int{minRound, maxRound, minImbalance}, schedule
	t.Cleanup(func() { minRound, maxRound, minImbalance, schedule = rounds[0], rounds[1], rounds[2], plan })
	minRound, maxRound, minImbalance = 50, 1000, 0
}

// setFirstTurn gives the exact search so much work before the bounds are found.
func setFirstTurn(work int) {
	schedule.crowdedTurn, schedule.hurriedTurn, schedule.unhurriedTurn = 0, 0, 0
	schedule.leastTurn = work
}

// worldOf returns a tiny world, or now and then a small roadmap.
func worldOf(seed uint64) testkit.World {
	rng := rand.New(rand.NewPCG(seed, 7))
	switch {
	case seed%8 == 0:
		return testkit.PlanarWorld(rng, 20+rng.IntN(30), 2+rng.IntN(7))
	case seed%50 == 1:
		return testkit.PlanarWorld(rng, 25, 20) // obstacles share signature slots
	}
	return testkit.RandomWorld(rng)
}

func costsOf(w testkit.World, solutions []solution) (costs [][]float64) {
	for _, sol := range solutions {
		edges := make([]int, len(sol.edges))
		for i, e := range sol.edges {
			edges[i] = int(e)
		}
		costs = append(costs, w.Cost(edges))
	}
	return costs
}

func TestEveryRuleAgainstTheOracle(t *testing.T) {
	miniature(t)
	firstTurns := map[string]int{"no bounds": 1 << 40, "colliding keys": 1 << 40, "bounds first": 0, "bounds later": 200, "all stages": 0}
	s := &solver{partner: new(parallel.Partner)} // reused, as the pool would
	moved := 0
	for seed := range uint64(2500) {
		w := worldOf(seed)
		exact := w.Front()
		for _, eps := range []float64{0, 0.02, 0.3} {
			for mode, turn := range firstTurns {
				setFirstTurn(turn)
				s.Query = queryOf(w, eps)
				if mode == "all stages" {
					s.Improved = func([]Path) {}
				}
				var got [][]float64
				if s.prepare() {
					if mode == "colliding keys" {
						s.exactKeys = false
						clear(s.code)
					}
					if s.search(t.Context()); !s.best.complete() {
						t.Fatalf("seed %d, %s: not complete", seed, mode)
					}
					got = costsOf(w, s.best.solutions)
					for _, sol := range s.best.solutions {
						if want, _ := s.evaluate(sol.edges, make([]int64, len(w.Risk))); sol.weight != want.weight || sol.length != want.length {
							t.Fatalf("seed %d, %s: %v is held as %v", seed, mode, want, sol)
						}
					}
					if s.exact.meeting != 0 {
						moved++
					}
				}
				testkit.CheckFront(t, fmt.Sprintf("seed %d, %s", seed, mode), got, exact, []float64{eps}, 1e-13)
			}
		}
	}
	if moved < 500 {
		t.Errorf("the meeting point moved in only %d searches", moved)
	}
}

// The approximation finds most small fronts whole, which would hide a bound that prunes too much.
func TestTheBoundsLoseNoPath(t *testing.T) {
	miniature(t)
	schedule.stages = nil
	s := &solver{partner: new(parallel.Partner)}
	var expanded [2]int
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 10))
		w := testkit.PlanarWorld(rng, 30+rng.IntN(30), 4+rng.IntN(6))
		exact := w.Front()
		for i, turn := range []int{1 << 40, 0} {
			setFirstTurn(turn)
			if s.Query, s.result = queryOf(w, 0), (Result{}); !s.prepare() {
				continue
			}
			s.search(t.Context())
			testkit.CheckFront(t, fmt.Sprint("seed ", seed), costsOf(w, s.best.solutions), exact, []float64{0}, 1e-13)
			expanded[i] += s.result.Expanded
		}
	}
	if expanded[1] > expanded[0]*2/3 {
		t.Errorf("the bounds cut %d expansions only to %d", expanded[0], expanded[1])
	}
}

func TestUnavoidableIsTheLeastRiskOfEachObstacle(t *testing.T) {
	raised, s := 0, &solver{partner: new(parallel.Partner)}
	for seed := range uint64(1000) {
		w := testkit.RandomWorld(rand.New(rand.NewPCG(seed, 8)))
		if s.Query = queryOf(w, 0); !s.prepare() {
			continue
		}
		var want int64
		for _, risks := range w.Risk {
			least := w.BruteForce(func(edges []int) []float64 {
				if w.Cost(edges) == nil {
					return nil
				}
				worst := 0.0
				for _, e := range edges {
					worst = max(worst, risks[e])
				}
				return []float64{worst}
			})
			want += s.fixedWeight(least[0][0])
		}
		if s.unavoidable != want {
			t.Fatalf("seed %d: the unavoidable weight is %d, want %d", seed, s.unavoidable, want)
		}
		raised += int(min(want, 1))
	}
	if raised < 50 {
		t.Errorf("only %d worlds had unavoidable risk", raised)
	}
}

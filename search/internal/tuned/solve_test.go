package tuned

import (
	"fmt"
	"math/rand/v2"
	"slices"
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

// miniature scales the solver's thresholds down, so that small graphs take the course of large ones.
func miniature(t *testing.T) {
	rounds, threshold, plan := [3]int{minRound, maxRound, minImbalance}, detourThreshold, schedule
	t.Cleanup(func() {
		minRound, maxRound, minImbalance, detourThreshold, schedule = rounds[0], rounds[1], rounds[2], threshold, plan
	})
	minRound, maxRound, minImbalance, detourThreshold = 50, 1000, 0, 0
}

func TestEveryRuleAgainstTheOracle(t *testing.T) {
	miniature(t)
	s := &solver{partner: new(parallel.Partner)} // reused, as the pool would
	for seed := range uint64(2500) {
		rng := rand.New(rand.NewPCG(seed, 7))
		w := testkit.RandomWorld(rng)
		if seed%8 == 0 {
			w = testkit.PlanarWorld(rng, 20+rng.IntN(30), 2+rng.IntN(7))
		} else if seed%50 == 1 {
			w = testkit.PlanarWorld(rng, 25, 20) // obstacles share signature slots
		}
		exact := w.Front()
		for _, eps := range []float64{0, 0.02, 0.3} {
			for _, mode := range []string{"exact alone", "approximations first", "colliding keys"} {
				schedule.first = 1 << 40
				if mode == "approximations first" {
					schedule.first, schedule.unhurriedFactor = 0, 1
				}
				s.exact.idle, s.approximation.idle = true, true
				s.Query = queryOf(w, eps)
				var got [][]float64
				if s.prepare() {
					if mode == "colliding keys" {
						s.exactKeys = false
						clear(s.code)
					}
					if s.search(t.Context()); !s.best.complete() {
						t.Fatalf("seed %d, %s: not complete", seed, mode)
					}
					for _, sol := range s.best.solutions {
						edges := make([]int, len(sol.edges))
						for i, e := range sol.edges {
							edges[i] = int(e)
						}
						got = append(got, w.Cost(edges))
					}
				}
				testkit.CheckFront(t, fmt.Sprintf("seed %d, %s", seed, mode), got, exact, []float64{eps}, 1e-13)
			}
		}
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

func randomLabels(rng *rand.Rand, n int) (labels []closedLabel, sums []slotSums) {
	labels, sums = make([]closedLabel, n), make([]slotSums, n)
	for i := range labels {
		for range 4 {
			sums[i][rng.IntN(slots)] += rng.Int64N(slotMax / 4)
		}
		sums[i].sign(&labels[i].signature, 0)
		labels[i].length = rng.Int64N(100) - 10
	}
	return labels, sums
}

func TestScansAgree(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	for range 20000 {
		labels, sums := randomLabels(rng, 1+rng.IntN(20))
		length, allowance, want := rng.Int64N(100), rng.Int64N(slotMax/2), -1
		for i := range labels[1:] {
			excess := int64(0)
			for k, x := range sums[i+1] {
				excess += max(0, x-sums[0][k])
			}
			if excess <= allowance && labels[i+1].length <= length {
				want = i
			}
		}
		got := []int{scan(labels[1:], &labels[0].signature, length, allowance), scanPortable(labels[1:], &labels[0].signature, length, allowance)}
		if !slices.Equal(got, []int{want, want}) {
			t.Fatalf("the scans give %v, want %d", got, want)
		}
	}
}

func BenchmarkScan(b *testing.B) {
	labels, _ := randomLabels(rand.New(rand.NewPCG(1, 9)), 20000)
	for name, f := range map[string]func([]closedLabel, *signature, int64, int64) int{"chosen": scan, "portable": scanPortable} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f(labels, &signature{}, 40, 0)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(labels)), "ns/row")
		})
	}
}

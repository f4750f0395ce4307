package inspection

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/search"
)

// randomCase returns a small roadmap and its exact front of {length, -seen}.
func randomCase(t *testing.T, seed uint64) (*Roadmap, [][]float64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	g, points := testkit.RandomGraph(rng), 1+rng.IntN(9)
	g.Directed = false
	graph, err := search.NewGraph(g.Vertices, g.Edges)
	testkit.Check(t, err)
	r := &Roadmap{Graph: graph, Start: g.Start, Sees: make([][]int, g.Vertices)}
	for range g.Edges {
		r.Lengths = append(r.Lengths, float64(rng.IntN(6)))
	}
	for v := range r.Sees {
		for range rng.IntN(3) {
			r.Sees[v] = append(r.Sees[v], rng.IntN(points))
		}
	}
	see := func(hidden []float64, vertices ...int32) []float64 {
		for _, v := range vertices {
			for _, p := range r.Sees[v] {
				hidden[1+p] = -1
			}
		}
		return hidden
	}
	var front [][]float64
	for _, set := range g.Fixpoint(see(make([]float64, 1+points), int32(g.Start)), func(h []float64, e int) []float64 {
		h[0] += r.Lengths[e]
		return see(h, g.Edges[e][:]...)
	}) {
		for _, h := range set {
			seen := 0.0
			for _, x := range h[1:] {
				seen += x
			}
			testkit.Minimal(&front, []float64{h[0], seen})
		}
	}
	return r, front
}

// checkWalks returns the front of a result, having walked each walk.
func checkWalks(t testing.TB, r *Roadmap, result Result) (front [][]float64) {
	t.Helper()
	for _, w := range result.Walks {
		seen, length := map[int]bool{}, 0.0
		for i, v := range w.Vertices {
			for _, p := range r.Sees[v] {
				seen[p] = true
			}
			if i > 0 {
				step := math.Inf(1)
				for e, to := range r.Graph.From(w.Vertices[i-1]) {
					if to == v {
						step = min(step, r.Lengths[e])
					}
				}
				length += step
			}
		}
		if w.Vertices[0] != r.Start || len(seen) != w.Seen || length > w.Length+1e-9 || w.LeastLength > w.Length {
			t.Fatalf("walk %+v sees %d in %v", w, len(seen), length)
		}
		front = append(front, []float64{w.Length, -float64(w.Seen)})
	}
	return front
}

func TestExactEqualsBruteForce(t *testing.T) {
	for seed := range uint64(1500) {
		r, exact := randomCase(t, seed)
		result, err := Plan(t.Context(), r, Options{})
		if err != nil || !result.Complete || len(result.Walks) != len(exact) {
			t.Fatalf("seed %d: %+v, %v; want %v", seed, result, err, exact)
		}
		testkit.CheckFront(t, fmt.Sprint("seed ", seed), checkWalks(t, r, result), exact, []float64{0}, 0)
	}
}

func TestBoundsAndLocalSearchAreSound(t *testing.T) {
	raised := 0
	for seed := range uint64(600) {
		r, exact := randomCase(t, seed)
		w, err := newWorld(r, 1<<20)
		testkit.Check(t, err)
		p := &planning{best: best{w, make([]*prefix, w.points+1)}, least: make([]float64, w.points+1), slack: []float64{100, 1, 0.2}[seed%3]}
		p.boundByReach()
		first := slices.Clone(p.least)
		p.addWalk(w.greedy(func() bool { return false }))
		done := 0.0
		tour := newTour(w, []int{r.Start})
		p.addWalk(w.edgesOf(tour.anneal(w.points, rand.New(rand.NewPCG(seed, 2)), func() float64 { done += 0.05; return done })))
		testkit.Check(t, p.search(t.Context(), time.Hour, true))
		for _, best := range exact {
			if bound := p.least[int(-best[1])]; bound > best[0] {
				t.Fatalf("seed %d: the bound %v is above the optimum %v", seed, bound, best)
			}
		}
		front := checkWalks(t, r, p.finish())
		if p.result.Complete {
			testkit.CheckFront(t, fmt.Sprint("seed ", seed), front, exact, []float64{0}, 0)
		} else if !slices.Equal(first, p.least) {
			raised++
		}
	}
	if raised < 10 {
		t.Errorf("A*pex raised the bound only %d times", raised)
	}
}

func readReal(t testing.TB, name string) *Roadmap {
	r, err := Read(testkit.Data(t, "inspection/"+name+"_n1000_vertex"), testkit.Data(t, "inspection/"+name+"_n1000_edge"))
	testkit.Check(t, err)
	return r
}

func TestRealRoadmapStopsAtItsMemoryCap(t *testing.T) {
	r := readReal(t, "crisp")
	result, err := Plan(t.Context(), r, Options{MaxMemory: 1 << 19})
	testkit.Check(t, err)
	checkWalks(t, r, result)
	if last := result.Walks[len(result.Walks)-1]; result.Complete || !result.OutOfMemory || last.Seen != result.Seeable || last.Seen < 4000 {
		t.Errorf("complete %v, out of memory %v, %d of %d seen", result.Complete, result.OutOfMemory, last.Seen, result.Seeable)
	}
}

func BenchmarkAgainstGreedy(b *testing.B) {
	for _, name := range []string{"bridge", "crisp"} {
		b.Run(name, func(b *testing.B) {
			r := readReal(b, name)
			w, err := newWorld(r, 1<<30)
			testkit.Check(b, err)
			greedy := best{w, make([]*prefix, w.points+1)}
			greedy.addWalk(w.greedy(func() bool { return false }))
			var result Result
			for b.Loop() {
				ctx, cancel := context.WithTimeout(b.Context(), 20*time.Second)
				result, err = Plan(ctx, r, Options{})
				cancel()
				testkit.Check(b, err)
			}
			checkWalks(b, r, result)
			b.ReportMetric(float64(result.Walks[len(result.Walks)-1].Seen)/float64(w.points)*100, "%-seen")
			for _, percent := range []int{90, 99} {
				target := (w.points*percent + 99) / 100
				walk := result.Walks[slices.IndexFunc(result.Walks, func(w Walk) bool { return w.Seen >= target })]
				b.ReportMetric(walk.Length, fmt.Sprint("ours@", percent))
				b.ReportMetric(walk.LeastLength, fmt.Sprint("bound@", percent))
				b.ReportMetric(greedy.shortestSeeing(target).length, fmt.Sprint("greedy@", percent))
			}
		})
	}
}

func FuzzRead(f *testing.F) {
	vertices, edges := testkit.Repo("examples/tank_vertex"), testkit.Repo("examples/tank_edge")
	ended, cancel := context.WithCancel(f.Context())
	cancel()
	testkit.Fuzz(f, func(t *testing.T, path string) {
		for _, files := range [][2]string{{path, edges}, {vertices, path}} {
			if r, err := Read(files[0], files[1]); err == nil {
				_, err = Plan(ended, r, Options{})
				testkit.Check(t, err)
			}
		}
	}, "examples/tank_vertex", "examples/tank_edge")
}

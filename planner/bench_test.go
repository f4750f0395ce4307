package planner_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

func solver(b *testing.B, p *planar, queries [][2]int, eps float64) func(int) {
	return func(i int) {
		r, err := p.PlanVertices(b.Context(), queries[i][0], queries[i][1], planner.Options{EpsRisk: eps, EpsLength: eps})
		if err != nil || !r.Complete {
			b.Fatalf("%v: complete %v, error %v", queries[i], r.Complete, err)
		}
	}
}

func BenchmarkShadows12(b *testing.B) {
	p := among(b, paperRoadmap(b), paperObstacles(b, "shadows_12")...)
	queries := queriesOf(paperFronts(b, "12"))
	for _, eps := range []float64{0, 0.01} {
		b.Run(fmt.Sprint("eps=", eps), func(b *testing.B) { testkit.TimeEach(b, len(queries), solver(b, p, queries, eps)) })
	}
	b.Run("dijkstra", func(b *testing.B) {
		r := p.Roadmap()
		testkit.TimeEach(b, len(queries), func(i int) { r.Graph().DistancesTo(queries[i][1], r.Lengths()) })
	})
}

func BenchmarkFreshQueries(b *testing.B) {
	p := among(b, paperRoadmap(b), paperObstacles(b, "shadows_12")...)
	queries := farPairs(p, 200, 1)
	testkit.TimeEach(b, len(queries), solver(b, p, queries, 0))
}

// BenchmarkCrowd runs the shared queries, some of whose exact fronts are known, and 100 fresh ones.
func BenchmarkCrowd(b *testing.B) {
	for _, name := range []string{"crowd_50", "crowd_200"} {
		p, exact := among(b, paperRoadmap(b), paperObstacles(b, name)...), paperFronts(b, name)
		b.Run(name+"/shared", func(b *testing.B) { benchmarkCrowd(b, p, queriesOf(paperFronts(b, "12")), exact) })
		b.Run(name+"/fresh", func(b *testing.B) { benchmarkCrowd(b, p, farPairs(p, 100, 1), exact) })
	}
}

func benchmarkCrowd(b *testing.B, p *planar, queries [][2]int, exact map[[2]int][][]float64) {
	var worst, complete, within5, runs float64
	testkit.TimeEach(b, len(queries), func(i int) {
		ctx, cancel := context.WithTimeout(b.Context(), 250*time.Millisecond)
		defer cancel()
		r, err := p.PlanVertices(ctx, queries[i][0], queries[i][1], planner.Options{EpsRisk: 0.01, EpsLength: 0.01})
		testkit.Check(b, err)
		worst = max(worst, testkit.FrontGap(costs(r), exact[queries[i]], 0))
		runs++
		if r.Complete {
			complete++
		}
		if r.EpsProved <= 0.05 {
			within5++
		}
	})
	b.ReportMetric(100*worst, "%-off")
	b.ReportMetric(100*complete/runs, "%-complete")
	b.ReportMetric(100*within5/runs, "%-proved-within-5%")
}

func BenchmarkEdgeRisks(b *testing.B) {
	empty, obstacles := paperRoadmap(b), paperObstacles(b, "shadows_12")
	b.Run("all", func(b *testing.B) { testkit.TimeEach(b, 1, func(int) { among(b, empty, obstacles...) }) })
	b.Run("one", func(b *testing.B) {
		p := among(b, empty, obstacles...)
		shifted := moved(obstacles, len(obstacles), 0.05, rand.New(rand.NewPCG(1, 1)))
		testkit.TimeEach(b, len(obstacles), func(i int) {
			one, err := shadows.Compile(shifted[i])
			testkit.Check(b, err)
			fields := append([]*shadows.Field(nil), p.Obstacles()...)
			fields[i] = one[0]
			_, err = p.With(b.Context(), fields, nil)
			testkit.Check(b, err)
		})
	})
}

// BenchmarkReplan measures what Options.Previous is worth when every obstacle has moved a little. The two
// kinds of query alternate, so that a busy machine slows both alike.
func BenchmarkReplan(b *testing.B) {
	obstacles := paperObstacles(b, "shadows_12")
	before := among(b, paperRoadmap(b), obstacles...)
	after := among(b, before, moved(obstacles, len(obstacles), 0.02, rand.New(rand.NewPCG(1, 1)))...)
	queries := queriesOf(paperFronts(b, "12"))
	plan := func(p *planar, q [2]int, previous *planner.Result) (planner.Result, float64) {
		began := time.Now()
		r, err := p.PlanVertices(b.Context(), q[0], q[1], planner.Options{EpsRisk: 0.01, EpsLength: 0.01, Previous: previous})
		testkit.Check(b, err)
		return r, time.Since(began).Seconds()
	}
	var shares []float64
	var allAfresh, allReplans float64
	for b.Loop() {
		for _, q := range queries {
			previous, _ := plan(before, q, nil)
			_, afresh := plan(after, q, nil)
			_, replan := plan(after, q, &previous)
			shares = append(shares, replan/afresh)
			allAfresh += afresh
			allReplans += replan
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(100*testkit.Median(shares), "%-median")
	b.ReportMetric(100*allReplans/allAfresh, "%-in-all")
}

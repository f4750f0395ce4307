package planner_test

import (
	"context"
	"fmt"
	"math"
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

// gap returns the least ε with which got covers exact on both objectives.
func gap(got, exact [][]float64) (worst float64) {
	for _, e := range exact {
		least := math.Inf(1)
		for _, g := range got {
			least = min(least, max((g[0]-e[0]-1e-9)/max(e[0], 1e-300), g[1]/e[1]-1))
		}
		worst = max(worst, least)
	}
	return worst
}

func BenchmarkCrowd(b *testing.B) {
	const limit = 250 * time.Millisecond
	queries := queriesOf(paperFronts(b, "12"))
	for _, name := range []string{"crowd_50", "crowd_200"} {
		b.Run(name, func(b *testing.B) {
			p, exact := among(b, paperRoadmap(b), paperObstacles(b, name)...), paperFronts(b, name)
			var worst, complete, runs float64
			testkit.TimeEach(b, len(queries), func(i int) {
				ctx, cancel := context.WithTimeout(b.Context(), limit)
				defer cancel()
				r, err := p.PlanVertices(ctx, queries[i][0], queries[i][1], planner.Options{EpsRisk: 0.01, EpsLength: 0.01})
				testkit.Check(b, err)
				if worst, runs = max(worst, gap(costs(r), exact[queries[i]])), runs+1; r.Complete {
					complete++
				}
			})
			b.ReportMetric(100*worst, "%-off")
			b.ReportMetric(100*complete/runs, "%-complete")
		})
	}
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

// BenchmarkReplan measures what Options.Previous is worth when every obstacle has moved a little.
func BenchmarkReplan(b *testing.B) {
	obstacles := paperObstacles(b, "shadows_12")
	before := among(b, paperRoadmap(b), obstacles...)
	after := among(b, before, moved(obstacles, len(obstacles), 0.02, rand.New(rand.NewPCG(1, 1)))...)
	queries := queriesOf(paperFronts(b, "12"))
	o := planner.Options{EpsRisk: 0.01, EpsLength: 0.01}
	previous := make([]planner.Result, len(queries))
	for _, name := range []string{"cold", "warm"} {
		b.Run(name, func(b *testing.B) {
			testkit.TimeEach(b, len(queries), func(i int) {
				o := o
				o.Previous = &previous[i]
				_, err := after.PlanVertices(b.Context(), queries[i][0], queries[i][1], o)
				testkit.Check(b, err)
			})
		})
		for i, q := range queries {
			previous[i], _ = before.PlanVertices(b.Context(), q[0], q[1], o)
		}
	}
}

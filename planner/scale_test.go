package planner_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// scattered returns boxes with 30 shadows each, that cover the same share of a hall whatever their number.
func scattered(n int, size float64) (obstacles []shadows.Obstacle) {
	rng, side := rand.New(rand.NewPCG(1, 1)), size*6/math.Sqrt(float64(n))
	for range n {
		centre, o := r2.Point{X: 10 * rng.Float64(), Y: 6 * rng.Float64()}.Mul(size), shadows.Obstacle{}
		for k := 1.0; k <= 30; k++ {
			box := r2.RectFromCenterSize(centre, r2.Point{X: side, Y: side}.Mul(0.3+0.7*k/30)).Vertices()
			o.Shadows = append(o.Shadows, shadows.Shadow{Polygon: box[:], Risk: math.Exp(-k * k / 300)})
		}
		obstacles = append(obstacles, o)
	}
	return obstacles
}

// BenchmarkScale times each stage at ten times the vertices and at ten times the obstacles. A query has
// 2 s, and the memory is the most that the heap has had in use after one.
func BenchmarkScale(b *testing.B) {
	for _, c := range [][2]int{{5000, 12}, {50000, 12}, {5000, 120}} {
		name := fmt.Sprintf("vertices=%d,obstacles=%d/", c[0], c[1])
		var empty *planar
		b.Run(name+"roadmap", func(b *testing.B) { testkit.TimeEach(b, 1, func(int) { _, empty = hall(b, c[0], 6) }) })
		obstacles := scattered(c[1], 6)
		if empty == nil {
			_, empty = hall(b, c[0], 6)
		}
		b.Run(name+"risks", func(b *testing.B) { testkit.TimeEach(b, 1, func(int) { among(b, empty, obstacles...) }) })
		b.Run(name+"query", func(b *testing.B) {
			p, queries := among(b, empty, obstacles...), farPairs(empty, 10, 1)
			complete, peak := map[int]bool{}, uint64(0)
			runtime.GC()
			runtime.GC() // the second empties the solver's pool
			testkit.TimeEach(b, len(queries), func(i int) {
				ctx, cancel := context.WithTimeout(b.Context(), 2*time.Second)
				defer cancel()
				r, err := p.PlanVertices(ctx, queries[i][0], queries[i][1], planner.Options{EpsRisk: 0.01, EpsLength: 0.01})
				testkit.Check(b, err)
				var m runtime.MemStats
				if runtime.ReadMemStats(&m); r.Complete {
					complete[i] = true
				}
				peak = max(peak, m.HeapInuse)
			})
			b.ReportMetric(float64(len(complete)), "complete-of-10")
			b.ReportMetric(float64(peak)/1e6, "MB")
		})
	}
}

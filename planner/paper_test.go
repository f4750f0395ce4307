package planner_test

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

type planar = planner.Planner[*shadows.Field]

func paperText(t testing.TB) *roadmap.Text {
	text, err := roadmap.ReadText(testkit.Data(t, "point_robot/vertex_positions.txt"), testkit.Data(t, "point_robot/edges.txt"))
	testkit.Check(t, err)
	return text
}

// paperFronts returns the exact fronts by start and goal vertex.
func paperFronts(t testing.TB, name string) map[[2]int][][]float64 {
	vertex, fronts := paperText(t).Vertex, map[[2]int][][]float64{}
	for ids, front := range testkit.Expected(t, "point_robot/fronts_"+name+".csv") {
		fronts[[2]int{vertex[ids[0]], vertex[ids[1]]}] = front
	}
	return fronts
}

// paperRoadmap returns a planner without obstacles.
func paperRoadmap(t testing.TB) *planar {
	text := paperText(t)
	bounds := r2.EmptyRect()
	for _, q := range text.Configs {
		bounds = bounds.AddPoint(plane.Point(q))
	}
	point, err := robot.NewDisc(0, bounds, nil)
	testkit.Check(t, err)
	r, err := roadmap.New(point, text.Configs, text.Edges)
	testkit.Check(t, err)
	return planner.New[*shadows.Field](point, r)
}

func paperObstacles(t testing.TB, name string) []shadows.Obstacle {
	obstacles, err := shadows.ReadBoxes(testkit.Data(t, "point_robot/"+name+".txt"))
	testkit.Check(t, err)
	return obstacles
}

func among(t testing.TB, p *planar, obstacles ...shadows.Obstacle) *planar {
	t.Helper()
	fields, err := shadows.Compile(obstacles...)
	testkit.Check(t, err)
	p, err = p.With(context.Background(), fields, nil)
	testkit.Check(t, err)
	return p
}

func costs(r planner.Result) (front [][]float64) {
	for _, p := range r.Paths {
		front = append(front, []float64{p.Risk, p.Length})
	}
	return front
}

func queriesOf(fronts map[[2]int][][]float64) [][2]int {
	return slices.SortedFunc(maps.Keys(fronts), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
}

// farPairs draws queries by the paper's rule: at least 0.6 diagonals apart.
func farPairs(p *planar, n int, seed uint64) (pairs [][2]int) {
	r, rng := p.Roadmap(), rand.New(rand.NewPCG(seed, 0))
	diagonal := r.Space().(*robot.Disc).Bounds().Size().Norm()
	for len(pairs) < n {
		u, v := rng.IntN(r.Graph().Vertices()), rng.IntN(r.Graph().Vertices())
		if r.Space().Distance(r.Config(u), r.Config(v)) >= 0.6*diagonal {
			pairs = append(pairs, [2]int{u, v})
		}
	}
	return pairs
}

// moved returns the obstacles with each of the first n shifted by up to reach.
func moved(obstacles []shadows.Obstacle, n int, reach float64, rng *rand.Rand) []shadows.Obstacle {
	obstacles = slices.Clone(obstacles)
	for i := range obstacles[:n] {
		by := r2.Point{X: reach * (2*rng.Float64() - 1), Y: reach * (2*rng.Float64() - 1)}
		obstacles[i] = transformed(obstacles[i], r2.Point{X: 1}, by)
	}
	return obstacles
}

// transformed turns an obstacle by a unit vector and then shifts it.
func transformed(o shadows.Obstacle, turn, by r2.Point) shadows.Obstacle {
	move := func(polygon []r2.Point) (out []r2.Point) {
		for _, p := range polygon {
			out = append(out, plane.Turn(p, turn).Add(by))
		}
		return out
	}
	o.Footprint, o.Shadows = move(o.Footprint), slices.Clone(o.Shadows)
	for k := range o.Shadows {
		o.Shadows[k].Polygon = move(o.Shadows[k].Polygon)
	}
	c, s, xx, xy, yy := turn.X, turn.Y, o.Covariance[0], o.Covariance[1], o.Covariance[3]
	cross := c*s*(xx-yy) + (c*c-s*s)*xy
	o.Covariance = [4]float64{c*c*xx - 2*c*s*xy + s*s*yy, cross, cross, s*s*xx + 2*c*s*xy + c*c*yy}
	return o
}

func TestPaperFrontsWithinEps(t *testing.T) {
	p := among(t, paperRoadmap(t), paperObstacles(t, "shadows_12")...)
	for q, exact := range paperFronts(t, "12") {
		for _, eps := range []float64{0.01, 0.1} {
			r, err := p.PlanVertices(t.Context(), q[0], q[1], planner.Options{EpsRisk: eps, EpsLength: eps})
			if err != nil || !r.Complete {
				t.Fatalf("%v: complete %v, error %v", q, r.Complete, err)
			}
			testkit.CheckFront(t, fmt.Sprint(q), costs(r), exact, []float64{eps}, 1e-9, 1e-5)
		}
	}
}

func TestCrowdFronts(t *testing.T) {
	empty, vertex := paperRoadmap(t), paperText(t).Vertex
	for name, queries := range map[string][][2]int{"crowd_50": {{1988, 3311}, {2922, 3394}}, "crowd_200": {{2205, 4489}, {2600, 250}}} {
		p, exact := among(t, empty, paperObstacles(t, name)...), paperFronts(t, name)
		for _, q := range queries {
			q = [2]int{vertex[q[0]], vertex[q[1]]}
			// A distant deadline makes the solver run all its stages.
			ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
			r, err := p.PlanVertices(ctx, q[0], q[1], planner.Options{})
			if cancel(); err != nil || !r.Complete {
				t.Fatalf("%v: complete %v, error %v", q, r.Complete, err)
			}
			testkit.CheckFront(t, fmt.Sprint(name, q), costs(r), exact[q], []float64{0}, 1e-9, 1e-5)
		}
	}
}

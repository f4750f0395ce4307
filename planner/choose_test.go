package planner_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/search"
	"github.com/shadowplan/shadowplan/shadows"
)

func ring(id string, x, y, margin, risk float64) shadows.Obstacle {
	return shadows.Obstacle{ID: id, Shadows: []shadows.Shadow{{Polygon: []r2.Point{{X: x, Y: y}}, Margin: margin, Risk: risk}}}
}

func across() planner.Request {
	return planner.Request{Start: left, Goal: right, Options: planner.Options{MaxRisk: 0.05, Shortcut: true}}
}

func choose(t testing.TB, p *planar, r planner.Request) (planner.Choice, planner.Path) {
	t.Helper()
	c, err := p.Choose(t.Context(), r)
	if err != nil || c.Selected < 0 {
		t.Fatalf("selected %d, error %v", c.Selected, err)
	}
	return c, c.Paths[c.Selected]
}

func TestAnOccupiedGoalMovesWithinItsTolerance(t *testing.T) {
	_, empty := hall(t, 500, 1)
	p := among(t, empty, ring("drum", right[0], right[1], 0.25, 1))
	r := across()
	for _, r.GoalTolerance = range []float64{0, 0.4, math.NaN()} {
		if c, err := p.Choose(t.Context(), r); !errors.Is(err, roadmap.ErrOccupied) || c.Selected != -1 {
			t.Errorf("a tolerance of %v gives %+v, %v", r.GoalTolerance, c, err)
		}
	}
	r.GoalTolerance = 1
	for _, r.Via = range [][][]float64{nil, {{5, 1}}} {
		_, path := choose(t, p, r)
		// The drum and the robot together are 0.45 m wide, and the rings are 2.5 cm apart.
		end := plane.Point(path.Waypoints[len(path.Waypoints)-1])
		if moved := end.Sub(plane.Point(right)).Norm(); moved < 0.45 || moved > 0.476 {
			t.Errorf("via %v the goal has moved by %v m, want 0.45", r.Via, moved)
		}
	}
}

func TestLegsShareTheirObstacles(t *testing.T) {
	disc, empty := hall(t, 500, 1)
	p := among(t, empty, ring("a", 3, 3, 0.8, 0.04), ring("b", 7, 3, 0.8, 0.04))
	r := across()
	r.Via = [][]float64{{3, 3}, {3, 3}, {3.1, 3}}
	c, path := choose(t, p, r)
	if c.Complete || c.CutShort || !slices.Equal(path.Risks, []float64{0.04, 0}) || path.Risk != search.TotalRisk(path.Risks) {
		t.Errorf("three legs in one shadow give %+v", c)
	}
	length := 0.0
	var stops []int
	for i, q := range path.Waypoints {
		length += disc.Distance(path.Waypoints[max(i-1, 0)], q)
		if path.Vertices[i] >= 500 {
			stops = append(stops, path.Vertices[i])
		}
	}
	if math.Abs(length-path.Length) > 1e-9 || !slices.Equal(stops, []int{500, 501, 502, 503}) {
		t.Errorf("the path is %v m long, and its stops are numbered %v: %+v", length, stops, path)
	}

	r.Via = [][]float64{{3, 3}, {7, 3}}
	if c, err := p.Choose(t.Context(), r); err != nil || c.Selected != -1 || len(c.Paths) != 1 {
		t.Errorf("a trip through both shadows gives %+v, %v", c, err)
	}
	r.Via = [][]float64{{3, 3}, {-1, 3}}
	_, err := p.Choose(t.Context(), r)
	testkit.WantError(t, err, "goal 2", "outside")
}

func TestARouteIsKeptWhileItIsNearlyAsShort(t *testing.T) {
	_, empty := hall(t, 3000, 1)
	withPostAt := func(y float64) *planar { return among(t, empty, ring("post", 5, y, 0.8, 1)) }
	passesAbove := func(p planner.Path) bool {
		return slices.ContainsFunc(p.Waypoints, func(q []float64) bool { return q[1] > 3.5 })
	}
	first, _ := choose(t, withPostAt(2.9), across())
	for _, c := range []struct {
		y, keep float64
		above   bool
	}{{3.1, 0.03, true}, {3.1, 0, false}, {3.9, 0.03, false}} {
		r := across()
		r.History, r.KeepRoute = first.History(), c.keep
		if _, path := choose(t, withPostAt(c.y), r); passesAbove(path) != c.above {
			t.Errorf("%+v: the path is %v", c, path.Waypoints)
		}
	}
}

func TestHintsFromAnotherRoadmapAreIgnored(t *testing.T) {
	_, empty := hall(t, 300, 1)
	p := among(t, empty, clutter(1, 4, true)...)
	r := across()
	want, err := p.Choose(t.Context(), r)
	testkit.Check(t, err)
	beside := want.History().Hints[0][1]
	r.History.Hints = [][]int{nil, {-5}, {1 << 30, 7}, {beside, -1}, {beside, 1 << 30}}
	got, err := p.Choose(t.Context(), r)
	testkit.Check(t, err)
	testkit.CheckFront(t, "hinted", costs(got.Result), costs(want.Result), []float64{0}, 0)
}

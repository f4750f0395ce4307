package planner_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// strain is a request at one of the limits on input, on a square floor with a wall across it. What it leaves at 0 is usual.
type strain struct {
	name                             string
	side                             float64 // metres
	samples                          int
	people, standing, crates, stops  int
	corners                          int // of one obstacle on the way
	horizon, tolerance, acceleration float64
	shut                             bool // someone stands in the only door
}

var strains = []strain{
	{name: "usual", people: 20, crates: 12},
	{name: "patrol_among_people", people: 200, stops: 20, horizon: 60},
	{name: "people", people: 2000},
	{name: "most_people", people: limits.Obstacles, side: 60},
	{name: "standing_people", standing: 2000, side: 60},
	{name: "longest_horizon", people: 20, horizon: limits.PredictionHorizon},
	{name: "sluggish", people: 20, acceleration: 1e-3},
	{name: "crates", crates: 200},
	{name: "more_crates", crates: 2000, side: 100, people: 5},
	{name: "most_stops", crates: 12, stops: limits.ThroughPoses - 1},
	{name: "most_corners", corners: limits.PolygonPoints},
	{name: "most_samples", crates: 12, samples: limits.Samples},
	{name: "widest_tolerance", crates: 200, tolerance: limits.GoalTolerance},
	{name: "shut_door", crates: 12, shut: true},
}

// setUp returns the planner, and a request with the rules of params/nav2.yaml and a route to keep.
func (s strain) setUp(t testing.TB, kind robotKind) (*planar, planner.Request) {
	side, rng := max(s.side, 20), rand.New(rand.NewPCG(30, 1))
	floor := testkit.Room(side, side, 0.1)
	floor.Fill(side/2, 0, side/2+0.2, side, 100)
	floor.Fill(side/2, side/4, side/2+0.2, side/4+1.2, 0)
	if !s.shut {
		floor.Fill(side/2, side/2-0.3, side/2+0.2, side/2+0.3, 0)
		floor.Fill(side/2, 0.7*side, side/2+0.2, 0.9*side, 0)
	}
	r := planner.Request{Start: kind.at(1, side/2), Goal: kind.at(side-1, side/2), Options: usual(0.3)}
	r.LeaveShadows, r.Horizon, r.GoalTolerance, r.ClearanceDetour, r.KeepRoute = true, 2, max(s.tolerance, 0.5), 5, 0.1
	r.History.Route = [][]float64{r.Start, kind.at(side/2-1, 0.8*side), kind.at(side/2+1, 0.8*side), r.Goal}
	r.Timing = planner.Timing{Speed: 1, PredictionHorizon: s.horizon, Acceleration: cmp.Or(s.acceleration, 2.5)}
	for i := range s.stops {
		r.Via = append(r.Via, kind.at(1+rng.Float64(), 2+(side-4)*float64(i*7%15)/15))
	}

	somewhere := func() r2.Point { return r2.Point{X: 3 + (side-6)*rng.Float64(), Y: side * rng.Float64()} }
	var all []shadows.Obstacle
	for range s.people {
		all = append(all, person("", somewhere(), plane.Heading(7*rng.Float64()).Mul(1.4*rng.Float64()), 0.14))
	}
	for range s.standing {
		all = append(all, person("", somewhere(), r2.Point{}, 0.1))
	}
	for range s.crates {
		all = append(all, crate("", somewhere(), 0.3, 0.03+0.07*rng.Float64()))
	}
	if s.tolerance > 0 {
		all = append(all, crate("", plane.Point(r.Goal), 1, 0.1))
	}
	if s.shut {
		all = append(all, crate("", r2.Point{X: side / 2, Y: side/4 + 0.2}, 0.8, 0.01))
	}
	if s.corners > 0 {
		round := crate("", r2.Point{}, 0, 0.1)
		round.Footprint = nil
		for i := range s.corners {
			round.Footprint = append(round.Footprint, plane.Heading(2*math.Pi*float64(i)/float64(s.corners)).Add(r2.Point{X: side / 4, Y: side / 2}))
		}
		all = append(all, round)
	}
	return among(t, kind.build(t, floor, shadows.Model{Tight: true, TailDOF: 4}, cmp.Or(s.samples, 1000)), all...), r
}

// BenchmarkTimeLimit reports how long an answer takes with no time at all, which is the first answer alone. For each of some
// limits it then reports by how much the answer is later than 1.1 times the limit plus 20 ms.
func BenchmarkTimeLimit(b *testing.B) {
	for _, s := range strains {
		for _, kind := range robotKinds[:3] {
			b.Run(s.name+"/"+kind.name, func(b *testing.B) {
				p, r := s.setUp(b, kind)
				taken := map[float64]float64{}
				for b.Loop() {
					for _, limit := range []float64{0, 50, 250, 1000} {
						began := time.Now()
						ctx, cancel := context.WithTimeout(b.Context(), time.Duration(limit)*time.Millisecond)
						_, _ = p.Choose(ctx, r) // some have no way
						cancel()
						taken[limit] = max(taken[limit], time.Since(began).Seconds()*1e3)
					}
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(taken[0], "ms-first-answer")
				for _, limit := range []float64{50, 250, 1000} {
					b.ReportMetric(max(taken[limit]-1.1*limit-20, 0), fmt.Sprintf("ms-late-at-%04.0f", limit))
				}
			})
		}
	}
}

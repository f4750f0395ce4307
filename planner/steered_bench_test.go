package planner_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// The cart under each kind of steering.
var carts = []struct {
	name string
	spec robot.PolygonSpec
}{
	{"spot", robot.PolygonSpec{Footprint: testkit.Cart}},
	{"reeds_shepp", robot.PolygonSpec{Footprint: testkit.Cart, MinTurningRadius: 1}},
	{"forward_only", robot.PolygonSpec{Footprint: testkit.Cart, MinTurningRadius: 1, ForwardOnly: true}},
}

// wheeledTrip is a query, with the planner that has its obstacles.
type wheeledTrip struct {
	*wheeled
	start, goal []float64
}

// wheeledTrips returns trips between random poses at which the robot fits, at least 3 m apart. Each has pallets of its own,
// within 2 m of the shortest way of the disc within the body, and over 2 m from its ends. The robot may have no way.
func wheeledTrips(t testing.TB, empty *wheeled, seed uint64, count, pallets int) (trips []wheeledTrip) {
	rng, core := rand.New(rand.NewPCG(seed, 16)), planner.NewPlanar[*shadows.Field](empty.body.Core(), empty.Roadmap())
	for len(trips) < count {
		start, goal := empty.body.Sample(rng), empty.body.Sample(rng)
		if empty.body.Check(start) != nil || empty.body.Check(goal) != nil || plane.Norm(plane.Point(start).Sub(plane.Point(goal))) < 3 {
			continue
		}
		way := plane.Points([][]float64{start, goal})
		if r, err := core.Plan(t.Context(), start[:2], goal[:2], planner.Options{}); err == nil {
			way = plane.Points(r.Paths[0].Waypoints)
		}
		var obstacles []shadows.Obstacle
		for len(obstacles) < pallets {
			i := rng.IntN(len(way) - 1)
			at := plane.Lerp(way[i], way[i+1], rng.Float64()).Add(plane.Heading(7 * rng.Float64()).Mul(2 * rng.Float64()))
			if min(at.Sub(way[0]).Norm(), at.Sub(way[len(way)-1]).Norm()) > 2 {
				obstacles = append(obstacles, crate(fmt.Sprint(len(obstacles)), at, 0.5, 0.05+0.15*rng.Float64()))
			}
		}
		trips = append(trips, wheeledTrip{empty.among(t, obstacles...), start, goal})
	}
	return trips
}

// BenchmarkPolygonQueries plans 200 trips on each map, at the node's time limit.
func BenchmarkPolygonQueries(b *testing.B) {
	for _, c := range []struct {
		name, floor string
		pallets     int
	}{{"depot_12", "depot", 12}, {"depot_0", "depot", 0}, {"100by100_0", "100by100_20", 0}} {
		for _, cart := range carts {
			b.Run(c.name+"/"+cart.name, func(b *testing.B) {
				trips := wheeledTrips(b, onWheels(b, publicMap(b, c.floor), cart.spec), 2, 200, c.pallets)
				testkit.TimeEach(b, len(trips), func(i int) {
					ctx, cancel := context.WithTimeout(b.Context(), 250*time.Millisecond)
					defer cancel()
					_, _ = trips[i].Plan(ctx, trips[i].start, trips[i].goal, usual(defaults.Clearance)) // some have no way
				})
			})
		}
	}
}

// BenchmarkPolygonAmongPeople plans in the worlds of BenchmarkAmongPeople that have 20.
func BenchmarkPolygonAmongPeople(b *testing.B) {
	for _, cart := range carts[:2] {
		for _, cart.spec.Model = range []shadows.Model{{}, {Tight: true, TailDOF: 4}} {
			b.Run(fmt.Sprint(cart.name, "/tight=", cart.spec.Model.Tight), func(b *testing.B) {
				w, r := onWheels(b, testkit.Room(16, 12, 0.05), cart.spec), tripOf([]float64{3, 6, 0}, []float64{13, 6, 0}, defaults.Clearance)
				r.Speed = 1.1
				testkit.TimeEach(b, 100, func(seed int) {
					ctx, cancel := context.WithTimeout(b.Context(), 250*time.Millisecond)
					defer cancel()
					_, err := w.among(b, walkers(seed, 20, r.Start)...).Choose(ctx, r)
					testkit.Check(b, err)
				})
			})
		}
	}
}

// BenchmarkPolygonReady times all from the depot's cells to a first plan among 12 pallets. It then plans 200 more trips, and
// reports all the memory that the process has taken from the system. So run it alone.
func BenchmarkPolygonReady(b *testing.B) {
	floor, spec := publicMap(b, "depot"), carts[1].spec
	empty := onWheels(b, floor, spec)
	first := wheeledTrips(b, empty, 2, 1, 12)[0]
	testkit.TimeEach(b, 1, func(int) {
		p, err := onWheels(b, floor, spec).With(b.Context(), first.Obstacles(), nil)
		testkit.Check(b, err)
		_, err = p.Plan(b.Context(), first.start, first.goal, usual(defaults.Clearance))
		testkit.Check(b, err)
	})
	for seed := range uint64(200) {
		tr := wheeledTrips(b, empty, 1000+seed, 1, 12)[0]
		_, _ = tr.Plan(b.Context(), tr.start, tr.goal, usual(defaults.Clearance)) // some have no way
	}
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	b.ReportMetric(float64(m.Sys)/1e6, "MB")
}

// againstLattice plans a trip without clearance, within the risk that the lattice's path takes. It returns its length as a
// share of that path's. That is +Inf if only the lattice has a path, 0 if only the planner has, and NaN if neither has.
func (tr wheeledTrip) againstLattice(t testing.TB, lattice poseLattice) float64 {
	lattice.wheeled = tr.wheeled
	reference, o := lattice.plan(tr.start, tr.goal), usual(0)
	if reference != nil {
		o.MaxRisk = tr.riskOn(rigid.Configs(reference, 3))
	}
	r, _ := tr.Plan(t.Context(), tr.start, tr.goal, o)
	switch selected := r.Shortest(o.MaxRisk); {
	case selected >= 0 && reference != nil:
		return r.Paths[selected].Length / rigid.Length(reference)
	case selected >= 0:
		return 0
	case reference != nil:
		return math.Inf(1)
	}
	return math.NaN()
}

// latticeRisk is the deepest shadow of each obstacle that the lattice enters.
const latticeRisk = 0.01

// BenchmarkPolygonLattice compares 200 trips with a fine lattice search. It takes about half an hour, so it is asked for by name.
func BenchmarkPolygonLattice(b *testing.B) {
	if !strings.Contains(flag.Lookup("test.bench").Value.String(), "PolygonLattice") {
		b.Skip("run it with -bench PolygonLattice -benchtime 1x -timeout 60m")
	}
	for _, c := range []struct {
		floor   string
		pallets int
	}{{"depot", 0}, {"depot", 12}, {"100by100_20", 0}} {
		for _, cart := range carts {
			b.Run(fmt.Sprint(c.floor, "_", c.pallets, "/", cart.name), func(b *testing.B) {
				empty := onWheels(b, publicMap(b, c.floor), cart.spec)
				trips, lattice := wheeledTrips(b, empty, 2, 200, c.pallets), newPoseLattice(empty, latticeRisk)
				ratios := make([]float64, len(trips))
				for b.Loop() {
					testkit.Check(b, parallel.For(b.Context(), len(trips), func(i int) { ratios[i] = trips[i].againstLattice(b, *lattice) }))
				}
				reportRatios(b, ratios)
			})
		}
	}
}

func reportRatios(b *testing.B, ratios []float64) {
	take := func(unit string, is func(float64) bool) {
		before := len(ratios)
		ratios = slices.DeleteFunc(ratios, is)
		b.ReportMetric(float64(before-len(ratios)), unit)
	}
	take("neither", math.IsNaN)
	take("only-lattice", func(ratio float64) bool { return math.IsInf(ratio, 1) })
	take("only-planner", func(ratio float64) bool { return ratio == 0 })
	slices.Sort(ratios)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(testkit.Median(ratios), "median")
	b.ReportMetric(ratios[len(ratios)*95/100], "p95")
	b.ReportMetric(slices.Max(ratios), "worst")
}

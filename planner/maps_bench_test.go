package planner_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

func publicMap(t testing.TB, name string) testkit.Floor {
	m, _, err := roadmap.ReadMap(testkit.Data(t, "maps/"+name+".yaml"))
	testkit.Check(t, err)
	return testkit.Floor(m)
}

// trip is a query, with the planner that has its obstacles.
type trip struct {
	*planar
	start, goal []float64
}

// randomTrips returns trips whose ends are between two distances apart. Each has crates of its own, within 2 m
// of its shortest path and over 1.5 m from its ends.
func randomTrips(t testing.TB, disc *robot.Disc, empty *planar, seed uint64, count, crates int, least, most float64) (trips []trip) {
	rng := rand.New(rand.NewPCG(seed, 3))
	for len(trips) < count {
		start, goal := disc.Sample(rng), disc.Sample(rng)
		if d := disc.Distance(start, goal); d < least || d > most {
			continue
		}
		r, err := empty.Plan(t.Context(), start, goal, planner.Options{})
		if err != nil || disc.Check(start) != nil {
			continue
		}
		way := plane.Points(r.Paths[0].Waypoints)
		var obstacles []shadows.Obstacle
		for len(obstacles) < crates {
			i := rng.IntN(len(way) - 1)
			at := plane.Lerp(way[i], way[i+1], rng.Float64()).Add(plane.Heading(7 * rng.Float64()).Mul(2 * rng.Float64()))
			if min(at.Sub(way[0]).Norm(), at.Sub(way[len(way)-1]).Norm()) > 1.5 {
				obstacles = append(obstacles, crate(fmt.Sprint(len(obstacles)), at, 0.5, 0.05+0.15*rng.Float64()))
			}
		}
		trips = append(trips, trip{among(t, empty, obstacles...), start, goal})
	}
	return trips
}

func timeTrips(b *testing.B, trips []trip) {
	testkit.TimeEach(b, len(trips), func(i int) {
		ctx, cancel := context.WithTimeout(b.Context(), 250*time.Millisecond)
		defer cancel()
		_, _ = trips[i].Plan(ctx, trips[i].start, trips[i].goal, usual(defaults.Clearance)) // crates may close the way
	})
}

// BenchmarkMapQueries plans trips with no obstacles.
func BenchmarkMapQueries(b *testing.B) {
	for _, name := range []string{"depot", "100by100_20"} {
		disc, empty := onFloor(b, publicMap(b, name), defaults.Samples)
		b.Run(name, func(b *testing.B) { timeTrips(b, randomTrips(b, disc, empty, 1, 60, 0, 10, math.Inf(1))) })
	}
}

// BenchmarkBounds plans the same trips under each bound, with and without rebuilding the obstacles' edges.
func BenchmarkBounds(b *testing.B) {
	for _, name := range []string{"depot", "100by100_20"} {
		disc, empty := onFloor(b, publicMap(b, name), defaults.Samples)
		trips := randomTrips(b, disc, empty, 1, 60, 12, 10, math.Inf(1))
		for _, m := range []shadows.Model{{}, {Tight: true}, {TailDOF: 4}, {Tight: true, TailDOF: 4}} {
			modelled := slices.Clone(trips)
			for i := range modelled {
				modelled[i].planar = under(b, m, trips[i].planar)
			}
			label := fmt.Sprintf("%s/tight=%v/dof=%v", name, m.Tight, m.TailDOF)
			b.Run(label+"/query", func(b *testing.B) { timeTrips(b, modelled) })
			b.Run(label+"/replan", func(b *testing.B) { timeReplans(b, empty, modelled) })
		}
	}
}

// timeReplans times all that follows when every obstacle has moved: its bends, the edge risks and the choice.
func timeReplans(b *testing.B, empty *planar, trips []trip) {
	histories := make([]planner.History, len(trips))
	testkit.TimeEach(b, len(trips), func(i int) {
		p, err := empty.With(b.Context(), trips[i].Obstacles(), nil)
		testkit.Check(b, err)
		r := planner.Request{Start: trips[i].start, Goal: trips[i].goal, History: histories[i], KeepRoute: defaults.KeepRoute}
		r.Options = usual(defaults.Clearance)
		c, _ := p.Choose(b.Context(), r) // crates may close the way
		histories[i] = c.History()
	})
}

// BenchmarkMapSize plans trips of one length on ever larger floors.
func BenchmarkMapSize(b *testing.B) {
	for _, side := range []float64{25, 100, 250} {
		b.Run(fmt.Sprint(side, "m"), func(b *testing.B) {
			disc, empty := onFloor(b, testkit.RandomFloor(rand.New(rand.NewPCG(1, 1)), side, side, 0.05), defaults.Samples)
			timeTrips(b, randomTrips(b, disc, empty, 1, 60, 3, 8, 12))
		})
	}
}

// BenchmarkFirstPlan times all from a map's cells to a plan across it. The memory is all that the process has
// taken from the system, so run each case alone.
func BenchmarkFirstPlan(b *testing.B) {
	for name, floor := range map[string]func() testkit.Floor{
		"100by100_20":    func() testkit.Floor { return publicMap(b, "100by100_20") },
		"warehouse_5000": func() testkit.Floor { return testkit.Warehouse(250, 0.05) },
		"clutter_5000":   func() testkit.Floor { return testkit.RandomFloor(rand.New(rand.NewPCG(1, 1)), 250, 250, 0.05) },
	} {
		b.Run(name, func(b *testing.B) {
			f := floor()
			far := float64(f.Width)*f.Resolution - 1
			testkit.TimeEach(b, 1, func(int) {
				_, p := onFloor(b, f, defaults.Samples)
				choose(b, p, planner.Request{Start: []float64{1, 1}, Goal: []float64{far, far}, GoalTolerance: 2, Options: usual(defaults.Clearance)})
			})
			var m runtime.MemStats
			runtime.ReadMemStats(&m)
			b.ReportMetric(float64(m.Sys)/1e6, "MB")
		})
	}
}

// crowdedDepot returns a trip along the depot among 200 boxes.
func crowdedDepot(t testing.TB, empty *planar, seed uint64) trip {
	rng, floor := rand.New(rand.NewPCG(seed, 5)), publicMap(t, "depot")
	start, goal := r2.Point{X: -5.5, Y: -5.5}, r2.Point{X: 21, Y: 5.5}
	var obstacles []shadows.Obstacle
	for len(obstacles) < 200 {
		if at := floor.Somewhere(rng).Add(floor.Origin); min(at.Sub(start).Norm(), at.Sub(goal).Norm()) > 1.5 {
			obstacles = append(obstacles, crate(fmt.Sprint(len(obstacles)), at, 0.2+0.3*rng.Float64(), 0.03+0.1*rng.Float64()))
		}
	}
	return trip{among(t, empty, obstacles...), plane.Config(start), plane.Config(goal)}
}

func (tr trip) selectedIn(t testing.TB, limit time.Duration, o planner.Options) float64 {
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	defer cancel()
	r, _ := tr.Plan(ctx, tr.start, tr.goal, o)
	return selectedLength(r)
}

// BenchmarkCrowdedDepot compares the path that is selected in 100 ms with the best known. That is the best of
// a search of 3 s at a tenth of the usual ε, and one of 3 s on a lattice of 10 cm.
func BenchmarkCrowdedDepot(b *testing.B) {
	disc, empty := onFloor(b, publicMap(b, "depot"), defaults.Samples)
	lattice := fineLattice(b, disc, 0.1)
	var ratios []float64
	for seed := range uint64(12) {
		began := time.Now()
		tr := crowdedDepot(b, empty, seed)
		ready := time.Since(began)
		quick := tr.selectedIn(b, 100*time.Millisecond, usual(0))
		took := time.Since(began) - ready
		fine := planner.Options{EpsRisk: 1e9, EpsLength: 0.001, MaxRisk: defaults.MaxRisk, Shortcut: true}
		best := min(quick, tr.selectedIn(b, 3*time.Second, fine), crowdedDepot(b, lattice, seed).selectedIn(b, 3*time.Second, fine))
		fmt.Printf("world %d: ready in %v; %.2f m after %v; the best known is %.2f m\n", seed, ready, quick, took, best)
		if !math.IsInf(best, 1) {
			ratios = append(ratios, quick/best)
		}
	}
	b.ReportMetric(testkit.Median(ratios), "median")
	b.ReportMetric(slices.Max(ratios), "worst")
}

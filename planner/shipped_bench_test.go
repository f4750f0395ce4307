package planner_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/golang/geo/r2"
	"gonum.org/v1/gonum/floats"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// The benchmarks here have the settings of params/nav2.yaml.

var tripSeed = flag.Uint64("trips", 2027, "draws the trips of the Shipped benchmarks; choose constants on another than the default")

const (
	shippedTrackingError = 0.1
	shippedTimeLimit     = 250 * time.Millisecond
)

var shippedModel = shadows.Model{Tight: true, TailDOF: 4}

// shippedOn returns the disc on a floor, and its planner.
func shippedOn(t testing.TB, f testkit.Floor) (*robot.Disc, *planar) {
	w := roadmap.Workspace{Map: new(roadmap.Map(f))}
	disc, err := robot.NewDiscIn(w, defaults.Radius)
	testkit.Check(t, err)
	disc, err = disc.WithTrackingError(shippedTrackingError)
	testkit.Check(t, err)
	disc, err = disc.WithModel(shippedModel)
	testkit.Check(t, err)
	r, err := w.Build(t.Context(), disc, roadmap.Options{Samples: defaults.Samples, Seed: defaults.Seed})
	testkit.Check(t, err)
	return disc, planner.NewPlanar[*shadows.Field](disc, r)
}

// forSet returns the request of the service and of the standing goal.
func forSet(start, goal []float64) planner.Request {
	r := shipped(0.5)
	r.Start, r.Goal, r.Hidden = start, goal, 0
	return r
}

// forActionSet returns that of the set which follows an action. Its caller ignores a path's times.
func forActionSet(start, goal []float64) planner.Request {
	r := forSet(start, goal)
	r.ConstantSpeed = true
	return r
}

func forAction(start, goal []float64) planner.Request {
	r := forActionSet(start, goal)
	r.SelectedOnly = true
	return r
}

func shippedCost(p planner.Path) float64 { return p.Length + 20*p.Risk }

// nudged returns the obstacles after each has moved by about a centimetre.
func nudged(rng *rand.Rand, fields []*shadows.Field) (obstacles []shadows.Obstacle) {
	for _, f := range fields {
		o, by := f.Obstacle(), r2.Point{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Mul(0.01)
		o.Footprint = slices.Clone(o.Footprint)
		for i := range o.Footprint {
			o.Footprint[i] = o.Footprint[i].Add(by)
		}
		obstacles = append(obstacles, o)
	}
	return obstacles
}

// replan is a request, and the obstacles as they were last time.
type replan struct {
	planner.Request
	obstacles []*shadows.Field
}

// timeShipped times all that follows when every obstacle has moved. It also reports the mean length + weight × risk of the
// selected paths, so that a gain in time cannot hide a worse choice.
func timeShipped(b *testing.B, empty *planar, limit time.Duration, replans []replan) {
	rng, scores, paths := rand.New(rand.NewPCG(*tripSeed, 8)), make([]float64, len(replans)), make([]float64, len(replans))
	run := func(i int) {
		r := &replans[i]
		p := among(b, empty, nudged(rng, r.obstacles)...)
		ctx, cancel := context.WithTimeout(b.Context(), limit)
		defer cancel()
		c, _ := p.Choose(ctx, r.Request) // obstacles may close the way
		if r.History, scores[i], paths[i] = c.History(), math.NaN(), float64(len(c.Paths)); c.Selected >= 0 {
			scores[i] = shippedCost(c.Paths[c.Selected])
		}
	}
	for i := range replans {
		run(i)
	}
	testkit.TimeEach(b, len(replans), run)
	scores = slices.DeleteFunc(scores, math.IsNaN)
	b.ReportMetric(floats.Sum(scores)/float64(len(scores)), "m-weighed")
	b.ReportMetric(float64(len(scores)), "selected")
	b.ReportMetric(testkit.Median(paths), "paths")
}

var requestKinds = []struct {
	name string
	of   func(start, goal []float64) planner.Request
}{{"action", forAction}, {"action_set", forActionSet}, {"set", forSet}}

// BenchmarkShippedDepot replans 100 trips of over 10 m, each past 12 crates.
func BenchmarkShippedDepot(b *testing.B) {
	disc, empty := shippedOn(b, publicMap(b, "depot"))
	for _, kind := range requestKinds {
		b.Run(kind.name, func(b *testing.B) {
			var replans []replan
			for _, tr := range randomTrips(b, disc, empty, *tripSeed, 100, 12, 10, math.Inf(1)) {
				replans = append(replans, replan{kind.of(tr.start, tr.goal), tr.Obstacles()})
			}
			timeShipped(b, empty, shippedTimeLimit, replans)
		})
	}
}

// BenchmarkShippedCart replans 60 trips on the depot, each past 12 pallets.
func BenchmarkShippedCart(b *testing.B) {
	for _, cart := range carts {
		cart.spec.Model, cart.spec.TrackingError = shippedModel, shippedTrackingError
		for _, kind := range requestKinds {
			b.Run(cart.name+"/"+kind.name, func(b *testing.B) {
				empty := onWheels(b, publicMap(b, "depot"), cart.spec)
				var replans []replan
				for _, tr := range wheeledTrips(b, empty, *tripSeed, 60, 12) {
					replans = append(replans, replan{kind.of(tr.start, tr.goal), tr.Obstacles()})
				}
				timeShipped(b, empty.planar, shippedTimeLimit, replans)
			})
		}
	}
}

// floorTrips returns 10 trips of 6 m on a floor that is strewn with small boxes. Their ends have some room, and face along the trip.
func floorTrips(t testing.TB, floor testkit.Floor, count int, room float64) (trips [][2]rigid.Pose, fields []*shadows.Field) {
	rng, boxes := rand.New(rand.NewPCG(*tripSeed, 9)), make([]shadows.Obstacle, count)
	for i := range boxes {
		boxes[i] = crate(fmt.Sprint(i), floor.Somewhere(rng), 0.1+0.2*rng.Float64(), 0.02+0.04*rng.Float64())
	}
	fields, err := shadows.Compile(boxes...)
	testkit.Check(t, err)
	isFree := func(at r2.Point) bool {
		isNear := func(o shadows.Obstacle) bool {
			return math.Abs(o.Footprint[0].X-at.X) < 2*room && plane.ToPolygon2(at, at, o.Footprint) < room*room
		}
		return plane.Rect([4]float64{1, 1, 99, 99}).ContainsPoint(at) && !slices.ContainsFunc(boxes, isNear)
	}
	for len(trips) < 10 {
		start := rigid.Pose{Point: floor.Somewhere(rng), Yaw: 7 * rng.Float64()}
		if goal := start.Drive(6, 0); isFree(start.Point) && isFree(goal.Point) {
			trips = append(trips, [2]rigid.Pose{start, goal})
		}
	}
	return trips, fields
}

// BenchmarkShippedFloor replans short trips on a floor of 100 m by 100 m.
func BenchmarkShippedFloor(b *testing.B) {
	floor, spec := testkit.Room(100, 100, 0.05), carts[0].spec
	spec.Model, spec.TrackingError = shippedModel, shippedTrackingError
	_, disc := shippedOn(b, floor)
	for _, body := range []struct {
		name  string
		empty *planar
		dim   int
		room  float64
	}{{"disc", disc, 2, 0.6}, {"cart", onWheels(b, floor, spec).planar, 3, 1}} {
		for _, count := range []int{2000, 10000} {
			for _, kind := range requestKinds {
				b.Run(fmt.Sprint(body.name, "/", count, "/", kind.name), func(b *testing.B) {
					trips, fields := floorTrips(b, floor, count, body.room)
					var replans []replan
					for _, ends := range trips {
						replans = append(replans, replan{kind.of(ends[0].Config(body.dim), ends[1].Config(body.dim)), fields})
					}
					timeShipped(b, body.empty, shippedTimeLimit, replans)
				})
			}
		}
	}
}

// BenchmarkShippedCrowd plans along the depot among 200 boxes, in 100 ms. It gives the selected path's length + weight × risk over that
// of the set which has had 3 s. The worlds in which that is over the limit are apart, since the horizon decides there.
func BenchmarkShippedCrowd(b *testing.B) {
	_, empty := shippedOn(b, publicMap(b, "depot"))
	selected := func(world uint64, request func(start, goal []float64) planner.Request, limit time.Duration) (p planner.Path, ms float64) {
		tr, began := crowdedDepot(b, empty, 100**tripSeed+world), time.Now()
		ctx, cancel := context.WithTimeout(b.Context(), limit)
		defer cancel()
		c, _ := tr.Choose(ctx, request(tr.start, tr.goal)) // boxes may close the way
		if p.Length = math.Inf(1); c.Selected >= 0 {
			p = c.Paths[c.Selected]
		}
		return p, time.Since(began).Seconds() * 1e3
	}
	best := make([]planner.Path, 40)
	for world := range best {
		best[world], _ = selected(uint64(world), forActionSet, 3*time.Second)
	}
	for _, kind := range requestKinds[:2] {
		for _, isWithin := range []bool{true, false} {
			b.Run(fmt.Sprint(kind.name, "/within=", isWithin), func(b *testing.B) {
				var ratios, times []float64
				for world, best := range best {
					if best.Waypoints != nil && best.Risk <= defaults.MaxRisk == isWithin {
						p, ms := selected(uint64(world), kind.of, 100*time.Millisecond)
						ratios, times = append(ratios, shippedCost(p)/shippedCost(best)), append(times, ms)
					}
				}
				slices.Sort(ratios)
				b.Logf("ratios %.3f", ratios)
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(testkit.Median(times), "ms-median")
				b.ReportMetric(slices.Max(times), "ms-slowest")
			})
		}
	}
}

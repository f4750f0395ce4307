package control_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

func hall() *sim.Floor { return sim.Room(14, 10, 0.1) }

func TestAnyPathIsDrivenToItsGoalAndItsYaw(t *testing.T) {
	eachKind(t, func(t *testing.T, k kind) {
		for name, path := range map[string][]rigid.Pose{
			"straight":         line(at(3, 3, 0), at(9, 3, 0)),
			"round a corner":   line(at(3, 3, 0), at(8, 3, 0), at(8, 7, math.Pi/2)),
			"to face back":     line(at(3, 3, 0), at(8, 4, 3)),
			"from the side":    line(at(3, 3.8, 0), at(9, 3.8, 0)),
			"two poses":        {at(3, 3, 0), at(7, 6, 1)},
			"a lone pose":      {at(6, 5, -1)},
			"only a turn":      {at(3, 3, 2)},
			"there already":    {at(3.1, 3, 0.1)},
			"begun far behind": line(at(1, 3, 0), at(9, 3, 0)),
		} {
			t.Run(name, func(t *testing.T) { newRig(t, k, hall(), at(3, 3, 0)).arrive(path, 2.6*rigid.Length(path)+16) })
		}
	})
}

func TestNoCornerOfATripIsLeftOut(t *testing.T) {
	eachKind(t, func(t *testing.T, k kind) {
		for _, corners := range [][]rigid.Pose{
			{at(3, 3, 0), at(9, 3, 0), at(9, 7, 0), at(3, 7, 0), at(3, 3, -math.Pi/2)},
			{at(3, 3, 0), at(8, 3, 0), at(3, 3, 0)},
		} {
			r, missed := newRig(t, k, hall(), corners[0]), []float64{9, 9, 9, 9, 9}[:len(corners)]
			r.watch = func() {
				for i, corner := range corners {
					missed[i] = min(missed[i], r.Sub(corner.Point).Norm())
				}
			}
			r.arrive(line(corners...), 70)
			for i, metres := range missed {
				if metres > 0.35+k.turningRadius/4 {
					t.Errorf("it misses %v by %.2f m", corners[i], metres)
				}
			}
		}
	})
}

// The routes go through a door that leaves a cart 12 cm on each side. They are not planned again.
func TestThePlannersRoutesAreDriven(t *testing.T) {
	floor := sim.Room(12, 7, 0.1)
	floor.Fill(5.9, 0, 6.1, 3.1, sim.Wall)
	floor.Fill(5.9, 3.9, 6.1, 7, sim.Wall)
	eachKind(t, func(t *testing.T, k kind) {
		body, core := k.body(t, floor, control.Leeway)
		prm, err := roadmap.Workspace{Map: (*roadmap.Map)(floor)}.Build(t.Context(), core, roadmap.Options{Samples: 200, Seed: 1})
		testkit.Check(t, err)
		p := planner.NewPlanar[*shadows.Field](core, prm)
		if polygon, ok := body.(*robot.Polygon); ok {
			p = planner.NewSteered(polygon, p)
		}
		for seed := range uint64(12) {
			rng := rand.New(rand.NewPCG(seed, 0))
			somewhere := func(x float64) rigid.Pose { return at(x+3*rng.Float64(), 1.2+4.6*rng.Float64(), 6.3*rng.Float64()) }
			start, goal := somewhere(1.5), somewhere(7.5)
			found, err := p.Plan(t.Context(), start.Config(body.Dim()), goal.Config(body.Dim()), planner.Options{Shortcut: true, Clearance: 0.3})
			testkit.Check(t, err)
			route := rigid.PosesOf(found.Paths[0].Waypoints)
			route[len(route)-1].Yaw = goal.Yaw
			newRig(t, k, floor, start).arrive(route, 2.6*found.Paths[0].Length+8)
		}
	})
}

func TestItWaitsBeforeWhatBlocksItsRoute(t *testing.T) {
	eachKind(t, func(t *testing.T, k kind) {
		for words, block := range map[string]func(*sim.World){
			"wall": func(w *sim.World) { w.Floor.Fill(7, 0, 7.1, 10, sim.Wall) },
			`"0"`: func(w *sim.World) {
				w.Things = append(w.Things, &sim.Thing{Outline: sim.Box(plane.Rect([4]float64{7, 2.8, 7.4, 3.2}))})
			},
			"obstacle": func(w *sim.World) { w.People = append(w.People, &sim.Person{At: r2.Point{X: 7.2, Y: 3}}) },
		} {
			r := newRig(t, k, hall(), at(3, 3, 0))
			block(r.world)
			r.Body, r.Core = k.body(t, r.world.Floor, 1)
			if r.drive(line(at(3, 3, 0), at(11, 3, 0)), 60) || r.log.Seconds > 40 || r.X < 4 || !strings.Contains(r.Plan().Blocked, words) {
				t.Errorf("%s: after %.1f s it is at %.2f, and is blocked by %q, %v", words, r.log.Seconds, r.Pose, r.Plan().Blocked, r.Plan().Err)
			}
		}
	})
}

func TestItGivesWayAndSaysToWhom(t *testing.T) {
	eachKind(t, func(t *testing.T, k kind) {
		for name, walker := range map[string]sim.Person{
			"oncoming": {At: r2.Point{X: 13, Y: 5.05}, Velocity: r2.Point{X: -0.9}},
			"crossing": {At: r2.Point{X: 6, Y: 0.4}, Velocity: r2.Point{Y: 0.72}},
		} {
			r, named := newRig(t, k, hall(), at(3, 5, 0)), ""
			r.world.People = []*sim.Person{&walker}
			r.watch = func() { named = max(named, r.Plan().WaitsFor) }
			if r.arrive(line(at(3, 5, 0), at(11, 5, 0)), 26); name == "crossing" && named != "0" {
				t.Errorf("it has waited for %q", named)
			}
		}
	})
}

func TestItStepsAsideWhileItIsBlocked(t *testing.T) {
	r := newRig(t, kinds[0], hall(), at(6, 5, 0))
	r.world.Things = []*sim.Thing{{Outline: sim.Box(plane.Rect([4]float64{6.7, 4.8, 7, 5.2}))}}
	r.world.People = []*sim.Person{{At: r2.Point{X: 6, Y: 0.5}, Velocity: r2.Point{Y: 0.8}}}
	if r.drive(line(at(6, 5, 0), at(11, 5, 0)), 12) || r.log.Metres < 0.4 {
		t.Errorf("it has driven %.2f m", r.log.Metres)
	}
}

func TestItKeepsToASpeedLimitAndHasPatienceUnderIt(t *testing.T) {
	eachKind(t, func(t *testing.T, k kind) {
		r := newRig(t, k, hall(), at(3, 3, 0))
		path := line(at(3, 3, 0), at(11, 3, 0))
		r.drive(path, 2)
		for _, limit := range []float64{0.2, 0.03, 0.001} {
			r.SpeedLimit = limit
			until := r.log.Seconds + 12
			r.watch = func() {
				if speed := r.last.Linear.Norm(); r.log.Seconds > until-11.7 && (speed > limit || speed < 0.9*limit-0.001 && r.log.Seconds > until-10) {
					t.Fatalf("it drives at %v under a limit of %v", speed, limit)
				}
			}
			if r.drive(path, until); r.log.Seconds < until {
				t.Errorf("it is stuck under a limit of %v", limit)
			}
		}
		r.SpeedLimit, r.watch = 0, nil
		r.arrive(path, 55)
	})
}

func TestAPlanIsNotDrivenForLong(t *testing.T) {
	r := newRig(t, kinds[0], hall(), at(3, 3, 0))
	r.drive(line(at(3, 3, 0), at(11, 3, 0)), 2)
	searched := r.Time
	for ; !r.IsLate(&r.Situation) && r.Time < searched+1; r.Time += r.Period {
		if r.Command(&r.Situation).Linear.X < 0.4 {
			t.Fatal("it does not keep to its last plan")
		}
	}
	if r.Time-searched > 0.4 {
		t.Errorf("it is late only after %.2f s", r.Time-searched)
	}
}

// BenchmarkAmong20People drives for 20 s in each of 10 worlds, and reports the processor time of the whole process as a share of one core.
func BenchmarkAmong20People(b *testing.B) {
	used := func() time.Duration {
		var u syscall.Rusage
		testkit.Check(b, syscall.Getrusage(syscall.RUSAGE_SELF, &u))
		return time.Duration(u.Utime.Nano() + u.Stime.Nano())
	}
	for _, k := range []kind{kinds[0], kinds[2], kinds[4]} {
		b.Run(k.name, func(b *testing.B) {
			var periods []float64
			before := used()
			for seed := range uint64(10 * b.N) {
				r := newRig(b, k, sim.Room(16, 12, 0.1), at(2, 6, 0))
				r.world.Rand = rand.New(rand.NewPCG(seed, 0))
				somewhere := func(r2.Point) []r2.Point {
					return []r2.Point{{X: 1 + 14*r.world.Rand.Float64(), Y: 1 + 10*r.world.Rand.Float64()}}
				}
				for len(r.world.People) < 20 {
					r.world.AddRoamer(somewhere(r2.Point{})[0], somewhere, true)
				}
				for r.Follow(line(at(2, 6, 0), at(14, 6, 0))); r.log.Seconds < 20; {
					began := time.Now()
					r.step()
					periods = append(periods, time.Since(began).Seconds())
				}
			}
			b.ReportMetric(100*(used()-before).Seconds()/(0.05*float64(len(periods))), "%-of-a-core")
			b.ReportMetric(1000*testkit.Median(periods), "median-ms")
			b.ReportMetric(1000*slices.Max(periods), "max-ms")
		})
	}
}

package planner_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// wheeled is a polygon on a floor, with its planner.
type wheeled struct {
	*planar
	body  *robot.Polygon
	floor testkit.Floor
}

func onWheels(t testing.TB, f testkit.Floor, spec robot.PolygonSpec) *wheeled {
	w := roadmap.Workspace{Map: new(roadmap.Map(f))}
	body, err := robot.NewPolygon(w, spec)
	testkit.Check(t, err)
	r, err := w.Build(t.Context(), body.Core(), roadmap.Options{Samples: min(defaults.Samples, len(f.Cells)/30), Seed: defaults.Seed})
	testkit.Check(t, err)
	return &wheeled{among(t, planner.NewSteered(body, planner.NewPlanar[*shadows.Field](body.Core(), r))), body, f}
}

func (w *wheeled) among(t testing.TB, obstacles ...shadows.Obstacle) *wheeled {
	return &wheeled{among(t, w.planar, obstacles...), w.body, w.floor}
}

// riskOn prices the way through some waypoints.
func (w *wheeled) riskOn(waypoints [][]float64) float64 {
	var risks []float64
	for _, o := range w.Obstacles() {
		risks = append(risks, w.body.Risk(waypoints, o))
	}
	return planner.TotalRisk(w.Obstacles(), risks)
}

// checkDrive measures a path afresh, by moving straight between its waypoints. It returns the least gap to the walls, and the
// metres that are driven backwards.
func (w *wheeled) checkDrive(t testing.TB, p planner.Path, start, goal []float64) (gap, reversed float64) {
	t.Helper()
	radius, forwardOnly := w.body.Steering()
	end, length := p.Waypoints[len(p.Waypoints)-1], 0.0
	if !slices.Equal(p.Waypoints[0], start) || !slices.Equal(end[:2], goal[:2]) || math.Abs(math.Remainder(end[2]-goal[2], 2*math.Pi)) > 1e-8 {
		t.Fatalf("the path leads from %v to %v; want %v to %v", p.Waypoints[0], end, start, goal)
	}
	for i, b := range p.Waypoints[1:] {
		a := p.Waypoints[i]
		step, turn := plane.Unturn(plane.Point(b).Sub(plane.Point(a)), plane.Heading((a[2]+b[2])/2)), math.Abs(b[2]-a[2])
		if math.Abs(step.Y) > 1e-6 || turn*radius > 1.001*math.Abs(step.X)+1e-6 || turn > 0.1001 || turn*math.Abs(step.X)/8 > 3e-4 {
			t.Fatalf("the robot cannot move straight from %v to %v", a, b)
		}
		if p.Times != nil && step.Norm() > defaults.Speed*(p.Times[i+1]-p.Times[i])+1e-9 {
			t.Fatalf("it is too fast from %v to %v: %v", a, b, p.Times[i:i+2])
		}
		length, reversed = length+step.Norm(), reversed+max(-step.X, 0)
	}
	if math.Abs(length-p.Length) > 1e-3*length || forwardOnly && reversed > 1e-6 || len(p.Vertices) != len(p.Waypoints) {
		t.Fatalf("the path is %v m long, %v of them backwards; it says %v", length, reversed, p.Length)
	}
	gap = 1
	for _, q := range testkit.Between(p.Waypoints, 0.02) {
		gap = w.floor.Gap(testkit.Placed(w.body.Footprint(), q), gap)
	}
	w.checkRisks(t, p)
	return gap, reversed
}

// checkRisks wants no pose to be deeper in an obstacle than the path says. Under the shadow bound, one is at most a level less deep.
func (w *wheeled) checkRisks(t testing.TB, p planner.Path) {
	t.Helper()
	poses, level := p.Waypoints, make([]int, 1)
	if p.Times != nil {
		poses = nil
		for i, q := range p.Waypoints {
			poses = append(poses, append(slices.Clone(q), p.Times[i]))
		}
	}
	poses = testkit.Between(poses, 0.005)
	for i, o := range w.Obstacles() {
		deepest := 0
		for _, q := range poses {
			if now := o; !o.Approximate() && (!o.Moves() || q[3] <= peopleHorizon) {
				if o.Moves() {
					now = o.At(q[3])
				}
				w.body.Levels(q[:3], q[:3], []*shadows.Field{now}, level)
				deepest = max(deepest, level[0])
			}
		}
		if said := slices.Index(o.Risks(), p.Risks[i]) + 1; !o.Approximate() && (said < deepest || said > deepest+1) {
			t.Fatalf("the path says level %d of %q, and its deepest pose has %d", said, o.ID(), deepest)
		}
	}
}

// drive chooses a path, and checks the whole set.
func (w *wheeled) drive(t testing.TB, r planner.Request) (selected planner.Path, gap, reversed float64) {
	t.Helper()
	c, selected := choose(t, w.planar, r)
	for i, p := range c.Paths {
		if g, _ := w.checkDrive(t, p, r.Start, r.Goal); g == 0 {
			t.Fatalf("path %d touches a wall", i)
		}
		if i > 0 && p.Times == nil && r.ClearanceDetour == 0 && r.History.Route == nil && !r.LeaveShadows && (p.Length < c.Paths[i-1].Length || p.Risk >= c.Paths[i-1].Risk) {
			t.Fatalf("the set is no front: %v", costs(c.Result))
		}
	}
	gap, reversed = w.checkDrive(t, selected, r.Start, r.Goal)
	return selected, gap, reversed
}

func tripOf(start, goal []float64, clearance float64) planner.Request {
	return planner.Request{Start: start, Goal: goal, Options: usual(clearance)}
}

func eachCart(t *testing.T, test func(t *testing.T, spec robot.PolygonSpec)) {
	for _, cart := range carts {
		t.Run(cart.name, func(t *testing.T) {
			t.Parallel()
			test(t, cart.spec)
		})
	}
}

// twoRooms has a door of some width in the wall between them.
func twoRooms(door float64) testkit.Floor {
	f := testkit.Room(12, 8, 0.05)
	f.Fill(6, 0, 6.3, 8, 100)
	f.Fill(6, 4, 6.3, 4+door, 0)
	return f
}

func TestACartLinesUpForADoor(t *testing.T) {
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		r := tripOf([]float64{4.5, 1.2, 2}, []float64{8, 1.5, -2}, defaults.Clearance)
		for _, door := range []float64{0.8, 0.6} {
			_, gap, _ := onWheels(t, twoRooms(door), spec).drive(t, r)
			if room := (door - 0.56) / 2; gap < 0.7*room-0.005 {
				t.Errorf("it keeps %.3f m in a door of %v m", gap, door)
			}
		}
		if _, err := onWheels(t, twoRooms(0.55), spec).Choose(t.Context(), r); !errors.Is(err, planner.ErrNoPath) {
			t.Errorf("a door that is too narrow gives %v", err)
		}
	})
}

func TestACartPassesASlantingDoorWithLittleToSpare(t *testing.T) {
	f := testkit.Room(10, 10, 0.025)
	along := plane.Heading(1.2)
	for _, side := range []float64{1, -1} { // the wall's round ends are 0.62 m apart
		f.Stroke(r2.Point{X: 5, Y: 5}.Add(along.Mul(0.41*side)), r2.Point{X: 5, Y: 5}.Add(along.Mul(9*side)), 0.1, 100)
	}
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		onWheels(t, f, spec).drive(t, tripOf([]float64{1.5, 2, 1}, []float64{8.5, 8, 1}, defaults.Clearance))
	})
}

func TestABendThatOnlyTheDiscWithinPassesIsNoWay(t *testing.T) {
	f := testkit.Room(9, 9, 0.05)
	f.Fill(3, 0, 6, 9, 100)
	f.Fill(3, 1, 4.8, 1.65, 0)
	f.Fill(4.15, 1, 4.8, 3, 0)
	f.Fill(4.15, 2.35, 6, 3, 0)
	r := tripOf([]float64{1.5, 1.3, 0}, []float64{7.5, 2.7, 0}, 0)
	if _, err := onWheels(t, f, carts[0].spec).Choose(t.Context(), r); !errors.Is(err, planner.ErrNoPath) {
		t.Errorf("the error is %v", err)
	}
	f.Fill(3, 7, 6, 8.2, 0)
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		if p, _, _ := onWheels(t, f, spec).drive(t, r); p.Length < 12 {
			t.Errorf("the way round is %.2f m", p.Length)
		}
	})
}

func TestASearchThatGivesUpSaysSo(t *testing.T) {
	f := testkit.Room(12, 8, 0.05)
	f.Fill(6, 0, 6.3, 8, 100)
	f.Fill(6, 4, 6.3, 4.5, 0) // for the core alone
	r := tripOf([]float64{2, 2, 0}, []float64{10, 2, 0}, 0)
	r.MaxMemory = 1 << 20
	w := onWheels(t, f, robot.PolygonSpec{Footprint: testkit.Fork})
	c, err := w.Choose(t.Context(), r)
	if !errors.Is(err, planner.ErrNoPath) || !c.OutOfMemory || !strings.Contains(err.Error(), "limit of memory") {
		t.Errorf("the error is %v, and OutOfMemory %v", err, c.OutOfMemory)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	r.MaxMemory = 0
	if _, err := w.Choose(ctx, r); !errors.Is(err, planner.ErrNoPath) || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("out of time, the error is %v", err)
	}
}

func TestItPrefersDrivingForwards(t *testing.T) {
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		w := onWheels(t, testkit.Room(20, 8, 0.1), spec)
		if p, _, reversed := w.drive(t, tripOf([]float64{16, 4, 0}, []float64{4, 4, 0}, 0)); reversed > 3.2*spec.MinTurningRadius {
			t.Errorf("it reverses %.2f of %.2f m", reversed, p.Length)
		}
		if p, _, _ := w.drive(t, tripOf([]float64{16, 4, 0}, []float64{15.7, 4, 0}, 0)); !spec.ForwardOnly && p.Length > 0.3001 {
			t.Errorf("it takes %.2f m to a goal just behind it", p.Length)
		}
	})
}

func TestTripsOnTheSpot(t *testing.T) {
	w := onWheels(t, testkit.Room(6, 6, 0.1), carts[0].spec)
	for yaw, want := range map[float64]int{3: 1, 3 - 2*math.Pi: 1, -3: 4} { // it turns the short way, through π
		if p, _, _ := w.drive(t, tripOf([]float64{3, 3, 3}, []float64{3, 3, yaw}, 0.2)); p.Length != 0 || len(p.Waypoints) != want {
			t.Errorf("to the yaw %v it takes %v", yaw, p.Waypoints)
		}
	}
}

func TestADeadEndIsLeftInReverse(t *testing.T) {
	f := testkit.Room(12, 6, 0.05)
	f.Fill(6, 0, 12, 6, 100)
	f.Fill(6, 2.6, 11.5, 3.4, 0)
	r := tripOf([]float64{10.5, 3, 0}, []float64{2, 4, 1}, defaults.Clearance)
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		w := onWheels(t, f, spec)
		if spec.ForwardOnly {
			if _, err := w.Choose(t.Context(), r); !errors.Is(err, planner.ErrNoPath) {
				t.Errorf("the error is %v", err)
			}
		} else if _, gap, reversed := w.drive(t, r); reversed < 4.5 || gap < 0.08 {
			t.Errorf("it reverses %.2f m, and keeps %.3f m", reversed, gap)
		}
	})
}

func TestACarParksBetweenTwoOthers(t *testing.T) {
	f := testkit.Room(10, 4, 0.05)
	f.Fill(0, 0, 4, 0.85, 100)
	f.Fill(5.5, 0, 10, 0.85, 100)
	w := onWheels(t, f, robot.PolygonSpec{Footprint: testkit.Car, MinTurningRadius: 1.2})
	if p, _, reversed := w.drive(t, tripOf([]float64{1, 1.6, 0}, []float64{4.35, 0.45, 0}, defaults.Clearance)); reversed == 0 || p.Length > 10 {
		t.Errorf("it parks in %.2f m, %.2f of them backwards", p.Length, reversed)
	}
}

func TestAForkTakesAPostBetweenItsTines(t *testing.T) {
	f := testkit.Room(8, 6, 0.05)
	f.Fill(5.95, 2.95, 6.05, 3.05, 100)
	onWheels(t, f, robot.PolygonSpec{Footprint: testkit.Fork}).drive(t, tripOf([]float64{1.5, 1.5, 2}, []float64{6, 3, -1}, 0.2))
}

func TestTheBodyKeepsItsClearanceRoundACorner(t *testing.T) {
	f := testkit.Room(10, 10, 0.05)
	f.Fill(4, 0, 4.5, 6, 100)
	for _, footprint := range testkit.Footprints {
		for _, radius := range []float64{0, 1} {
			w := onWheels(t, f, robot.PolygonSpec{Footprint: footprint, MinTurningRadius: radius})
			var lengths []float64
			for _, clearance := range []float64{0, 0.2, 0.5} {
				p, gap, _ := w.drive(t, tripOf([]float64{2, 2, 1}, []float64{7, 2, -1}, clearance))
				if lengths = append(lengths, p.Length); gap < 0.9*clearance || gap > clearance+0.12 {
					t.Errorf("%v at a radius of %v keeps %.3f m; want %v", footprint, radius, gap, clearance)
				}
			}
			if !slices.IsSorted(lengths) || lengths[0] > 11.5 {
				t.Errorf("%v at a radius of %v takes %.2f m", footprint, radius, lengths)
			}
		}
	}
}

// randomWheeledTrip returns any robot on a random floor, among random obstacles.
func randomWheeledTrip(t testing.TB, seed uint64) wheeledTrip {
	rng := rand.New(rand.NewPCG(seed, 17))
	spec := robot.PolygonSpec{Footprint: testkit.Star(rng), MinTurningRadius: float64(seed%3) * 0.6, ForwardOnly: seed%5 == 0}
	if seed%2 == 0 {
		spec.Footprint = testkit.Footprints[seed/2%4]
	}
	w := onWheels(t, testkit.RandomFloor(rng, 11, 8, 0.1), spec)
	var obstacles []shadows.Obstacle
	for i := range 4 {
		obstacles = append(obstacles, randomObstacle(rng, i, w.floor.Somewhere(rng)))
	}
	w = w.among(t, obstacles...)
	somewhere := func() []float64 {
		for {
			if q := w.body.Sample(rng); w.body.Check(q) == nil && w.riskOn([][]float64{q}) < 1e-3 {
				return q
			}
		}
	}
	return wheeledTrip{w, somewhere(), somewhere()}
}

func TestPolygonsOnRandomFloors(t *testing.T) {
	ratios := make([]float64, 24)
	t.Run("trips", func(t *testing.T) {
		for seed := range ratios {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				t.Parallel()
				tr := randomWheeledTrip(t, uint64(seed))
				switch ratios[seed] = tr.againstLattice(t, *newPoseLattice(tr.wheeled, latticeRisk)); {
				case math.IsInf(ratios[seed], 1):
					t.Error("only the lattice has a path")
				case ratios[seed] > 0:
					tr.drive(t, tripOf(tr.start, tr.goal, defaults.Clearance))
				}
			})
		}
	})
	if ratios = slices.DeleteFunc(ratios, func(ratio float64) bool { return !(ratio > 0) }); len(ratios) < 12 || testkit.Median(ratios) > 1.02 {
		t.Errorf("the lengths are %.3f of the lattice's", ratios)
	}
}

func TestAPolygonsAnswerDoesNotDependOnThreads(t *testing.T) {
	plan := func(threads int) (all []planner.Result) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		for seed := range uint64(4) {
			tr := randomWheeledTrip(t, seed+1)
			r, _ := tr.Plan(t.Context(), tr.start, tr.goal, usual(defaults.Clearance))
			all = append(all, r)
		}
		return all
	}
	if one, many := plan(1), plan(4); !reflect.DeepEqual(one, many) || len(one[0].Paths)+len(one[1].Paths) == 0 {
		t.Error("the answers differ")
	}
}

func TestAPolygonOutOfTimeStillHasAPath(t *testing.T) {
	w := onWheels(t, twoRooms(0.6), carts[1].spec)
	start, goal := []float64{5, 1.2, 1.6}, []float64{7.2, 1.5, -1.6}
	ctx, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	r, err := w.Plan(ctx, start, goal, usual(defaults.Clearance))
	testkit.Check(t, err)
	if gap, _ := w.checkDrive(t, r.Paths[0], start, goal); gap == 0 {
		t.Error("it touches a wall")
	}
}

func TestBadEndsOfAPolygon(t *testing.T) {
	w := onWheels(t, twoRooms(0.8), carts[0].spec).among(t, ring("drum", 9, 2, 0.2, 1))
	free := []float64{2, 2, 0}
	for want, ends := range map[string][2][]float64{
		"want x, y and yaw":   {{2, 2}, free},
		"outside":             {free, {2, 2, math.NaN()}},
		"would touch a wall":  {free, {6.15, 4.4, 1.5}},
		`of obstacle "drum"`:  {free, {8.3, 2, 0}},
		"the start [6.1 2 0]": {{6.1, 2, 0}, free},
	} {
		_, err := w.Plan(t.Context(), ends[0], ends[1], usual(0))
		testkit.WantError(t, err, want)
	}
	_, err := planner.New[*shadows.Field](w.body, w.Roadmap()).Plan(t.Context(), free, free, usual(0))
	testkit.WantError(t, err, "NewSteered")
}

package planner_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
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

const walkingRobot = 0.22 // its radius

func person(id string, at, velocity r2.Point, velocitySigma float64) shadows.Obstacle {
	v := velocitySigma * velocitySigma
	return shadows.Obstacle{
		ID: id, Footprint: []r2.Point{at}, Margin: 0.25, Covariance: [4]float64{0.0025, 0, 0, 0.0025},
		Velocity: velocity, VelocityCovariance: [4]float64{v, 0, 0, v},
	}
}

func smallCrate(id string, at r2.Point, sigma float64) shadows.Obstacle {
	corners := plane.Square(at, 0.3).Vertices()
	return shadows.Obstacle{ID: id, Footprint: corners[:], Covariance: [4]float64{sigma * sigma, 0, 0, sigma * sigma}}
}

// hallway is a planner on a floor.
type hallway struct {
	*planner.Planner[*shadows.Field]
	disc *robot.Disc
}

func newHallway(t testing.TB, floor testkit.Floor, model shadows.Model) hallway {
	w := roadmap.Workspace{Map: new(roadmap.Map(floor))}
	disc, err := robot.NewDiscIn(w, walkingRobot)
	testkit.Check(t, err)
	disc, err = disc.WithModel(model)
	testkit.Check(t, err)
	r, err := w.Build(t.Context(), disc, roadmap.Options{Samples: 300, Seed: 1})
	testkit.Check(t, err)
	return hallway{planner.NewPlanar[*shadows.Field](disc, r), disc}
}

func (h hallway) among(t testing.TB, obstacles ...shadows.Obstacle) hallway {
	fields, err := shadows.Compile(obstacles...)
	testkit.Check(t, err)
	h.Planner, err = h.With(t.Context(), fields, nil)
	testkit.Check(t, err)
	return h
}

// overTheFloor returns a request from one side of a floor of 12 m by 8 m to the other, at 1 m/s.
func overTheFloor() planner.Request {
	r := planner.Request{Start: []float64{1, 4}, Goal: []float64{11, 4}}
	r.Options = planner.Options{EpsRisk: 0.01, EpsLength: 0.01, MaxRisk: 0.05, Shortcut: true, Clearance: 0.2}
	r.Speed = 1
	return r
}

func arrival(p planner.Path) float64 { return p.Times[len(p.Times)-1] }

// brokenPromise returns the first that a timed path breaks, of those that hold for every robot under all settings.
func brokenPromise(path planner.Path, p *planar, r planner.Request) error {
	switch {
	case len(path.Times) != len(path.Waypoints) || len(path.Vertices) != len(path.Times) || path.Times[0] != 0 || !slices.Equal(path.Waypoints[0], r.Start):
		return fmt.Errorf("it is %+v", path)
	case path.Risk != planner.TotalRisk(p.Obstacles(), path.Risks):
		return fmt.Errorf("its risk %v is not the total of %v", path.Risk, path.Risks)
	}
	points := plane.Points(path.Waypoints)
	for i := 1; i < len(points); i++ {
		if step, seconds := plane.Norm(points[i].Sub(points[i-1])), path.Times[i]-path.Times[i-1]; seconds <= 0 || r.Speed*seconds-step < -1e-9 {
			return fmt.Errorf("it drives %v m in %v s", step, seconds)
		}
	}
	return nil
}

// choose checks what a disc's timed answer promises, and returns it with its selected path, if it has one.
func (h hallway) choose(t *testing.T, r planner.Request) (c planner.Choice, selected planner.Path) {
	t.Helper()
	c, err := h.Choose(t.Context(), r)
	testkit.Check(t, err)
	for i, p := range c.Paths {
		if err := brokenPromise(p, h.Planner, r); err != nil {
			t.Fatalf("path %d: %v", i, err)
		}
		for k, b := range p.Waypoints[1:] {
			a, seconds := p.Waypoints[k], p.Times[k+1]-p.Times[k]
			spare := r.Speed*seconds - h.disc.Distance(a, b)
			waitsFirst := r.MayWait && k == 0 && slices.Equal(a, b)
			if !h.disc.Connects(a, b) || r.ConstantSpeed && spare > 1e-9 && !waitsFirst {
				t.Fatalf("path %d cannot be driven from %v to %v in %v s", i, a, b, seconds)
			}
		}
		inOrder := i == 0 || arrival(c.Paths[i-1]) <= arrival(p) && (c.Paths[i-1].Risk > p.Risk || i == c.Selected)
		if !inOrder || math.Abs(p.Length-plane.Length(plane.Points(p.Waypoints))) > 1e-9 {
			t.Fatalf("path %d is %+v", i, p)
		}
	}
	if c.Selected >= 0 {
		selected = c.Paths[c.Selected]
	}
	return c, selected
}

// crowd returns people who head for the middle of the floor, and two crates.
func crowd(rng *rand.Rand, people int, velocitySigma float64) (all []shadows.Obstacle) {
	for i := range people {
		velocity := plane.Heading(7 * rng.Float64()).Mul(0.5 + rng.Float64())
		met := 2 + 5*rng.Float64()
		at := r2.Point{X: 1 + met, Y: 4 + 0.5*rng.NormFloat64()}.Sub(velocity.Mul(met))
		if plane.Norm(at.Sub(r2.Point{X: 1, Y: 4})) > 1.5 {
			all = append(all, person(fmt.Sprint("person ", i), at, velocity, velocitySigma))
		}
	}
	for i := range 2 {
		all = slices.Insert(all, rng.IntN(len(all)+1), smallCrate(fmt.Sprint("crate ", i), r2.Point{X: 3 + 6*rng.Float64(), Y: 2.5 + 3*rng.Float64()}, 0.1))
	}
	return all
}

// shareThatCollides draws worlds, in which each obstacle has one error.
func shareThatCollides(rng *rand.Rand, obstacles []shadows.Obstacle, dof float64, p planner.Path, draws int) (share float64) {
	var touches []func(r2.Point) bool
	for _, o := range obstacles {
		m := testkit.Mover{Footprint: o.Footprint, Margin: o.Margin, Velocity: o.Velocity, Covariance: o.Covariance, VelocityCovariance: o.VelocityCovariance}
		touches = append(touches, m.Meeting(plane.Points(p.Waypoints), p.Times, walkingRobot, math.Inf(1)))
	}
	for range draws {
		if slices.ContainsFunc(touches, func(touch func(r2.Point) bool) bool { return touch(testkit.Mover{DOF: dof}.Draw(rng)) }) {
			share += 1 / float64(draws)
		}
	}
	return share
}

func TestTimedPathsAgainstSampledWorlds(t *testing.T) {
	const draws = 5000
	floor := testkit.Room(12, 8, 0.05)
	floor.Fill(5.9, 0, 6.1, 2.5, 100)
	selected := 0
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 11))
		model := shadows.Model{Tight: seed%2 == 0, TailDOF: 4 * float64(seed/2%2)}
		obstacles := crowd(rng, 4, 0.06)
		r := overTheFloor()
		r.PredictionHorizon, r.ConstantSpeed = 60, seed%3 == 0
		c, _ := newHallway(t, floor, model).among(t, obstacles...).choose(t, r)
		if c.Selected >= 0 {
			selected++
		}
		for _, i := range []int{0, max(c.Selected, 0)} {
			risk, share := c.Paths[i].Risk, shareThatCollides(rng, obstacles, model.TailDOF, c.Paths[i], draws)
			if noise := 4 * math.Sqrt(max(share, 1.0/draws)/draws); risk < share-noise || model.Tight && risk > 1.15*(share+noise) {
				t.Errorf("seed %d: path %d has the risk %.4g, and %.4g of the worlds collide", seed, i, risk, share)
			}
		}
	}
	if selected < 11 {
		t.Errorf("only %d worlds have a path within the limit", selected)
	}
}

func TestWithNothingMovingTheAnswerIsAsBefore(t *testing.T) {
	h := newHallway(t, testkit.Room(12, 8, 0.05), shadows.Model{})
	box := smallCrate("crate", r2.Point{X: 6, Y: 4.1}, 0.2)
	r := overTheFloor()
	want, err := h.among(t, box).Choose(t.Context(), r)
	testkit.Check(t, err)
	r.Timing = planner.Timing{Speed: 3, PredictionHorizon: 9, ConstantSpeed: true}
	got, err := h.among(t, box, person("gone", r2.Point{X: 5, Y: 2}, r2.Point{Y: 1}, 0.1)).among(t, box).Choose(t.Context(), r)
	testkit.Check(t, err)
	if !reflect.DeepEqual(got, want) || got.Paths[0].Times != nil {
		t.Errorf("the answer is %+v; want %+v", got, want)
	}

	// Someone who is far away only gives the paths their times.
	_, selected := h.among(t, person("far", r2.Point{X: 50}, r2.Point{X: 1}, 0.1), box).choose(t, r)
	if before := want.Paths[want.Selected]; !reflect.DeepEqual(selected.Waypoints, before.Waypoints) || selected.Risks[1] != before.Risk {
		t.Errorf("the selected path is %+v; want %+v", selected, before)
	}
}

// doorway returns a floor with a wall across it, whose doors the robot only just fits.
func doorway(doors ...float64) testkit.Floor {
	floor := testkit.Room(12, 8, 0.05)
	floor.Fill(2.9, 0, 3.1, 8, 100)
	for _, y := range doors {
		floor.Fill(2.9, y-0.25, 3.1, y+0.25, 0)
	}
	return floor
}

func TestTheRobotWaitsAtANarrowDoorForSomeoneToPass(t *testing.T) {
	h := newHallway(t, doorway(4.33), shadows.Model{}).among(t, person("passing", r2.Point{X: 3.6, Y: 2}, r2.Point{Y: 1}, 0.03))
	r := overTheFloor()
	r.PredictionHorizon = 5
	_, p := h.choose(t, r)
	if p.Times == nil || p.Risk > r.MaxRisk || arrival(p) < p.Length+0.5 || arrival(p) > 11.8 {
		t.Errorf("the selected path is %+v", p)
	}
}

func TestSomeoneWhoLingersInADoorSendsTheRobotToAnother(t *testing.T) {
	for _, c := range []struct {
		velocity r2.Point
		detour   bool
	}{{r2.Point{X: 0.02}, true}, {r2.Point{X: 0.6, Y: -1}, false}} {
		_, p := newHallway(t, doorway(4, 7), shadows.Model{}).among(t, person("in the door", r2.Point{X: 3.3, Y: 4}, c.velocity, 0.05)).choose(t, overTheFloor())
		if p.Times == nil || p.Length > 11.5 != c.detour {
			t.Errorf("at the velocity %v, the selected path is %+v", c.velocity, p)
		}
	}
}

func TestAtConstantSpeedTheRobotGoesRoundOrIsRefused(t *testing.T) {
	r := overTheFloor()
	r.ConstantSpeed = true
	walker := person("walker", r2.Point{X: 3, Y: 2}, r2.Point{Y: 1}, 0.05)
	if _, p := newHallway(t, testkit.Room(12, 8, 0.05), shadows.Model{}).among(t, walker).choose(t, r); p.Times == nil || p.Length > 11.2 {
		t.Errorf("on an open floor the selected path is %+v", p)
	}
	lane := testkit.Room(12, 8, 0.05)
	lane.Fill(0, 0, 12, 3.7, 100)
	lane.Fill(0, 4.3, 12, 8, 100)
	h := newHallway(t, lane, shadows.Model{}).among(t, walker)
	r.LeaveShadows = true
	if c, _ := h.choose(t, r); c.Selected >= 0 {
		t.Errorf("in a lane the selected path is %+v", c.Paths[c.Selected])
	}
	r.MayWait = true
	if _, p := h.choose(t, r); p.Times == nil || p.Risk > r.MaxRisk || !slices.Equal(p.Waypoints[0], p.Waypoints[1]) {
		t.Errorf("for a robot that may wait, the selected path is %+v", p)
	}
}

func TestARobotThatFacesAwayTakesTimeToTurn(t *testing.T) {
	h := newHallway(t, testkit.Room(12, 8, 0.05), shadows.Model{}).among(t, person("walker", r2.Point{X: 3, Y: 3}, r2.Point{Y: 1}, 0.2))
	r := overTheFloor()
	r.ConstantSpeed, r.MayWait, r.Acceleration, r.Velocity = true, true, 2.5, [2]float64{-0.001, 0}
	if c, _ := h.choose(t, r); arrival(c.Paths[0]) < 11 {
		t.Errorf("the soonest path is %+v", c.Paths[0])
	}
}

func TestInAHugeCrowdEveryoneIsPriced(t *testing.T) {
	var all []shadows.Obstacle
	for i := range 300 {
		all = append(all, person(fmt.Sprint(i), r2.Point{X: 3 + float64(i)/10, Y: 2 - float64(i)/10}, r2.Point{Y: 1}, 0.05))
	}
	c, p := newHallway(t, testkit.Room(12, 8, 0.05), shadows.Model{TailDOF: 4}).among(t, all...).choose(t, overTheFloor())
	if c.Complete || p.Times == nil || slices.Contains(p.Risks, 0) {
		t.Errorf("complete is %v, and the selected path %+v", c.Complete, p)
	}
}

func TestTheFirstMoveIsOneThatTheRobotCanMake(t *testing.T) {
	h := newHallway(t, testkit.Room(12, 8, 0.05), shadows.Model{}).among(t, person("walker", r2.Point{X: 3, Y: 2}, r2.Point{Y: 1}, 0.05))
	r := overTheFloor()
	r.Acceleration, r.Velocity = 1, [2]float64{0, 1}
	c, _ := h.choose(t, r)
	for _, p := range c.Paths {
		if first := plane.Point(p.Waypoints[1]).Sub(plane.Point(r.Start)).Mul(1 / p.Times[1]); plane.Norm(first.Sub(r2.Point{Y: 1})) > 0.8 {
			t.Errorf("a path begins at the velocity %v", first)
		}
	}
}

func TestARobotThatCannotStayGetsTheLeastRisk(t *testing.T) {
	h := newHallway(t, testkit.Room(12, 8, 0.05), shadows.Model{Tight: true, TailDOF: 4})
	h = h.among(t, person("oncoming", r2.Point{X: 2, Y: 4.05}, r2.Point{X: -1.2}, 0.45))
	r := overTheFloor()
	if c, _ := h.choose(t, r); c.Selected >= 0 {
		t.Fatalf("the selected path is %+v", c.Paths[c.Selected])
	}
	r.LeaveShadows = true
	c, p := h.choose(t, r)
	if least := c.Paths[len(c.Paths)-1].Risk; p.Times == nil || p.Risk <= r.MaxRisk || p.Risk > least+r.MaxRisk || p.Risk > 0.4 {
		t.Errorf("the selected path is %+v, and the least risk %v", p, least)
	}
}

func TestTheRobotLeavesTheShadowsThatItStartsIn(t *testing.T) {
	h := newHallway(t, testkit.Room(12, 8, 0.05), shadows.Model{})
	walker := person("walker", r2.Point{X: 3.5, Y: 2}, r2.Point{Y: 1}, 0.05)
	for _, beside := range []shadows.Obstacle{smallCrate("beside", r2.Point{X: 1, Y: 4.6}, 0.1), person("beside", r2.Point{X: 1, Y: 4.5}, r2.Point{Y: 0.5}, 0.1)} {
		r := overTheFloor()
		if c, _ := h.among(t, beside, walker).choose(t, r); c.Selected >= 0 {
			t.Fatalf("the selected path is %+v", c.Paths[c.Selected])
		}
		r.LeaveShadows = true
		standing := h.among(t, beside).Obstacles()[0].Risk([]r2.Point{{X: 1, Y: 4}}, walkingRobot)
		if _, p := h.among(t, beside, walker).choose(t, r); p.Times == nil || p.Risks[0] != standing || p.Risks[1] > r.MaxRisk {
			t.Errorf("the selected path is %+v, and the start's risk %v", p, standing)
		}
	}
}

func TestTheOtherRulesHoldAmongPeople(t *testing.T) {
	h := newHallway(t, testkit.Room(12, 8, 0.05), shadows.Model{})
	walker := person("walker", r2.Point{X: 3, Y: 2}, r2.Point{Y: 1}, 0.05)
	t.Run("stops are passed", func(t *testing.T) {
		r := overTheFloor()
		r.Via = [][]float64{{1, 4}, {2, 5.5}, {6, 2}}
		c, _ := h.among(t, walker).choose(t, r)
		for _, p := range c.Paths {
			at := func(stop []float64) int {
				return slices.IndexFunc(p.Waypoints, func(q []float64) bool { return slices.Equal(q, stop) })
			}
			if at(r.Via[1]) < 0 || at(r.Via[2]) < at(r.Via[1]) || c.Selected < 0 {
				t.Errorf("a path is %+v", p)
			}
		}
	})
	t.Run("a goal moves", func(t *testing.T) {
		r := overTheFloor()
		r.GoalTolerance = 1
		_, p := h.among(t, walker, person("at the goal", r2.Point{X: 11, Y: 4}, r2.Point{}, 0.1)).choose(t, r)
		if p.Times == nil || h.disc.Distance(p.Waypoints[len(p.Waypoints)-1], r.Goal) < 0.5 {
			t.Errorf("the selected path is %+v", p)
		}
	})
	t.Run("a distant doubt does not stop the robot", func(t *testing.T) {
		r := overTheFloor()
		r.Horizon = 2
		_, p := h.among(t, walker, smallCrate("rough", r2.Point{X: 10, Y: 4}, 0.8)).choose(t, r)
		if p.Times == nil || p.Risks[0] > r.MaxRisk || p.Risk < r.MaxRisk {
			t.Errorf("the selected path is %+v", p)
		}
	})
	t.Run("a route is kept", func(t *testing.T) {
		side := func(p planner.Path) bool {
			return slices.ContainsFunc(p.Waypoints, func(q []float64) bool { return q[1] > 4.3 })
		}
		oncoming := func(y float64) hallway {
			return h.among(t, person("oncoming", r2.Point{X: 5, Y: y}, r2.Point{X: -1}, 0.03))
		}
		r := overTheFloor()
		first, before := oncoming(3.9).choose(t, r)
		_, afresh := oncoming(4.02).choose(t, r)
		r.History, r.KeepRoute = first.History(), 0.03
		if _, kept := oncoming(3.95).choose(t, r); side(kept) != side(before) || side(afresh) == side(before) {
			t.Errorf("the paths are %v, then %v, and afresh %v", before.Waypoints, kept.Waypoints, afresh.Waypoints)
		}
	})
	t.Run("the start may be the goal", func(t *testing.T) {
		r := overTheFloor()
		r.Goal = r.Start
		if _, p := h.among(t, walker).choose(t, r); len(p.Times) != 1 {
			t.Errorf("the selected path is %+v", p)
		}
	})
}

func TestAnyRoadmapIsKeptToAmongPeople(t *testing.T) {
	disc, err := robot.NewDisc(walkingRobot, plane.Rect([4]float64{0, 0, 12, 8}), nil)
	testkit.Check(t, err)
	line, err := roadmap.New(disc, [][]float64{{1, 4}, {2, 4}, {11, 4}}, [][2]int32{{0, 1}, {1, 2}})
	testkit.Check(t, err)
	h := hallway{planner.New[*shadows.Field](disc, line), disc}.among(t, person("walker", r2.Point{X: 3, Y: 2}, r2.Point{Y: 1}, 0.05))
	result, err := h.PlanVertices(t.Context(), 0, 2, overTheFloor().Options)
	testkit.Check(t, err)
	if i := result.Shortest(0.05); i < 0 || math.Abs(result.Paths[i].Length-10) > 1e-9 || arrival(result.Paths[i]) < 10.5 {
		t.Errorf("the paths are %+v", result.Paths)
	}
}

func TestATimedSearchWithNoTimeStillHasASafePath(t *testing.T) {
	h := newHallway(t, testkit.Room(12, 8, 0.05), shadows.Model{Tight: true}).among(t, crowd(rand.New(rand.NewPCG(1, 1)), 8, 0.1)...)
	ctx, cancel := context.WithDeadline(t.Context(), time.Now())
	defer cancel()
	c, err := h.Choose(ctx, overTheFloor())
	if err != nil || c.Complete || !c.CutShort || c.Selected < 0 {
		t.Errorf("the answer is %+v, %v", c, err)
	}
}

// Each goal lies on the lattice, or just beside it by rounding.
func TestAGoalWithinTheHorizonIsReachedInTime(t *testing.T) {
	h := newHallway(t, testkit.Room(12, 8, 0.05), shadows.Model{}).among(t, person("walker", r2.Point{X: 2, Y: 2.5}, r2.Point{Y: 1}, 0.1))
	for halves := 1.0; halves <= 14; halves++ {
		r := overTheFloor()
		r.Goal, r.ConstantSpeed = []float64{1 + halves*3/14, 4}, int(halves)%3 == 0
		c, _ := h.choose(t, r)
		for _, p := range c.Paths {
			if n := len(p.Times); !slices.Equal(p.Waypoints[n-1], r.Goal) || p.Times[n-1]-p.Times[n-2] < 1e-7 {
				t.Errorf("a path is %+v", p)
			}
		}
	}
}

func TestBadTimingIsRefused(t *testing.T) {
	h := newHallway(t, testkit.Room(12, 8, 0.05), shadows.Model{}).among(t, person("walker", r2.Point{X: 3, Y: 2}, r2.Point{Y: 1}, 0.05))
	for words, timing := range map[string]planner.Timing{
		"the speed is -1": {Speed: -1}, "horizon is NaN": {PredictionHorizon: math.NaN()},
		"acceleration is -2": {Acceleration: -2}, "velocity holds NaN": {Velocity: [2]float64{math.NaN()}},
	} {
		_, err := h.Plan(t.Context(), []float64{1, 4}, []float64{11, 4}, planner.Options{Timing: timing})
		testkit.WantError(t, err, words)
	}
}

// walkers returns people who walk in all directions on a floor of 16 m by 12 m, and are not near a start.
func walkers(seed, people int, start []float64) (all []shadows.Obstacle) {
	rng := rand.New(rand.NewPCG(uint64(seed), 12))
	for len(all) < people {
		if at := (r2.Point{X: 16 * rng.Float64(), Y: 12 * rng.Float64()}); plane.Norm(at.Sub(plane.Point(start))) > 1.5 {
			all = append(all, person("", at, plane.Heading(7*rng.Float64()).Mul(0.6+0.9*rng.Float64()), 0.2))
		}
	}
	return all
}

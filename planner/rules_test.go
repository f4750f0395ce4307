package planner_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

func at(x, y float64) r2.Point { return r2.Point{X: x, Y: y} }

func between(start, goal r2.Point) planner.Request {
	return planner.Request{Start: plane.Config(start), Goal: plane.Config(goal), Options: usual(defaults.Clearance)}
}

// riskOn measures the default disc at some places afresh.
func riskOn(p *planar, places []r2.Point) float64 {
	safe := 1.0
	for _, o := range p.Obstacles() {
		level := 0
		for _, place := range places {
			level = max(level, o.Level(place, place, defaults.Radius))
		}
		safe *= 1 - append([]float64{0}, o.Risks()...)[level]
	}
	return 1 - safe
}

// stretchOf returns the places on a path between two distances from its start.
func stretchOf(path planner.Path, from, to float64) (places []r2.Point) {
	all, driven := along(path), 0.0
	for i, place := range all {
		if driven += plane.Norm(place.Sub(all[max(i-1, 0)])); driven >= from && driven <= to {
			places = append(places, place)
		}
	}
	return places
}

func wantNoSelection(t *testing.T, p *planar, r planner.Request) {
	t.Helper()
	if c, _ := p.Choose(t.Context(), r); c.Selected >= 0 {
		t.Errorf("selected %+v", c.Paths[c.Selected])
	}
}

const withinLimit = defaults.MaxRisk + 1e-12

func TestAPathLeavesTheShadowThatItStartsIn(t *testing.T) {
	disc, empty := onFloor(t, testkit.Room(14, 10, 0.05), 1000)
	rng := rand.New(rand.NewPCG(13, 0))
	for range 150 {
		sigma := 0.03 + 0.3*rng.Float64()
		box := crate("box", at(7, 5), 0.5, sigma)
		p := among(t, empty, box, crate("other", at(7, 5).Add(plane.Heading(7*rng.Float64()).Mul(3)), 0.4, 0.1))
		gap := func(q r2.Point) float64 { return math.Sqrt(plane.ToPolygon2(q, q, box.Footprint)) }
		// The disc stands up to 2 σ from the box, or overlaps it.
		start, bearing, wanted := at(7, 5), plane.Heading(7*rng.Float64()), defaults.Radius+sigma*2*rng.Float64()-0.05
		for gap(start) < wanted {
			start = start.Add(bearing.Mul(0.002))
		}
		r := between(start, at(7, 5).Add(plane.Heading(7*rng.Float64()).Mul(4.4)))
		wantNoSelection(t, p, r)

		r.LeaveShadows = true
		c, path := choose(t, p, r)
		for _, each := range c.Paths {
			checkPath(t, disc, p, each)
		}
		for _, q := range along(path) {
			if gap(q) < gap(start)-1e-3 {
				t.Fatalf("from %v, at σ = %.2f, the path goes deeper at %v", start, sigma, q)
			}
		}
		if risk := riskOn(p, stretchOf(path, 1.001, 99)); risk > withinLimit {
			t.Fatalf("from %v, at σ = %.2f, the path takes %v after its first metre", start, sigma, risk)
		}
	}
}

func TestLeavingForgivesOnlyTheStart(t *testing.T) {
	_, empty := onFloor(t, testkit.Room(12, 2, 0.05), 500)
	r := between(at(2, 1), at(11, 1))
	r.LeaveShadows = true
	here := ring("here", 1.8, 1, 0.3, 0.04)

	_, path := choose(t, among(t, empty, here, ring("gate", 6, 1, 1, 0.04)), r)
	if math.Abs(path.Risk-0.0784) > 1e-12 {
		t.Errorf("the total risk is %v, want 1 - 0.96²", path.Risk)
	}
	wantNoSelection(t, among(t, empty, here, ring("gate", 6, 1, 1, 0.06)), r)

	// One obstacle's deeper shadow costs all of its risk, and not just the rise.
	here.Shadows = append(here.Shadows, ring("", 6, 1, 1, 0.07).Shadows...)
	wantNoSelection(t, among(t, empty, here), r)

	// A patrol that comes back into the shadow pays for it.
	p := among(t, empty, ring("here", 1.8, 1, 0.3, 0.3))
	r.Via = [][]float64{{6, 1}}
	choose(t, p, r)
	r.Goal = r.Start
	wantNoSelection(t, p, r)

	if _, err := among(t, empty, ring("on top", 2, 1, 0.1, 1)).Choose(t.Context(), r); !errors.Is(err, roadmap.ErrOccupied) {
		t.Errorf("a centre in a shadow of risk 1 gives %v", err)
	}
}

func TestTheLimitHoldsUpToTheHorizon(t *testing.T) {
	for _, width := range []float64{3, 1.2} { // in the narrower one, the estimate itself shuts the way
		t.Run(fmt.Sprint(width, " m wide"), func(t *testing.T) {
			disc, empty := onFloor(t, testkit.Room(20, width, 0.05), 500)
			p := among(t, empty, crate("rough", at(14, width/2), 0.5, 1), crate("near", at(2.5, width/2-0.55), 0.3, 0.1))
			r := between(at(1, width/2), at(19, width/2))
			wantNoSelection(t, p, r)

			r.Horizon = 2
			_, path := choose(t, p, r)
			checkPath(t, disc, p, path)
			if ahead := riskOn(p, stretchOf(path, 0, 2)); ahead > withinLimit || path.Risk < 0.5 {
				t.Errorf("the risk is %v up to the horizon, and %v in all", ahead, path.Risk)
			}
			r.Start = []float64{10, width / 2}
			wantNoSelection(t, p, r)
		})
	}
}

func TestAHorizonIsALastResort(t *testing.T) {
	_, empty := onFloor(t, testkit.Room(20, 8, 0.05), 1000)
	r := between(at(1, 4), at(19, 4))
	r.Horizon = 2
	if _, path := choose(t, among(t, empty, crate("rough", at(14, 4), 0.5, 1)), r); path.Risk > r.MaxRisk {
		t.Errorf("the risk is %v, though there is a way round", path.Risk)
	}
	if _, err := among(t, empty, crate("well seen", at(12, 4), 8, 0.05)).Choose(t.Context(), r); !errors.Is(err, planner.ErrNoPath) {
		t.Errorf("an obstacle that surely shuts the way gives %v", err)
	}
}

func TestAMovedGoalIsWithinTheLimit(t *testing.T) {
	room := testkit.Room(12, 8, 0.05)
	room.Fill(3, 6, 3.1, 8, 100) // a cupboard, with no way in
	room.Fill(0, 6, 3.1, 6.1, 100)
	_, empty := onFloor(t, room, 1000)
	p := among(t, empty, crate("person", at(8, 4), 0.5, 0.1))
	for _, c := range []struct {
		name        string
		goal        r2.Point
		least, most float64
	}{
		{"free", at(7.2, 4), 0, 0},
		{"on the person", at(8, 4), 0.71, 0.83},
		{"in the person's shadow", at(7.4, 4), 0.11, 0.23},
		{"at a wall", at(11.8, 6), 0.07, 0.12},
		{"in the cupboard", at(2.6, 7), 0.72, 0.77},
	} {
		r := between(at(1, 4), c.goal)
		r.GoalTolerance = 1.5
		_, path := choose(t, p, r)
		moved := plane.Norm(plane.Point(path.Waypoints[len(path.Waypoints)-1]).Sub(c.goal))
		if moved < c.least || moved > c.most || path.Risk > r.MaxRisk {
			t.Errorf("a goal %s moves %.3f m, at risk %v", c.name, moved, path.Risk)
		}
		r.Via, r.Goal = [][]float64{r.Goal}, r.Start
		if _, path := choose(t, p, r); path.Risk > r.MaxRisk {
			t.Errorf("a stop %s has risk %v", c.name, path.Risk)
		}
	}
	r := between(at(1, 4), at(8, 4))
	r.GoalTolerance, r.Horizon = 0.6, 2
	wantNoSelection(t, p, r)
}

func TestStopsThatAreOverTheLimitTogetherMove(t *testing.T) {
	_, empty := onFloor(t, testkit.Room(12, 8, 0.05), 1000)
	crates := among(t, empty, crate("a", at(4, 4), 0.5, 0.1), crate("b", at(8, 4), 0.5, 0.1))
	for m, y := range map[shadows.Model]float64{{}: 4.73, {Tight: true, TailDOF: 4}: 4.65} {
		p := under(t, m, crates)
		r := between(at(1, y), at(11, y))
		r.Via = [][]float64{{4, y}}
		r.GoalTolerance = 0.5
		_, path := choose(t, p, r)
		if distance := nearestWaypoint(path, at(4, y)); distance > 0 {
			t.Errorf("under %+v, a lone stop moves %.3f m", m, distance)
		}

		r.Via = append(r.Via, []float64{6, 5.5}, []float64{8, y}) // no leg passes both crates
		_, path = choose(t, p, r)
		if moved := max(nearestWaypoint(path, at(4, y)), nearestWaypoint(path, at(8, y))); moved == 0 || moved > 0.3 || path.Risk > r.MaxRisk {
			t.Errorf("under %+v, the stops move %.3f m, at risk %v", m, moved, path.Risk)
		}
		r.GoalTolerance = 0
		wantNoSelection(t, p, r)
	}
}

// nearestWaypoint returns the distance from a place to the nearest waypoint of a path.
func nearestWaypoint(path planner.Path, to r2.Point) float64 {
	least := math.Inf(1)
	for _, q := range path.Waypoints {
		least = min(least, plane.Norm(plane.Point(q).Sub(to)))
	}
	return least
}

func TestATripWithStopsKeepsItsRoute(t *testing.T) {
	_, empty := onFloor(t, testkit.Room(20, 8, 0.05), 1000)
	postsAt := func(y float64) *planar { return among(t, empty, ring("a", 5, y, 0.8, 1), ring("b", 15, y, 0.8, 1)) }
	r := between(at(1, 4), at(19, 4))
	r.Via = [][]float64{{10, 4}}
	first, _ := choose(t, postsAt(3.9), r)
	r.History = first.History()
	for _, r.KeepRoute = range []float64{0, 0.03} {
		_, path := choose(t, postsAt(4.1), r)
		below := slices.ContainsFunc(path.Waypoints, func(q []float64) bool { return q[1] < 3.5 })
		if below != (r.KeepRoute == 0) {
			t.Errorf("with %v the path is %v", r.KeepRoute, path.Waypoints)
		}
	}
}

func TestTheRiskHoldsWithinTheTrackingError(t *testing.T) {
	const strays = 0.15
	room := testkit.Room(12, 8, 0.05)
	room.Fill(3, 0, 3.1, 3.75, 100) // a door with 3 cm to spare on each side
	room.Fill(3, 4.25, 3.1, 8, 100)
	exact, onMap := onFloor(t, room, 1000)
	disc, err := exact.WithTrackingError(strays)
	testkit.Check(t, err)
	p := among(t, planner.NewPlanar[*shadows.Field](disc, onMap.Roadmap()), crate("box", at(7, 4), 0.5, 0.1))
	_, path := choose(t, p, between(at(1, 4), at(11, 4)))
	var driven []r2.Point
	for _, q := range along(path) {
		for bearing := range 16 {
			driven = append(driven, q.Add(plane.Heading(float64(bearing)*math.Pi/8).Mul(strays)))
		}
	}
	if risk := riskOn(p, driven); risk > path.Risk+1e-12 || risk < 0.03 {
		t.Errorf("a drive that strays can take %v, and the path says %v", risk, path.Risk)
	}
}

func TestTheCellsUnderTheRobotAreFree(t *testing.T) {
	start := at(2.02, 4.02)
	for name, c := range map[string]struct {
		draw func(testkit.Floor)
		free bool
	}{
		"a marked cell":           {func(f testkit.Floor) { f.Fill(2, 4, 2.05, 4.05, 100) }, true},
		"a speck":                 {func(f testkit.Floor) { f.Stroke(start, start, 0.15, 100) }, true},
		"a blind disc":            {func(f testkit.Floor) { f.Stroke(start, start, 0.2, -1) }, true},
		"unknown space behind":    {func(f testkit.Floor) { f.Fill(0, 0, 2.1, 8, -1) }, true},
		"a wall":                  {func(f testkit.Floor) { f.Fill(2, 0, 2.05, 8, 100) }, false},
		"unknown space all round": {func(f testkit.Floor) { f.Stroke(start, start, 0.5, -1) }, false},
	} {
		room := testkit.Room(12, 8, 0.05)
		c.draw(room)
		_, p := onFloor(t, room, 1000)
		choice, err := p.Choose(t.Context(), between(start, at(11, 4.02)))
		if c.free && (err != nil || choice.Paths[0].Length > 9.1) || !c.free && !errors.Is(err, roadmap.ErrOccupied) {
			t.Errorf("a start on %s gives %+v, %v", name, choice.Paths, err)
		}
	}
}

func TestATightGapIsAvoidedIfThatCostsLittle(t *testing.T) {
	room := testkit.Room(12, 8, 0.05)
	for _, wall := range [][2]float64{{0, 3.7}, {4.3, 6}, {7.5, 8}} { // a gap of 0.6 m, and a wide one further off
		room.Fill(4, wall[0], 4.2, wall[1], 100)
	}
	room.Fill(9, 0, 9.2, 3.7, 100) // and then a gap that there is no way round
	room.Fill(9, 4.3, 9.2, 8, 100)
	disc, p := onFloor(t, room, 1000)
	for _, c := range []struct {
		start  r2.Point
		detour float64
		wide   bool
	}{{at(0.3, 4), 0, false}, {at(0.3, 4), 1, false}, {at(0.3, 4), 3, true}, {at(3.7, 4), 5, true}} {
		r := between(c.start, at(11.7, 4))
		r.ClearanceDetour, r.GoalTolerance = c.detour, 5
		_, path := choose(t, p, r)
		checkPath(t, disc, p, path)
		wide := slices.ContainsFunc(path.Waypoints, func(q []float64) bool { return q[1] > 6 })
		if wide != c.wide || !slices.Equal(path.Waypoints[len(path.Waypoints)-1], r.Goal) {
			t.Errorf("%+v: the path is %v", c, path.Waypoints)
		}
	}
}

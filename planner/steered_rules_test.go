package planner_test

import (
	"math"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

func openHall(t *testing.T, spec robot.PolygonSpec, obstacles ...shadows.Obstacle) *wheeled {
	return onWheels(t, testkit.Room(14, 8, 0.1), spec).among(t, obstacles...)
}

func downTheHall() planner.Request {
	return tripOf([]float64{2, 4, 0}, []float64{12, 4, 0}, defaults.Clearance)
}

func furthestAside(p planner.Path) (aside float64) {
	for _, q := range p.Waypoints {
		if math.Abs(q[1]-4) > math.Abs(aside) {
			aside = q[1] - 4
		}
	}
	return aside
}

func TestAPolygonUsesTheRiskThatItMay(t *testing.T) {
	pallet := crate("pallet", r2.Point{X: 7, Y: 4.1}, 1, 0.3)
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		c, loose := choose(t, openHall(t, spec, pallet).planar, downTheHall())
		spec.Model = shadows.Model{Tight: true}
		w := openHall(t, spec, pallet)
		tight, _, _ := w.drive(t, downTheHall())
		if len(c.Paths) < 4 || c.Paths[len(c.Paths)-1].Risk != 0 || !c.Complete || loose.Risk < 0.03 {
			t.Errorf("the front is %v", costs(c.Result))
		}
		// On a long side, the true chance is that of an error beyond a line.
		beyond := math.Erfc((-furthestAside(tight)+0.1-0.5-0.28)/0.3/math.Sqrt2) / 2
		if tight.Length >= loose.Length || tight.Risk < 0.025 || tight.Risk < beyond*0.95 || math.Abs(w.riskOn(tight.Waypoints)/tight.Risk-1) > 0.1 {
			t.Errorf("the tight path is %.3f m at risk %.3g, and the loose one %.3f m; a line gives %.3g", tight.Length, tight.Risk, loose.Length, beyond)
		}
	})
}

func TestAPolygonWithAnErrorOfItsOwnTakesTheMiddleOfADoor(t *testing.T) {
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		spec.Model = shadows.Model{Tight: true, RobotSigma: 0.05}
		p, gap, _ := onWheels(t, twoRooms(0.8), spec).drive(t, tripOf([]float64{2, 2, 0}, []float64{10, 2, 0}, 0))
		if middle := math.Erfc(0.12 / 0.05 / math.Sqrt2); p.Risk < middle || gap < 0.08 {
			t.Errorf("it keeps %.3f m, at risk %.3g; the middle has %.3g", gap, p.Risk, middle)
		}
	})
}

func TestAPolygonPassesEachStopAtItsYaw(t *testing.T) {
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		r := downTheHall()
		r.Via = [][]float64{{5, 6, 1}, {9, 2.5, -3}}
		p, _, _ := openHall(t, spec, crate("pallet", r2.Point{X: 7, Y: 4}, 0.5, 0.1)).drive(t, r)
		for _, stop := range r.Via {
			passes := func(q []float64) bool {
				return slices.Equal(q[:2], stop[:2]) && math.Abs(math.Remainder(q[2]-stop[2], 2*math.Pi)) < 1e-8
			}
			if !slices.ContainsFunc(p.Waypoints, passes) {
				t.Errorf("it misses %v", stop)
			}
		}
	})
}

func TestAPolygonsGoalMovesAndKeepsItsYaw(t *testing.T) {
	r := tripOf([]float64{2, 4, 0}, []float64{13.5, 4, 0}, 0)
	r.GoalTolerance = 0.5
	_, p := choose(t, openHall(t, carts[1].spec).planar, r)
	if end := p.Waypoints[len(p.Waypoints)-1]; end[0] < 13.25 || end[0] >= 13.3 || math.Abs(end[2]) > 1e-9 {
		t.Errorf("it ends at %v", end)
	}
}

func TestAPolygonLeavesAShadow(t *testing.T) {
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		for _, at := range []r2.Point{{X: 2, Y: 4.6}, {X: 2.95, Y: 4}} { // beside it, and ahead
			w, r := openHall(t, spec, crate("pallet", at, 0.4, 0.1)), downTheHall()
			standing := w.riskOn([][]float64{r.Start})
			if c, _ := w.Choose(t.Context(), r); c.Selected >= 0 || standing < 0.1 {
				t.Fatalf("the start has the risk %v", standing)
			}
			r.LeaveShadows = true
			if spec.ForwardOnly && at.Y == 4 {
				if c, _ := w.Choose(t.Context(), r); c.Selected >= 0 {
					t.Error("it goes deeper")
				}
			} else if p, _, _ := w.drive(t, r); p.Risk != standing {
				t.Errorf("the path has the risk %v, and the start %v", p.Risk, standing)
			}
		}
	})
}

func TestAPolygonLooksAhead(t *testing.T) {
	w := onWheels(t, twoRooms(1.2), carts[1].spec).among(t, crate("distant", r2.Point{X: 6.1, Y: 4.6}, 0.3, 0.5))
	r := tripOf([]float64{1, 4, 0}, []float64{11, 4, 0}, 0.1)
	if c, _ := w.Choose(t.Context(), r); c.Selected >= 0 {
		t.Fatal("the door is open")
	}
	r.Horizon = 2
	if _, p := choose(t, w.planar, r); p.Risk < 0.5 {
		t.Errorf("its risk is %v", p.Risk)
	}
}

func TestAPolygonKeepsItsRoute(t *testing.T) {
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		r := downTheHall()
		first, _ := choose(t, openHall(t, spec, crate("pallet", r2.Point{X: 7, Y: 4.1}, 1, 0.1)).planar, r)
		moved := openHall(t, spec, crate("pallet", r2.Point{X: 7, Y: 3.9}, 1, 0.1))
		fresh, _, _ := moved.drive(t, r)
		r.History, r.KeepRoute = first.History(), 0.1
		if kept, _, _ := moved.drive(t, r); furthestAside(kept) > 0 || furthestAside(fresh) < 0 {
			t.Errorf("it passes at %.2f m, and afresh at %.2f m", furthestAside(kept), furthestAside(fresh))
		}
	})
}

func TestAPolygonGoesRoundATightDoor(t *testing.T) {
	f := twoRooms(0.65)
	f.Fill(6, 5.5, 6.3, 7, 0)
	w, r := onWheels(t, f, carts[0].spec), tripOf([]float64{2, 4.3, 0}, []float64{10, 4.3, 0}, defaults.Clearance)
	_, through, _ := w.drive(t, r)
	r.ClearanceDetour = 3
	if _, round, _ := w.drive(t, r); through > 0.05 || round < 0.17 {
		t.Errorf("it keeps %.3f m, and with a detour %.3f m", through, round)
	}
}

func TestAPolygonStartsOnASpeckOrALittleInAWall(t *testing.T) {
	f := testkit.Room(14, 8, 0.05)
	f.Fill(2.1, 4, 2.15, 4.05, 100)
	f.Fill(1.5, 3.8, 2, 4.2, -1)
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		w := onWheels(t, f, spec)
		for _, start := range [][]float64{{2, 4, 0}, {0.61, 2, 0}} {
			r := tripOf(start, []float64{12, 4, 0}, defaults.Clearance)
			_, p := choose(t, w.planar, r)
			w.checkDrive(t, p, r.Start, r.Goal)
			if !w.body.Escapes(start, p.Waypoints[1]) && spec.MinTurningRadius == 0 || p.Length > 12.5 {
				t.Errorf("from %v it takes %.2f", start, p.Waypoints)
			}
		}
		_, err := w.Choose(t.Context(), tripOf([]float64{0.45, 2, 0}, []float64{12, 4, 0}, 0))
		testkit.WantError(t, err, "would touch a wall")
	})
}

const peopleHorizon = 8

func TestAPolygonAmongPeople(t *testing.T) {
	eachCart(t, func(t *testing.T, spec robot.PolygonSpec) {
		for name, o := range map[string]shadows.Obstacle{
			"crossing": person("person", r2.Point{X: 4, Y: 7.5}, r2.Point{Y: -1}, 0.02),
			"head-on":  person("person", r2.Point{X: 11, Y: 4}, r2.Point{X: -1}, 0.02),
		} {
			for _, steady := range []bool{false, true} {
				r := downTheHall()
				r.Timing = planner.Timing{PredictionHorizon: peopleHorizon, ConstantSpeed: steady, Acceleration: 2}
				p, _, _ := openHall(t, spec, o, crate("pallet", r2.Point{X: 9, Y: 2.5}, 0.5, 0.1)).drive(t, r)
				arrival := p.Times[len(p.Times)-1]
				if arrival < 20.05 || arrival > 26 || name == "head-on" && math.Abs(furthestAside(p)) < 0.53 {
					t.Errorf("%s, steady %v: it arrives after %.1f s, and goes %.2f m aside", name, steady, arrival, furthestAside(p))
				}
			}
		}
	})
}

func TestAPolygonWaitsForSomeoneInADoor(t *testing.T) {
	f := testkit.Room(14, 8, 0.05)
	f.Fill(0, 0, 4, 3.6, 100)
	f.Fill(0, 4.4, 4, 8, 100)
	walker := shadows.Obstacle{ID: "trolley", Velocity: r2.Point{Y: 0.5}}
	corners := plane.Square(r2.Point{X: 4.5, Y: 2}, 0.3).Vertices()
	walker.Shadows = []shadows.Shadow{{Polygon: corners[:], Risk: 1}}
	r := downTheHall()
	r.PredictionHorizon = peopleHorizon
	p, _, _ := onWheels(t, f, carts[1].spec).among(t, walker).drive(t, r)
	// The trolley is clear of the body after 5.16 s, and the nose would be there after 3.2 s.
	if arrival := p.Times[len(p.Times)-1]; p.Risk != 0 || arrival < 21.9 || arrival > 22.8 {
		t.Errorf("it arrives after %.2f s, at risk %v", arrival, p.Risk)
	}
}

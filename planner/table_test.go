package planner_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// rule is a rule of choice, with a world in which it makes a difference. Trips lead from (1.5, 4) to (10.5, 4).
type rule struct {
	name      string
	obstacles []shadows.Obstacle
	doors     bool // its floor is tightAndWideDoors
	ofMovers  bool // it does nothing unless something moves
	set       func(r *planner.Request, at func(x, y float64) []float64)
	// holds reports whether a selected path keeps to the rule. Without the rule, none is selected that does.
	holds func(p planner.Path) bool
}

// heightAt returns y where a path first passes an x.
func heightAt(p planner.Path, x float64) float64 {
	i := slices.IndexFunc(p.Waypoints, func(q []float64) bool { return q[0] >= x })
	a, b := p.Waypoints[i-1], p.Waypoints[i]
	return a[1] + (b[1]-a[1])*(x-a[0])/(b[0]-a[0])
}

func keepAbove(x float64) func(*planner.Request, func(x, y float64) []float64) {
	return func(r *planner.Request, at func(x, y float64) []float64) {
		r.KeepRoute = 0.3
		r.History.Route = [][]float64{r.Start, at(x-0.8, 5.3), at(x+0.8, 5.3)}
		r.History.Route = slices.Concat(r.History.Route, r.Via, [][]float64{r.Goal})
	}
}

var rules = []rule{
	{
		name:      "max_risk",
		obstacles: []shadows.Obstacle{smallCrate("crate", r2.Point{X: 4.8, Y: 4.1}, 0.2)},
		set:       func(r *planner.Request, _ func(x, y float64) []float64) { r.MaxRisk = 0.005 },
		holds:     func(p planner.Path) bool { return p.Risk <= 0.005 },
	},
	{
		name:      "risk_weight",
		obstacles: []shadows.Obstacle{smallCrate("crate", r2.Point{X: 4.8, Y: 4.1}, 0.2)},
		set:       func(r *planner.Request, _ func(x, y float64) []float64) { r.RiskWeight = 300 },
		holds:     func(p planner.Path) bool { return p.Risk <= 0.003 },
	},
	{
		name:      "error_growth",
		obstacles: []shadows.Obstacle{smallCrate("crate", r2.Point{X: 8.7, Y: 5.3}, 0.5)},
		set:       func(r *planner.Request, _ func(x, y float64) []float64) { r.Horizon, r.ErrorGrowth = 1.5, 2 },
		holds:     func(p planner.Path) bool { return p.Risks[0] > 0.1 && heightAt(p, 8.7) > 3.6 },
	},
	{
		name:      "leave_shadows",
		obstacles: []shadows.Obstacle{ring("behind", 0.5, 4, 0.85, 0.3)},
		set:       func(r *planner.Request, _ func(x, y float64) []float64) { r.LeaveShadows = true },
		holds:     func(p planner.Path) bool { return p.Risks[0] == 0.3 && p.Risk <= 0.336 },
	},
	{
		name:      "horizon",
		obstacles: []shadows.Obstacle{ring("far", 10.5, 4, 1.5, 0.4)},
		set:       func(r *planner.Request, _ func(x, y float64) []float64) { r.Horizon = 2 },
		holds:     func(p planner.Path) bool { return p.Risks[0] == 0.4 && p.Risk <= 0.431 },
	},
	{
		name:      "goal_tolerance",
		obstacles: []shadows.Obstacle{ring("drum", 10.5, 4.2, 0.2, 1)},
		set:       func(r *planner.Request, _ func(x, y float64) []float64) { r.GoalTolerance = 0.6 },
		holds: func(p planner.Path) bool {
			end := plane.Point(p.Waypoints[len(p.Waypoints)-1])
			return p.Risk <= 0.05 && plane.Norm(end.Sub(r2.Point{X: 10.5, Y: 4})) <= 0.6
		},
	},
	{
		name:  "clearance_detour",
		doors: true,
		set:   func(r *planner.Request, _ func(x, y float64) []float64) { r.ClearanceDetour = 8 },
		holds: func(p planner.Path) bool { return p.Risk <= 0.05 && heightAt(p, 8) > 5.5 },
	},
	{
		name:      "keep_route",
		obstacles: []shadows.Obstacle{smallCrate("crate", r2.Point{X: 5, Y: 4.3}, 0.03)},
		set:       keepAbove(5),
		holds:     func(p planner.Path) bool { return p.Risk <= 0.05 && heightAt(p, 5) > 4.3 },
	},
	{
		name:     "acceleration",
		ofMovers: true,
		set: func(r *planner.Request, _ func(x, y float64) []float64) {
			r.Acceleration, r.Velocity = 0.8, [2]float64{-0.7, 0}
		},
		holds: func(p planner.Path) bool {
			excess := testkit.Overexertion(plane.Points(p.Waypoints), p.Times, r2.Point{X: -0.7}, 0.8, 0.2, 3)
			return p.Risk <= 0.05 && excess <= 0.4 && slices.MinFunc(p.Waypoints, slices.Compare)[0] < 1.5-0.25
		},
	},
}

// passerBy crosses the way just as the robot would be there.
var passerBy = person("passer-by", r2.Point{X: 3.3, Y: 2.2}, r2.Point{Y: 1}, 0.03)

// tightAndWideDoors is a room with a wall at x = 8, which has a tight door at y = 4 and a wide one above that.
func tightAndWideDoors() testkit.Floor {
	floor := testkit.Room(12, 8, 0.05)
	floor.Fill(7.9, 0, 8.1, 8, 100)
	floor.Fill(7.9, 3.65, 8.1, 4.3, 0)
	floor.Fill(7.9, 5.5, 8.1, 7.5, 0)
	return floor
}

func TestEveryRuleForEveryRobot(t *testing.T) {
	room, doors := testkit.Room(12, 8, 0.05), tightAndWideDoors()
	for _, kind := range robotKinds {
		empty := map[bool]*planar{false: kind.build(t, room, shadows.Model{}, 3000), true: kind.build(t, doors, shadows.Model{}, 3000)}
		body, _ := kind.robot(t, roadmap.Workspace{Map: new(roadmap.Map(room))}, shadows.Model{})
		for _, rule := range rules {
			for _, i := range []int{0, 1, 2, 3, 4, 6} {
				movers, stops, alone := i&1 != 0, i&2 != 0, i&4 != 0
				t.Run(fmt.Sprintf("%s/%s/movers=%v/stops=%v/alone=%v", kind.name, rule.name, movers, stops, alone), func(t *testing.T) {
					t.Parallel()
					r := planner.Request{Start: kind.at(1.5, 4), Goal: kind.at(10.5, 4), Options: usual(0.3)}
					if r.Speed = 1; alone {
						r.SelectedOnly, r.RiskWeight = true, 0.01 // too little to do a rule's work
					}
					obstacles := slices.Clone(rule.obstacles)
					if movers {
						obstacles = append(obstacles, passerBy)
					}
					if stops {
						r.Via = [][]float64{kind.at(6.9, 4)}
					}
					checkRule(t, among(t, empty[rule.doors], obstacles...), body, r, rule, kind.at, movers)
				})
			}
		}
	}
}

func checkRule(t *testing.T, p *planar, body planner.Robot[*shadows.Field], r planner.Request, rule rule, at func(x, y float64) []float64, movers bool) {
	without, _ := p.Choose(t.Context(), r)
	rule.set(&r, at)
	c, path := choose(t, p, r)
	switch {
	case rule.ofMovers && !movers:
		if !reflect.DeepEqual(c.Paths, without.Paths) {
			t.Error("it has changed the answer, though nothing moves")
		}
	case without.Selected >= 0 && rule.holds(without.Paths[without.Selected]):
		t.Error("the rule holds without being asked for, so this shows nothing")
	case !rule.holds(path):
		t.Errorf("the selected path has the risks %v, and is %.3g at %.3g", path.Risks, path.Waypoints, path.Times)
	}

	for _, stop := range r.Via {
		if !slices.ContainsFunc(path.Waypoints, func(q []float64) bool { return slices.Equal(q[:2], stop[:2]) }) {
			t.Errorf("the path misses the stop %v", stop)
		}
	}
	if path.Times != nil != movers || path.Risk > r.MaxRisk != (c.Caveat != "") {
		t.Errorf("the path has the times %v and the risk %v, and the caveat is %q", path.Times, path.Risk, c.Caveat)
	}
	account, err := planner.NewAccount(body, p.Obstacles(), r)
	testkit.Check(t, err)
	whole, err := account.Whole(path)
	testkit.Check(t, err)
	// A polygon's level may be one too high, and its close waypoints are measured more finely than its arcs were.
	if path.Risk < whole.Risk-1e-12 && len(r.Start) == 2 || math.Abs(path.Risk-whole.Risk) > 0.02 {
		t.Errorf("the path states the risk %v, and its whole risk is %v", path.Risk, whole.Risk)
	}
	if err := account.Check(path); len(r.Start) == 2 && err != nil != (r.Horizon > 0) {
		t.Errorf("the account says %v", err)
	}
}

// An arm has no place in the plane, and cannot tell its way out of a shadow.
func TestEveryRuleForAnArm(t *testing.T) {
	arm, err := robot.NewArm(robot.ArmSpec{Links: []float64{1, 1, 1}, Radius: 0.05})
	testkit.Check(t, err)
	graph, err := roadmap.Build(t.Context(), arm, roadmap.Options{Samples: 300, Seed: 1})
	testkit.Check(t, err)
	empty := planner.New[*shadows.Field](arm, graph)
	fields, err := shadows.Compile(passerBy)
	testkit.Check(t, err)
	_, err = empty.With(t.Context(), fields, nil)
	testkit.WantError(t, err, `"passer-by" moves, and only a disc or a polygon`)

	at := func(x, y float64) []float64 { return []float64{x / 10, y / 10, 0} }
	open, shadowed := among(t, empty, ring("post", 0, 2.9, 0.1, 0.3)), among(t, empty, ring("post", 2.9, 0, 0.1, 0.3))
	for _, rule := range rules {
		for _, via := range [][][]float64{nil, {{1, 1, 1}}} {
			r := planner.Request{Start: []float64{0, 0, 0}, Via: via, Goal: []float64{2.5, 0, 0}, Options: usual(0)}
			rule.set(&r, at)
			if _, path := choose(t, open, r); path.Risk > r.MaxRisk {
				t.Errorf("%s: the selected path is %+v", rule.name, path)
			}
			c, err := shadowed.Choose(t.Context(), r)
			testkit.Check(t, err)
			if c.Selected >= 0 {
				t.Errorf("%s: a path out of the shadow is selected", rule.name)
			}
			testkit.WantError(t, errors.New(c.Caveat), `the start is in a shadow of obstacle "post"`, "cannot tell its way out")
		}
	}
}

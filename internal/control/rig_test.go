package control_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// kind is a robot. Without a footprint it is a disc.
type kind struct {
	name                   string
	holonomic, forwardOnly bool
	footprint              []r2.Point
	turningRadius          float64
}

var (
	cart  = []r2.Point{{X: 0.6, Y: 0.28}, {X: -0.6, Y: 0.28}, {X: -0.6, Y: -0.28}, {X: 0.6, Y: -0.28}}
	kinds = []kind{
		{name: "disc"}, {name: "holonomic disc", holonomic: true},
		{name: "cart", footprint: cart}, {name: "forward cart", footprint: cart, forwardOnly: true},
		{name: "car", footprint: cart, turningRadius: 0.8},
	}
	model = shadows.Model{Tight: true, TailDOF: 4}
)

func eachKind(t *testing.T, test func(*testing.T, kind)) {
	for _, k := range kinds {
		t.Run(k.name, func(t *testing.T) {
			t.Parallel()
			test(t, k)
		})
	}
}

// body returns the robot on a floor, with a turning radius of so many times its own.
func (k kind) body(t testing.TB, floor *sim.Floor, leeway float64) (control.Body, *robot.Disc) {
	w := roadmap.Workspace{Map: (*roadmap.Map)(floor)}
	if k.footprint != nil {
		p, err := robot.NewPolygon(w, robot.PolygonSpec{
			Footprint: k.footprint, MinTurningRadius: leeway * k.turningRadius, ForwardOnly: k.forwardOnly, TrackingError: 0.1, Model: model,
		})
		testkit.Check(t, err)
		return p, p.Core()
	}
	disc, err := robot.NewDiscIn(w, 0.22)
	testkit.Check(t, err)
	disc, err = disc.WithTrackingError(0.1)
	testkit.Check(t, err)
	disc, err = disc.WithModel(model)
	testkit.Check(t, err)
	return disc, disc
}

// rig is a controller that drives a simulated robot, and knows where everything is. It fails a test at any command beyond the robot's limits.
type rig struct {
	testing.TB
	control.Controller
	control.Situation
	world *sim.World
	log   *sim.Log
	last  control.Twist
	// watch, if set, is called in each period.
	watch func()
}

func newRig(t testing.TB, k kind, floor *sim.Floor, start rigid.Pose) *rig {
	r := &rig{TB: t, log: sim.NewLog(), world: &sim.World{Floor: floor, Robot: sim.StockRobot(0.5), Rand: rand.New(rand.NewPCG(1, 1))}}
	robot := &r.world.Robot
	robot.Pose, robot.Holonomic, robot.ForwardOnly, robot.TurningRadius = start, k.holonomic, k.forwardOnly, k.turningRadius
	if k.footprint != nil {
		robot.Body = sim.Shape{Corners: k.footprint}
	}
	r.Settings = control.Settings{Period: 0.05, Delay: robot.Delay, GoalTolerance: 0.25, YawTolerance: 0.25, Patience: 10}
	r.Body, r.Core = k.body(t, floor, 1)
	r.Options = planner.Options{EpsRisk: 0.01, EpsLength: 0.01, MaxRisk: 0.05, RiskWeight: 20, Clearance: 0.3}
	r.Timing = planner.Timing{
		Speed: 0.5, Acceleration: 2.5, Differential: !k.holonomic, TurnRate: 1.9, TurnAcceleration: 3.2, PredictionHorizon: 1, Fade: 2, KeepToFloor: true,
	}
	return r
}

func (r *rig) sense() {
	var seen []shadows.Obstacle
	add := func(shape sim.Shape, velocity r2.Point, doubt float64) {
		seen = append(seen, shadows.Obstacle{
			ID: strconv.Itoa(len(seen)), Footprint: shape.Corners, Margin: shape.Margin, Covariance: [4]float64{0.0025, 0, 0, 0.0025},
			Velocity: velocity, VelocityCovariance: [4]float64{doubt * doubt, 0, 0, doubt * doubt},
		})
	}
	for _, p := range r.world.People {
		add(p.Shape(), p.Velocity, 0.22)
	}
	for _, thing := range r.world.Things {
		add(thing.Shape(), r2.Point{}, 0)
	}
	var err error
	r.Obstacles, err = shadows.Compile(seen...)
	testkit.Check(r, err)
	r.Time, r.Pose = r.world.Time, r.world.Robot.Pose
	r.Linear, r.Turn = r.world.Robot.Odometry()
}

func (r *rig) step() {
	r.sense()
	if search := r.Search(r.Situation); search != nil {
		r.Adopt(search(r.Context()))
	}
	const rounding = 1e-9
	c, radius := r.Command(&r.Situation), r.world.Robot.TurningRadius
	tooFast := c.Linear.Norm() > r.Speed+rounding || math.Abs(c.Turn) > r.TurnRate || c.Linear.X < -0.35 && !r.world.Robot.Holonomic
	jolts := c.Linear.Sub(r.last.Linear).Norm() > r.Acceleration*r.Period+rounding || math.Abs(c.Turn-r.last.Turn) > r.TurnAcceleration*r.Period+rounding
	if tooFast || jolts || math.Abs(c.Turn)*radius > math.Abs(c.Linear.X)+rounding || r.world.Robot.ForwardOnly && c.Linear.X < 0 {
		r.Fatalf("at %.2f s the command %v follows %v", r.Time, c, r.last)
	}
	if r.last = c; r.watch != nil {
		r.watch()
	}
	r.world.Send(r.world.Robot.Twist(c.Linear, c.Turn))
	r.world.Run(r.Period, r.log)
}

// drive reports whether the robot arrives, before it is stuck or some seconds have passed. It must touch nothing.
func (r *rig) drive(path []rigid.Pose, seconds float64) (arrived bool) {
	r.Helper()
	r.Follow(path)
	for r.step(); !r.HasArrived() && !r.IsStuck(&r.Situation) && r.log.Seconds < seconds; {
		r.step()
	}
	if min(r.log.ToWalls, r.log.ToThings, r.log.ToPeople) <= 0 {
		r.Errorf("it has touched something: %+v", r.log)
	}
	return r.HasArrived()
}

// arrive fails the test unless the robot comes to rest within the tolerances of a path's end.
func (r *rig) arrive(path []rigid.Pose, seconds float64) {
	r.Helper()
	arrived := r.drive(path, seconds)
	r.world.Run(0.5, sim.NewLog())
	robot, goal := &r.world.Robot, path[len(path)-1]
	if !arrived || robot.Sub(goal.Point).Norm() > r.GoalTolerance || math.Abs(rigid.Wrap(robot.Yaw-goal.Yaw)) > r.YawTolerance || robot.Velocity.Norm() > 0 {
		r.Errorf("after %.1f s it is at %.2f, and not at %.2f; blocked by %q, %v", r.log.Seconds, robot.Pose, goal, r.Plan().Blocked, r.Plan().Err)
	}
}

func at(x, y, yaw float64) rigid.Pose { return rigid.Pose{Point: r2.Point{X: x, Y: y}, Yaw: yaw} }

// line returns a pose for each 5 cm through some corners. Only the last has a yaw, as on a grid planner's path.
func line(corners ...rigid.Pose) (path []rigid.Pose) {
	for arc := range rigid.Arcs(rigid.Unturned(rigid.Points(corners)...)) {
		for i, parts := 0.0, math.Ceil(arc.Length/0.05); i < parts; i++ {
			path = append(path, arc.At(i/parts))
		}
	}
	return append(path, corners[len(corners)-1])
}

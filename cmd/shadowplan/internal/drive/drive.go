// Package drive closes the loop: the simulator's laser feeds the tracker, its tracks feed the planner, and the robot follows the plan.
package drive

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
	"github.com/shadowplan/shadowplan/tracking"
)

// The laser scans once a period. A robot that keeps to its plan's times plans at each scan. One under pure pursuit plans twice a
// second, as Nav2's trees do.
const (
	Period          = sim.Sweep
	commandsPerScan = 2
	scansPerPursuit = 5
	// ArrivedWithin is Nav2's stock tolerance, in metres. A stop is passed within twice that.
	ArrivedWithin = 0.25
)

// Pilot is how a robot plans.
type Pilot struct {
	// Request has the rules, the stops and the goal. With ConstantSpeed the robot follows its paths by pure pursuit.
	Request   planner.Request
	TimeLimit time.Duration // 0 is none
	// Plan answers a request among some obstacles, which Perceive has made of the tracks.
	Plan     func(ctx context.Context, obstacles []shadows.Obstacle, r planner.Request) (planner.Choice, error)
	Perceive func([]tracking.Track) []shadows.Obstacle
	// Watch, if set, is told of each scan.
	Watch func(Moment)
}

// Moment is what the robot has seen at one time, and its latest plan.
type Moment struct {
	*sim.Log
	Ranges    []float32
	Obstacles []shadows.Obstacle
	Choice    planner.Choice
	// Followed is what the robot is to drive, from the time at which its next command takes effect.
	Followed motion.Trajectory
}

// Outcome is how a trip went.
type Outcome struct {
	*sim.Log
	Arrived bool
	// PlanTimes holds the seconds that each plan took. Refused counts those that selected no path, and Refusal is why the last did not.
	PlanTimes []float64
	Refused   int
	Refusal   string
}

// driver is a robot on its trip.
type driver struct {
	Pilot
	Outcome
	world   *sim.World
	tracker tracking.Tracker

	Moment
	planned float64 // the world's time when that was planned
	pursuit sim.Pursuit
}

// Run drives a world's robot until it has arrived, or for so many seconds.
func Run(ctx context.Context, w *sim.World, p Pilot, longest float64) (Outcome, error) {
	d := &driver{Pilot: p, Outcome: Outcome{Log: sim.NewLog()}, world: w}
	d.Moment = Moment{Log: d.Outcome.Log, Followed: motion.Standing(w.Robot.Pose)}
	if err := d.setUpTracker(); err != nil {
		return d.Outcome, err
	}
	d.pursuit.Reverses = d.isPolygon() && !w.Robot.ForwardOnly
	for scans := -int(sim.WarmUp / Period); !d.Arrived && d.Outcome.Seconds < longest; scans++ {
		d.Ranges = w.Scan()
		if err := d.tracker.Scan(scanOf(w, d.Ranges)); err != nil || ctx.Err() != nil {
			return d.Outcome, err
		}
		if scans < 0 {
			w.Run(Period, sim.NewLog())
			continue
		}
		if !d.Request.ConstantSpeed || scans%scansPerPursuit == 0 {
			d.replan(ctx)
		}
		if d.Watch != nil {
			d.Watch(d.Moment)
		}
		for range commandsPerScan {
			w.Send(d.command())
			w.Run(Period/commandsPerScan, d.Outcome.Log)
		}
		d.noteProgress()
	}
	return d.Outcome, nil
}

func (d *driver) isPolygon() bool { return len(d.world.Robot.Body.Corners) > 1 }

func (d *driver) setUpTracker() error {
	body := d.world.Robot.Body
	if d.tracker.RobotRadius = body.Margin; d.isPolygon() {
		d.tracker.RobotFootprint = body.Corners
	}
	if d.world.Floor == nil {
		return nil
	}
	walls, err := roadmap.NewGrid(roadmap.Map(*d.world.Floor), true)
	d.tracker.SetWalls(walls)
	return err
}

// scanOf returns a scan of the simulator's sweeping laser, as its driver would give it.
func scanOf(w *sim.World, ranges []float32) tracking.Scan {
	robot, now, laser := w.Robot, w.Time, &w.Laser
	first := robot.PoseAfter(-sim.Sweep)
	return tracking.Scan{
		Time: now - sim.Sweep, Laser: first.Point, Robot: first.Point, RobotYaw: first.Yaw,
		First: first.Yaw + laser.Bearing(0), Step: laser.View / float64(laser.Beams), TimeStep: sim.Sweep / float64(laser.Beams),
		MinRange: 0.05, MaxRange: laser.Reach, Ranges: ranges,
		LaserAt: func(time float64) (r2.Point, float64, bool) {
			at := robot.PoseAfter(time - now)
			return at.Point, at.Yaw, true
		},
	}
}

// robot returns the state that the planner and the follower go by. A controller that keeps to times allows for the robot's delay.
func (d *driver) robot() (r sim.Robot, after float64) {
	if d.Request.ConstantSpeed {
		return d.world.Robot, 0
	}
	return d.world.Expected(), d.world.Robot.Delay
}

// replan takes the selected path. If none is, a robot that keeps to times takes the safest, and one under pure pursuit stops.
func (d *driver) replan(ctx context.Context) {
	robot, after := d.robot()
	obstacles := d.Perceive(d.tracker.Tracks())
	for i := range obstacles {
		obstacles[i].Age = sim.Sweep + after
	}
	if d.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, d.TimeLimit)
		defer cancel()
	}
	began := time.Now()
	choice, err := d.Plan(ctx, obstacles, d.requestFrom(&robot))
	d.PlanTimes = append(d.PlanTimes, time.Since(began).Seconds())

	taken := choice
	if taken.Selected < 0 {
		if d.Refused, d.Refusal = d.Refused+1, choice.Caveat; err != nil {
			d.Refusal = err.Error()
		}
		if !d.Request.ConstantSpeed {
			taken.Selected = len(taken.Paths) - 1
		}
	}
	d.planned, d.Followed = d.world.Time, motion.Standing(robot.Pose)
	if taken.Selected >= 0 {
		d.Request.History = taken.History()
		d.Followed = trajectoryOf(taken.Paths[taken.Selected])
	}
	d.pursuit.Take(d.Followed.Poses)
	d.Obstacles, d.Choice = obstacles, choice
}

func (d *driver) requestFrom(robot *sim.Robot) planner.Request {
	d.Request.History = d.Request.History.After(d.world.Time - d.planned)
	r := d.Request
	r.Start, r.Velocity, r.Spin = robot.Config(2), [2]float64{robot.Velocity.X, robot.Velocity.Y}, robot.Spin
	switch {
	case d.isPolygon() || r.Differential:
		r.Start = robot.Config(3)
	case r.MayWait && !robot.Holonomic: // as the node tells the planner which way the robot faces
		facing := plane.Heading(robot.Yaw).Mul(max(robot.Velocity.Norm(), 0.001))
		r.Velocity = [2]float64{facing.X, facing.Y}
	}
	return r
}

// trajectoryOf returns a path with its yaws. It may have no times, and is then pursued.
func trajectoryOf(p planner.Path) motion.Trajectory {
	t := motion.Trajectory{Poses: rigid.PosesOf(p.Waypoints), Times: p.Times}
	for i, yaw := range p.Yaws {
		t.Poses[i].Yaw = yaw
	}
	return t
}

func (d *driver) command() motion.Twist {
	robot, _ := d.robot()
	seconds := d.world.Time - d.planned
	switch {
	case d.Followed.Times == nil:
		return d.pursuit.Steer(&robot)
	case !d.Request.ConstantSpeed:
		return d.Followed.Track(robot.Pose, seconds, seconds+motion.Tick/2)
	}
	command := d.pursuit.Steer(&robot)
	if seconds < waitOf(d.Followed) { // the node holds the robot, which can still turn on the spot
		return motion.Twist{Turn: command.Turn * (1 - math.Abs(command.Ahead)/robot.Speed)}
	}
	return command
}

// waitOf returns the seconds after which a path at constant speed sets off.
func waitOf(t motion.Trajectory) float64 {
	for i := 1; i < len(t.Poses); i++ {
		if t.Poses[i-1] == t.Poses[i] {
			return t.Times[i]
		}
	}
	return 0
}

func (d *driver) noteProgress() {
	isWithin := func(q []float64, metres float64) bool {
		return plane.Norm(plane.Point(q).Sub(d.world.Robot.Point)) <= metres
	}
	for len(d.Request.Via) > 0 && isWithin(d.Request.Via[0], 2*ArrivedWithin) {
		d.Request.Via = slices.Clone(d.Request.Via[1:])
	}
	d.Arrived = len(d.Request.Via) == 0 && isWithin(d.Request.Goal, ArrivedWithin)
}

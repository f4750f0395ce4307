// Package drive closes the loop: the simulator's laser feeds the tracker, its tracks feed the planner, and a controller follows the plan.
package drive

import (
	"context"
	"slices"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
	"github.com/shadowplan/shadowplan/tracking"
)

// The laser scans once a period. The planner plans twice a second, as under Nav2's trees.
const (
	Period          = sim.Sweep
	commandsPerScan = 2
	scansPerPlan    = 5
	// ArrivedWithin is Nav2's stock tolerance, in metres. A stop is passed within twice that.
	ArrivedWithin = 0.25
)

// Pilot is how a robot plans.
type Pilot struct {
	// Request has the rules, the stops and the goal. With ConstantSpeed the robot follows its paths by pure pursuit, and otherwise by
	// the project's controller.
	Request   planner.Request
	TimeLimit time.Duration // 0 is none
	// Body and Core are the robot, as that controller takes it.
	Body control.Body
	Core roadmap.Round
	// Plan answers a request among some obstacles, which Perceive has made of the tracks.
	Plan     func(ctx context.Context, obstacles []*shadows.Field, r planner.Request) (planner.Choice, error)
	Perceive func([]tracking.Track) []shadows.Obstacle
	// Watch, if set, is told of each scan.
	Watch func(Moment)
}

// Moment is what the robot has seen at one time, and its latest plan.
type Moment struct {
	*sim.Log
	Ranges []float32
	// Obstacles have the age, and Followed is what the robot is to drive from the time, at which its next command takes effect.
	Obstacles []shadows.Obstacle
	Followed  motion.Trajectory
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

// follower is a controller.
type follower interface {
	// prepare changes what the planner is asked to what this controller needs.
	prepare(obstacles []*shadows.Field, r *planner.Request) []*shadows.Field
	// take gives it the planner's answer.
	take(c planner.Choice)
	// steer returns the next command, and what the robot is then to drive.
	steer(ctx context.Context, obstacles []*shadows.Field) (motion.Twist, motion.Trajectory)
}

// driver is a robot on its trip.
type driver struct {
	Pilot
	Outcome
	world    *sim.World
	tracker  tracking.Tracker
	follower follower
	planned  float64 // the world's time at the last plan
}

// Run drives a world's robot until it has arrived, or for so many seconds.
func Run(ctx context.Context, w *sim.World, p Pilot, longest float64) (Outcome, error) {
	d := &driver{Pilot: p, Outcome: Outcome{Log: sim.NewLog()}, world: w}
	if err := d.setUpTracker(); err != nil {
		return d.Outcome, err
	}
	if d.follower = newController(w, &p); p.Request.ConstantSpeed {
		d.follower = newPursuer(w, d.isPolygon())
	}
	for scans := -int(sim.WarmUp / Period); !d.Arrived && d.Seconds < longest; scans++ {
		ranges := w.Scan()
		if err := d.tracker.Scan(scanOf(w, ranges)); err != nil || ctx.Err() != nil {
			return d.Outcome, err
		}
		if scans < 0 {
			w.Run(Period, sim.NewLog())
		} else if err := d.drivePeriod(ctx, ranges, scans%scansPerPlan == 0); err != nil {
			return d.Outcome, err
		}
	}
	return d.Outcome, nil
}

// drivePeriod drives from one scan to the next.
func (d *driver) drivePeriod(ctx context.Context, ranges []float32, plans bool) error {
	seen := d.Perceive(d.tracker.Tracks())
	for i := range seen {
		seen[i].Age = sim.Sweep
	}
	obstacles, err := shadows.Compile(seen...)
	if err != nil {
		return err
	}
	if plans {
		d.replan(ctx, obstacles)
	}
	for i := range commandsPerScan {
		command, followed := d.follower.steer(ctx, obstacles)
		if d.world.Send(command); i == 0 && d.Watch != nil {
			for k := range seen {
				seen[k].Age += d.world.Robot.Delay
			}
			d.Watch(Moment{d.Log, ranges, seen, followed})
		}
		d.world.Run(Period/commandsPerScan, d.Log)
		for k, o := range obstacles {
			obstacles[k] = o.After(Period / commandsPerScan)
		}
	}
	d.noteProgress()
	return nil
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

func (d *driver) replan(ctx context.Context, obstacles []*shadows.Field) {
	if d.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, d.TimeLimit)
		defer cancel()
	}
	robot := &d.world.Robot
	d.Request.History, d.planned = d.Request.History.After(d.world.Time-d.planned), d.world.Time
	r := d.Request
	r.Start, r.Velocity, r.Spin = robot.Config(2), [2]float64{robot.Velocity.X, robot.Velocity.Y}, robot.Spin
	if d.isPolygon() || r.Differential {
		r.Start = robot.Config(3)
	}
	obstacles = d.follower.prepare(obstacles, &r)

	began := time.Now()
	choice, err := d.Plan(ctx, obstacles, r)
	d.PlanTimes = append(d.PlanTimes, time.Since(began).Seconds())
	if choice.Selected >= 0 {
		d.Request.History = choice.History()
	} else if d.Refused, d.Refusal = d.Refused+1, choice.Caveat; err != nil {
		d.Refusal = err.Error()
	}
	d.follower.take(choice)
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

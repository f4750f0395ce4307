package drive

import (
	"context"
	"math"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// controller is the project's own, as controller_node runs it. It keeps its route while the planner refuses, as the trees let it.
type controller struct {
	control.Controller
	settings control.Settings
	world    *sim.World
	hasRoute bool
}

func newController(w *sim.World, p *Pilot) *controller {
	return &controller{world: w, settings: control.Settings{
		Body: p.Body, Core: p.Core, Options: p.Request.Options, Period: Period / commandsPerScan, Delay: w.Robot.Delay,
		GoalTolerance: ArrivedWithin, YawTolerance: math.Pi,
	}}
}

func (*controller) prepare(obstacles []*shadows.Field, r *planner.Request) []*shadows.Field {
	control.AskForRoute(r)
	return control.Standing(obstacles)
}

func (c *controller) take(choice planner.Choice) {
	if choice.Selected >= 0 {
		c.Follow(rigid.PosesOf(choice.Paths[choice.Selected].Waypoints))
		c.hasRoute = true
	}
}

func (c *controller) steer(ctx context.Context, obstacles []*shadows.Field) (motion.Twist, motion.Trajectory) {
	robot := &c.world.Robot
	if !c.hasRoute {
		return motion.Twist{}, motion.Trajectory{}
	}
	s := control.Situation{Settings: c.settings, Time: c.world.Time, State: control.State{Pose: robot.Pose}, Obstacles: obstacles}
	s.Linear, s.Turn = robot.Odometry()
	if search := c.Search(s); search != nil {
		c.Adopt(search(ctx))
	}
	command := c.Command(&s)
	return robot.Twist(command.Linear, command.Turn), c.Plan().Trajectory
}

// pursuer follows by pure pursuit, as under Nav2's controller_server. It stops while no path is selected.
type pursuer struct {
	sim.Pursuit
	world *sim.World
	path  motion.Trajectory
	taken float64 // the world's time when it got that
}

func newPursuer(w *sim.World, isPolygon bool) *pursuer {
	return &pursuer{Pursuit: sim.Pursuit{Reverses: isPolygon && !w.Robot.ForwardOnly}, world: w}
}

// prepare tells the planner which way the robot faces, as the node does.
func (p *pursuer) prepare(obstacles []*shadows.Field, r *planner.Request) []*shadows.Field {
	if robot := &p.world.Robot; len(r.Start) == 2 && r.MayWait && !robot.Holonomic {
		facing := plane.Heading(robot.Yaw).Mul(max(robot.Velocity.Norm(), 0.001))
		r.Velocity = [2]float64{facing.X, facing.Y}
	}
	return obstacles
}

func (p *pursuer) take(choice planner.Choice) {
	if p.path, p.taken = motion.Standing(p.world.Robot.Pose), p.world.Time; choice.Selected >= 0 {
		p.path = control.TrajectoryOf(choice.Paths[choice.Selected])
	}
	p.Take(p.path.Poses)
}

func (p *pursuer) steer(context.Context, []*shadows.Field) (motion.Twist, motion.Trajectory) {
	robot := &p.world.Robot
	command := p.Steer(robot)
	if p.path.Times != nil && p.world.Time-p.taken < waitOf(p.path) { // the node holds the robot, which can still turn on the spot
		command = motion.Twist{Turn: command.Turn * (1 - math.Abs(command.Ahead)/robot.Speed)}
	}
	return command, p.path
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

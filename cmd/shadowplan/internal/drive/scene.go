package drive

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/scene"
	"github.com/shadowplan/shadowplan/shadows"
)

// Stage is a scene as the truth: its map, its robot, and its obstacles where they are expected. The planner is told of none of those
// obstacles, and must find them by the laser.
type Stage struct {
	*scene.Scene
	disc  *robot.Disc // the robot, or the disc within it
	core  *planner.Planner[*shadows.Field]
	empty *planner.Planner[*shadows.Field]
}

// NewStage returns an error unless the scene's robot drives in the plane.
func NewStage(s *scene.Scene) (*Stage, error) {
	disc, ok := s.Roadmap().Space().(*robot.Disc)
	if !ok {
		return nil, errors.New("only a robot of type disc or polygon can be simulated")
	}
	stage := &Stage{Scene: s, disc: disc, core: planner.NewPlanar[*shadows.Field](disc, s.Roadmap())}
	switch {
	case s.Polygon != nil:
		stage.empty = planner.NewSteered(s.Polygon, stage.core)
	case s.Text != nil:
		stage.empty = planner.New[*shadows.Field](disc, s.Roadmap())
	default:
		stage.empty = stage.core
	}
	return stage, nil
}

// Pilot returns one with the scene's settings, for one trip.
func (s *Stage) Pilot(whims defaults.Whims) Pilot {
	p := Pilot{Request: s.Request, TimeLimit: s.TimeLimit, Body: s.disc, Core: s.disc, Plan: With(s.empty), Perceive: AsTheNode(whims)}
	if s.Polygon != nil {
		p.Body = nimbler{s.Polygon}
	}
	p.Request.History = planner.History{}
	return p
}

// nimbler is a polygon as it can really steer. A scene's turning radius is the planner's, which leaves room to correct.
type nimbler struct{ *robot.Polygon }

func (n nimbler) Steering() (radius float64, forwardOnly bool) {
	radius, forwardOnly = n.Polygon.Steering()
	return radius / control.Leeway, forwardOnly
}

// World returns the scene as it is [sim.WarmUp] seconds before the time 0, with the robot at rest.
func (s *Stage) World(delay float64, rng *rand.Rand) *sim.World {
	w := &sim.World{Time: -sim.WarmUp, Floor: s.floor(), Robot: s.robot(delay), Laser: sim.SweepingLaser(), Rand: rng}
	for _, f := range s.Fields {
		if !f.IsWalls() {
			add(w, f.Obstacle())
		}
	}
	return w
}

func (s *Stage) floor() *sim.Floor {
	if s.Map == nil {
		return nil
	}
	floor := sim.Floor(*s.Map)
	floor.Cells = make([]int8, len(s.Map.Cells))
	for i, c := range s.Map.Cells {
		if int(c) >= s.WallThreshold {
			floor.Cells[i] = sim.Wall
		}
	}
	return &floor
}

func (s *Stage) robot(delay float64) sim.Robot {
	t := s.Request.Timing
	r := sim.Robot{Body: sim.Disc(r2.Point{}, s.disc.Radius()), Pose: rigid.PoseOf(s.Request.Start)}
	r.Limits = sim.Limits{
		Holonomic: !t.Differential && s.Polygon == nil, ForwardOnly: t.ForwardOnly, Delay: delay,
		Speed: t.Speed, Acceleration: t.Acceleration, TurnRate: cmp.Or(t.TurnRate, defaults.TurnRate), TurnAcceleration: t.TurnAcceleration,
	}
	if s.Polygon != nil {
		r.Body = sim.Shape{Corners: s.Polygon.Footprint()}
		r.TurningRadius, r.ForwardOnly = nimbler{s.Polygon}.Steering()
	}
	if len(s.Request.Start) == 2 {
		way := plane.Point(s.Request.Goal).Sub(r.Point)
		r.Yaw = math.Atan2(way.Y, way.X)
	}
	return r
}

// add makes a person of an obstacle that is a disc of about that size, and a thing of any other. Of several shadows it takes the riskiest.
func add(w *sim.World, o shadows.Obstacle) {
	shape := sim.Shape{Corners: o.Footprint, Margin: o.Margin}
	if len(o.Shadows) > 0 {
		core := slices.MaxFunc(o.Shadows, func(a, b shadows.Shadow) int { return cmp.Compare(a.Risk, b.Risk) })
		shape = sim.Shape{Corners: core.Polygon, Margin: core.Margin}
	}
	switch shift := o.Velocity.Mul(o.Age + w.Time); {
	case len(shape.Corners) == 0:
	case len(shape.Corners) == 1 && math.Abs(shape.Margin-sim.PersonRadius) <= 0.1:
		w.People = append(w.People, &sim.Person{At: shape.Corners[0].Add(shift), Velocity: o.Velocity, Phase: 2 * math.Pi * w.Rand.Float64()})
	default:
		w.Things = append(w.Things, &sim.Thing{Outline: shape, At: shift, Velocity: o.Velocity})
	}
}

// AddRoamers adds people who walk between random places that the robot could reach. They keep clear of the walls, and not of the things.
func (s *Stage) AddRoamers(ctx context.Context, w *sim.World, count int, giveWay bool) error {
	anywhere := func() []float64 { return s.Roadmap().Config(w.Rand.IntN(s.Roadmap().Graph().Vertices())) }
	wayTo := func(from r2.Point, to []float64) []r2.Point {
		found, err := s.core.Plan(ctx, plane.Config(from), to, planner.Options{Shortcut: true, Clearance: 2 * sim.PersonRadius})
		if err != nil {
			return nil
		}
		return plane.Points(found.Paths[0].Waypoints[1:])
	}
	errand := func(from r2.Point) []r2.Point { return wayTo(from, anywhere()) }
	const tries = 100
	wanted := len(w.People) + count
	for i := 0; i < tries*count && len(w.People) < wanted && ctx.Err() == nil; i++ {
		if at := anywhere(); wayTo(w.Robot.Point, at) != nil {
			w.AddRoamer(plane.Point(at), errand, giveWay)
		}
	}
	if len(w.People) < wanted {
		return errors.New("there is no room for so many people")
	}
	return nil
}

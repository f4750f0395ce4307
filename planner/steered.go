package planner

import (
	"errors"
	"fmt"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/planner/internal/steer"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Steered is a Robot on wheels, which never slides sideways. Its configuration is x, y and yaw, and between two of
// those it turns evenly about one point.
type Steered[O any] interface {
	Robot[O]
	// Steering returns the least turning radius, which is 0 if it turns on the spot, and whether it cannot reverse.
	Steering() (radius float64, forwardOnly bool)
	// Footprint returns the corners of its body, and CoreCentre the centre of a disc within that, about its origin.
	Footprint() []r2.Point
	CoreCentre() r2.Point
	// Deepen is Levels, except that it only raises the levels.
	Deepen(a, b []float64, obstacles []O, levels []int)
	// Gap returns about the least distance from the body to the walls on a motion that turns little. Above a limit it may return
	// less, but not less than the limit.
	Gap(a, b []float64, limit float64) float64
}

// NewSteered is [New] for a robot on wheels. core is a planner from [NewPlanar] for the disc within its body. Each query
// gets a roadmap of poses along that disc's paths, and wherever else the body needs them.
//
// Of two ways, it prefers the one that drives forwards. Its waypoints are so close that a robot which moves straight
// between them is within 0.25 mm of the path. Their yaws run on from the start's, without a jump at ±π.
func NewSteered[O Obstacle[O]](robot Steered[O], core *Planner[O]) *Planner[O] {
	s := &steered[O]{Steered: robot}
	for _, corner := range robot.Footprint() {
		s.reach = max(s.reach, plane.Norm(corner))
	}
	s.body = r2.RectFromPoints(robot.Footprint()...)
	radius, forwardOnly := robot.Steering()
	s.steering = maneuver.NewSteering(radius, forwardOnly, s.reach)
	return &Planner[O]{robot: robot, roadmap: core.roadmap, steered: s, core: core}
}

// steered is what a planner knows of a robot on wheels, whatever its obstacles are.
type steered[O any] struct {
	Steered[O]
	steering steer.Steering
	reach    float64 // of its furthest corner
	body     r2.Rect // round its footprint
}

// coreAt returns where the disc within the body is.
func (s *steered[O]) coreAt(p rigid.Pose) []float64 { return plane.Config(p.Place(s.CoreCentre())) }

// disc returns what is known of the robot's disc, or of the disc within it. It is nil if there is neither.
func (p *Planner[O]) disc() *planar[O] {
	if p.steered != nil {
		return p.core.planar
	}
	return p.planar
}

// discRoute returns the way of that disc.
func (p *Planner[O]) discRoute(waypoints [][]float64) [][]float64 {
	if p.steered == nil {
		return waypoints
	}
	var route [][]float64
	for _, q := range waypoints {
		route = append(route, p.steered.coreAt(rigid.PoseOf(q)))
	}
	return slices.CompactFunc(route, slices.Equal)
}

// attach is [roadmap.Roadmap.Attach], except that a robot on wheels gets no edges yet.
func (p *Planner[O]) attach(start, goal []float64) (roadmap.Attachment, error) {
	if _, steers := p.robot.(Steered[O]); steers && p.steered == nil {
		return roadmap.Attachment{}, errors.New("a robot that steers needs a planner from NewSteered")
	}
	if p.steered == nil {
		return p.roadmap.Attach(start, goal)
	}
	if err := p.checkPose(start); err != nil && (!errors.Is(err, roadmap.ErrOccupied) || p.escapes(start) == nil) {
		return roadmap.Attachment{}, &roadmap.EndError{Config: start, Err: err}
	}
	if err := p.checkPose(goal); err != nil {
		return roadmap.Attachment{}, &roadmap.EndError{Goal: true, Config: goal, Err: err}
	}
	n := p.roadmap.Graph().Vertices()
	a := roadmap.Attachment{Start: n, Goal: n + 1, Configs: [][]float64{slices.Clone(start), slices.Clone(goal)}}
	if rigid.Between(rigid.PoseOf(start), rigid.PoseOf(goal)).Travel(1) < 1e-9 {
		a.Goal = a.Start
	}
	return a, nil
}

func (p *Planner[O]) checkPose(q []float64) error {
	switch {
	case len(q) != p.robot.Dim():
		return fmt.Errorf("%d values long; want x, y and yaw", len(q))
	case !p.isConfig(q):
		return roadmap.ErrOutside
	}
	return p.robot.Check(q)
}

// escapes returns the poses that one arc leads to, from a start that overlaps a wall.
func (p *Planner[O]) escapes(start []float64) (exits []rigid.Pose) {
	escaper, canEscape := p.robot.(roadmap.Escaper)
	if !canEscape || p.robot.Check(start) == nil {
		return nil
	}
	for _, length := range []float64{0.25, 0.5, 1, 2.1, 3} {
		for _, exit := range maneuver.Ring(p.steered.steering, rigid.PoseOf(start), length*p.steered.reach) {
			if q := exit.Config(3); p.robot.Check(q) == nil && escaper.Escapes(start, q) {
				exits = append(exits, exit)
			}
		}
	}
	return exits
}

// fillIn gives each path of a robot on wheels its close waypoints. Until then it has only the ends of its arcs.
func (p *Planner[O]) fillIn(r *Result) {
	if p.steered == nil || len(r.Paths) == 0 {
		return
	}
	ends := r.Paths[0].Vertices
	for i := range r.Paths {
		r.Paths[i].fillIn()
	}
	n := p.roadmap.Graph().Vertices()
	numberWaypoints(r.Paths, n, n+min(len(ends)-1, 1), n+2)
}

func (p *Path) fillIn() {
	at := rigid.PoseOf(p.Waypoints[0])
	waypoints, times := p.Waypoints[:1:1], p.Times[:min(1, len(p.Times)):min(1, len(p.Times))]
	for i, q := range p.Waypoints[1:] {
		arc := rigid.Between(at, rigid.PoseOf(q))
		for step, steps := 1, arc.Steps(); step <= steps; step++ {
			share := float64(step) / float64(steps)
			if at = arc.At(share); step == steps {
				at.Point = arc.To.Point
			}
			waypoints = append(waypoints, at.Config(3))
			if p.Times != nil {
				times = append(times, p.Times[i+1]-(1-share)*(p.Times[i+1]-p.Times[i]))
			}
		}
	}
	p.Waypoints, p.Times = waypoints, times
}

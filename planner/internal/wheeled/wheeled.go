// Package wheeled is the graph builder for a robot on wheels. It states each query for package maneuver.
//
// The disc within the body plans first, and its paths guide a graph of poses (search.go). Where the body cannot follow
// them it explores (explore.go). Its routes are then polished (polish.go).
package wheeled

import (
	"context"
	"errors"
	"fmt"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/prm"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Builder has no edges of its own until a query. Its roadmap is that of the core.
type Builder struct {
	*prm.Planar // the core's
	world       *trip.World
}

// New returns one for a world. core is for that world's Core.
func New(core *prm.Planar, w *trip.World) *Builder { return &Builder{core, w} }

// World implements backend.Still.
func (b *Builder) World() *trip.World { return b.world }

// With implements backend.Still.
func (b *Builder) With(ctx context.Context, w *trip.World, same []int, progress func(done, total int)) (backend.Still, error) {
	core, err := b.Planar.With(ctx, w.Core, same, progress)
	if err != nil {
		return nil, err
	}
	return New(core.(*prm.Planar), w), nil
}

// Build implements backend.Builder.
func (b *Builder) Build(q backend.Query) (*backend.Graph, error) {
	robot := q.Account.Robot
	if err := checkPose(robot, q.Start); err != nil && (!errors.Is(err, roadmap.ErrOccupied) || escapes(robot, q.Start) == nil) {
		return nil, &roadmap.EndError{Config: q.Start, Err: err}
	}
	if err := checkPose(robot, q.Goal); err != nil {
		return nil, &roadmap.EndError{Goal: true, Config: q.Goal, Err: err}
	}
	s := &searcher{surroundings: surroundingsOf(q), core: b.Planar}
	n := b.Roadmap().Graph().Vertices()
	g := &backend.Graph{Start: n, Goal: n + 1, Next: func() int { return n + 2 }, Search: s.search}
	if rigid.Between(rigid.PoseOf(q.Start), rigid.PoseOf(q.Goal)).Travel(1) < 1e-9 {
		g.Goal = g.Start
	}
	s.finishPathsOf(g)
	return g, nil
}

func checkPose(robot *trip.Robot, q []float64) error {
	switch {
	case len(q) != robot.Dim():
		return fmt.Errorf("%d values long; want x, y and yaw", len(q))
	case !robot.IsConfig(q):
		return roadmap.ErrOutside
	}
	return robot.Check(q)
}

// escapes returns the poses that one arc leads to, from a start that overlaps a wall.
func escapes(robot *trip.Robot, start []float64) (exits []rigid.Pose) {
	if robot.Escaper == nil || robot.Check(start) == nil {
		return nil
	}
	for _, length := range []float64{0.25, 0.5, 1, 2.1, 3} {
		for _, exit := range robot.FirstMoves(start, length*robot.Wheels.Reach) {
			if robot.Check(exit) == nil && robot.Escaper.Escapes(start, exit) {
				exits = append(exits, rigid.PoseOf(exit))
			}
		}
	}
	return exits
}

// FillIn gives each path its close waypoints, and numbers them from a vertex on. Until then it has only the ends of its arcs.
func FillIn(paths []trip.Path, start int) {
	goal := start
	for i := range paths {
		if fillIn(&paths[i]); len(paths[i].Waypoints) > 1 {
			goal = start + 1
		}
	}
	trip.NumberWaypoints(paths, start, goal, start+2)
}

func fillIn(p *trip.Path) {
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
	p.Waypoints, p.Times, p.Vertices = waypoints, times, nil
}

package roadmap

import (
	"context"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Workspace is the part of the plane that a mobile robot drives in.
type Workspace struct {
	// Bounds confine the robot's centre. Without them, the extent of Map or else of Text does.
	Bounds *r2.Rect
	// Map holds the walls.
	Map           *Map
	UnknownIsFree bool
	// Text is a roadmap to use in place of sampling one.
	Text *Text
}

// Extent returns the bounds and the walls to make a robot with. The walls are nil without a map, and
// the bounds are empty without any of Bounds, Map and Text.
func (w Workspace) Extent() (bounds r2.Rect, walls *Grid, err error) {
	bounds = r2.EmptyRect()
	if w.Map != nil {
		walls, err = NewGrid(*w.Map, w.UnknownIsFree)
		if err != nil {
			return bounds, nil, err
		}
	}
	switch {
	case w.Bounds != nil:
		bounds = *w.Bounds
	case walls != nil:
		bounds = walls.Bounds()
	case w.Text != nil:
		for _, q := range w.Text.Configs {
			bounds = bounds.AddPoint(plane.Point(q))
		}
	}
	return bounds, walls, nil
}

// Build returns the roadmap of a robot in the workspace. With Text, that is the edges of Text that the
// robot can drive. Otherwise it is sampled, as [Build] does.
func (w Workspace) Build(ctx context.Context, robot Space, o Options) (*Roadmap, error) {
	if w.Text == nil {
		return Build(ctx, robot, o)
	}
	edges := make([][2]int32, 0, len(w.Text.Edges))
	for _, e := range w.Text.Edges {
		a, b := w.Text.Configs[e[0]], w.Text.Configs[e[1]]
		if robot.Check(a) == nil && robot.Check(b) == nil && robot.Connects(a, b) {
			edges = append(edges, e)
		}
	}
	return New(robot, w.Text.Configs, edges)
}

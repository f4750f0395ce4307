package roadmap

import (
	"cmp"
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
	// WallThreshold is the least value of a cell that is a wall. With 0 it is [Occupied].
	WallThreshold int
	// Text is a roadmap to use in place of sampling one.
	Text *Text
}

// Extent returns the bounds and the walls to make a robot with. The walls are nil without a map, and
// the bounds are empty without any of Bounds, Map and Text.
func (w Workspace) Extent() (bounds r2.Rect, walls *Grid, err error) {
	bounds = r2.EmptyRect()
	if w.Map != nil {
		walls, err = newGrid(*w.Map, cmp.Or(w.WallThreshold, Occupied), w.UnknownIsFree)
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
// robot can drive. A [Round] robot on a map gets samples, and vertices at the walls' corners and along
// narrow passages. Any other roadmap is sampled, as [Build] does.
func (w Workspace) Build(ctx context.Context, robot Space, o Options) (*Roadmap, error) {
	return w.Update(ctx, nil, robot, o)
}

// Update returns the same roadmap as Build. On a map it gets there sooner, since it rebuilds only the parts
// in which the walls differ from those of a previous roadmap. That may be nil.
func (w Workspace) Update(ctx context.Context, previous *Roadmap, robot Space, o Options) (*Roadmap, error) {
	if w.Text != nil {
		return w.drivableText(robot)
	}
	if round, ok := robot.(Round); ok && round.Walls() != nil {
		return buildOnMap(ctx, round, w.Bounds, previous, o)
	}
	return Build(ctx, robot, o)
}

func (w Workspace) drivableText(robot Space) (*Roadmap, error) {
	edges := make([][2]int32, 0, len(w.Text.Edges))
	for _, e := range w.Text.Edges {
		a, b := w.Text.Configs[e[0]], w.Text.Configs[e[1]]
		if robot.Check(a) == nil && robot.Check(b) == nil && robot.Connects(a, b) {
			edges = append(edges, e)
		}
	}
	return New(robot, w.Text.Configs, edges)
}

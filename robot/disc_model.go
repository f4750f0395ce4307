package robot

import (
	"slices"
	"sync"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/shadows"
)

// WithModel returns the disc under a model of the errors. A planner then puts its obstacles under that model.
func (d *Disc) WithModel(m shadows.Model) (*Disc, error) {
	if err := m.Check(); err != nil {
		return nil, err
	}
	modelled := *d
	modelled.model = &m
	return &modelled, nil
}

// Modelled implements planner.Modeller. If the disc has an error of its own, its walls come after the other
// obstacles. Their id is "walls", with "map/" before it if that is taken.
func (d *Disc) Modelled(obstacles []*shadows.Field) []*shadows.Field {
	if d.model == nil {
		return obstacles
	}
	all := make([]*shadows.Field, 0, len(obstacles)+1)
	for _, o := range obstacles {
		if !o.IsWalls() {
			all = append(all, o.Under(*d.model, d.reach))
		}
	}
	if d.model.RobotSigma == 0 || d.walls == nil {
		return all
	}
	id := "walls"
	for slices.ContainsFunc(all, func(o *shadows.Field) bool { return o.ID() == id }) {
		id = "map/" + id
	}
	return append(all, d.model.Walls(id, d.walls, d.reach-d.radius))
}

// Risk implements planner.Pricer.
func (d *Disc) Risk(waypoints [][]float64, o *shadows.Field) float64 {
	return riskOf(rigid.Dot, d.Dim(), d.reach, waypoints, o)
}

var poseLists = sync.Pool{New: func() any { return new([]rigid.Pose) }}

// riskOf prices the way of a shape that is grown by a radius. It is called for every obstacle, so it allocates nothing.
func riskOf(shape *rigid.Shape, dim int, radius float64, waypoints [][]float64, o *shadows.Field) float64 {
	poses := poseLists.Get().(*[]rigid.Pose)
	defer poseLists.Put(poses)
	*poses = (*poses)[:0]
	for _, q := range waypoints {
		*poses = append(*poses, rigid.PoseOf(q[:min(len(q), dim)]))
	}
	return o.SweptRisk(rigid.Sweep{Shape: shape, Path: *poses}, radius)
}

// Berth implements roadmap.Wary. Beyond it the walls' risk is small, and a passage is wide enough for samples.
func (d *Disc) Berth() float64 {
	const deviations, most = 5, 1 // metres
	if d.model == nil {
		return 0
	}
	return min(deviations*d.model.RobotSigma, most)
}

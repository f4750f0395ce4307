package planner

import (
	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Planar is a round Robot in the plane that knows where paths bend round an obstacle.
type Planar[O any] interface {
	Robot[O]
	roadmap.Round
	// Extent returns a box outside which the robot's centre does not touch an obstacle.
	Extent(o O) r2.Rect
	// Bends returns valid places round an obstacle, and in its gaps to the walls and to its neighbours.
	Bends(o O, neighbours []O) []roadmap.Bend
}

// NewPlanar is [New] for a roadmap that is to fit its obstacles. Each obstacle gets vertices of its own,
// which come and go with it. A query looks only at the part of the roadmap that its trip can use, and
// [Options.Shortcut] pulls its paths taut.
func NewPlanar[O Obstacle[O]](robot Planar[O], r *roadmap.Roadmap) *Planner[O] {
	points := make([]r2.Point, r.Graph().Vertices())
	for v := range points {
		points[v] = plane.Point(r.Config(v))
	}
	p := New[O](robot, r)
	p.planar = &planar[O]{Planar: robot, vertices: plane.NewIndex(points), edgeLength: typicalLength(r.Lengths())}
	p.bends = &bends{index: plane.NewIndex(nil)}
	return p
}

// planar is what a planner in the plane knows, whatever its obstacles are.
type planar[O any] struct {
	Planar[O]
	vertices   *plane.Index // the roadmap's
	edgeLength float64      // a typical one
}

// typicalLength estimates the mean length from about a hundred edges.
func typicalLength(lengths []float64) float64 {
	stride := len(lengths)/100 + 1
	total := 0.0
	for i := 0; i < len(lengths); i += stride {
		total += lengths[i]
	}
	return total * float64(stride) / float64(len(lengths)+1)
}

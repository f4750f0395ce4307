package robot

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Disc is a round robot that moves in straight lines. Its configuration is x, y.
type Disc struct {
	radius float64
	reach  float64 // the radius and the tracking error, which is what touches shadows
	bounds r2.Rect
	walls  *roadmap.Grid
	model  *shadows.Model // nil leaves obstacles as they are
}

// NewDisc returns a disc whose centre stays within bounds. With walls, which may be nil, it also stays
// on their map and touches none of them. A radius of 0 is a point.
func NewDisc(radius float64, bounds r2.Rect, walls *roadmap.Grid) (*Disc, error) {
	err := errors.Join(
		limits.Distance("radius", radius),
		limits.Position("bounds", bounds.X.Lo, bounds.Y.Lo, bounds.X.Hi, bounds.Y.Hi),
	)
	if err != nil {
		return nil, err
	}
	if bounds.X.IsEmpty() || bounds.Y.IsEmpty() {
		return nil, errors.New("bounds must be [xmin, ymin, xmax, ymax] with each minimum below its maximum")
	}
	if walls != nil {
		bounds = bounds.Intersection(walls.Bounds())
		if bounds.IsEmpty() {
			return nil, errors.New("bounds lie off the map")
		}
	}
	return &Disc{radius: radius, reach: radius, bounds: bounds, walls: walls}, nil
}

// NewDiscIn returns a disc that keeps to a workspace's bounds and walls.
func NewDiscIn(w roadmap.Workspace, radius float64) (*Disc, error) {
	bounds, walls, err := w.Extent()
	if err != nil {
		return nil, err
	}
	return NewDisc(radius, bounds, walls)
}

// WithTrackingError returns the disc under a controller that strays up to so many metres from its path. Risks
// then hold wherever it drives within that distance. It fits through the same gaps between walls.
func (d *Disc) WithTrackingError(metres float64) (*Disc, error) {
	if err := limits.Within("the tracking error", metres, 0, limits.Clearance); err != nil {
		return nil, err
	}
	straying := *d
	straying.reach = d.radius + metres
	return &straying, nil
}

// Bounds returns a box around where the centre may be.
func (d *Disc) Bounds() r2.Rect { return d.bounds }

// Radius returns the radius.
func (d *Disc) Radius() float64 { return d.radius }

// Walls returns the walls, or nil.
func (d *Disc) Walls() *roadmap.Grid { return d.walls }

// Dim returns 2.
func (*Disc) Dim() int { return 2 }

// Sample returns a uniform point within the bounds.
func (d *Disc) Sample(rng *rand.Rand) []float64 {
	return []float64{between(rng, d.bounds.X.Lo, d.bounds.X.Hi), between(rng, d.bounds.Y.Lo, d.bounds.Y.Hi)}
}

// between returns a uniform value. The conversion forbids fusing, so that a seed gives the same
// roadmap on every CPU.
func between(rng *rand.Rand, lo, hi float64) float64 { return lo + float64(rng.Float64()*(hi-lo)) }

// Distance is Euclidean.
func (*Disc) Distance(a, b []float64) float64 { return plane.Norm(plane.Point(a).Sub(plane.Point(b))) }

var (
	errOffMap = fmt.Errorf("%w: it is beyond the bounds or the map", roadmap.ErrOutside)
	errInWall = fmt.Errorf("%w: the robot would touch a wall or unknown space", roadmap.ErrOccupied)
)

func (d *Disc) contains(p r2.Point) bool {
	return d.bounds.ContainsPoint(p) && (d.walls == nil || d.walls.Contains(p))
}

// Check implements roadmap.Space.
func (d *Disc) Check(q []float64) error {
	switch {
	case !d.contains(plane.Point(q)):
		return errOffMap
	case !d.Connects(q, q):
		return errInWall
	}
	return nil
}

// Connects reports whether the swept disc touches no wall.
func (d *Disc) Connects(a, b []float64) bool {
	return d.walls == nil || d.walls.Clear(plane.Point(a), plane.Point(b), d.radius)
}

// Survey implements roadmap.Surveyor.
func (d *Disc) Survey(configs [][]float64) ([][]float64, [][2]int32) {
	if d.walls == nil {
		return configs, nil
	}
	return d.walls.Survey(d, d.radius, configs)
}

// Deepen is Levels, except that it only raises the levels. The deeper they are already, the quicker it is.
func (d *Disc) Deepen(a, b []float64, obstacles []*shadows.Field, levels []int) {
	from, to := plane.Point(a), plane.Point(b)
	for i, o := range obstacles {
		if o.Within(from, to, d.reach, levels[i]) {
			levels[i] = max(levels[i], o.Level(from, to, d.reach))
		}
	}
}

// EdgeLevels implements planner.EdgeMeasurer.
func (d *Disc) EdgeLevels(points []r2.Point, edges [][2]int32, o *shadows.Field, levels []uint16) {
	o.EdgeLevels(points, edges, d.reach, levels)
}

// Levels gives the exact level of the swept disc in each obstacle.
func (d *Disc) Levels(a, b []float64, obstacles []*shadows.Field, levels []int) {
	for i, o := range obstacles {
		levels[i] = o.Level(plane.Point(a), plane.Point(b), d.reach)
	}
}

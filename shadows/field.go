package shadows

import (
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Field is a compiled [Obstacle]. It is immutable. If the obstacle moves, the field is where it was seen, and
// [Field.At] and [Field.Forecast] follow it from there.
type Field struct {
	source Obstacle
	model  Model
	radius float64 // the robot's, if the levels depend on it
	risks  []float64
	bounds r2.Rect
	later  *later

	// A field is a footprint, or walls, or else explicit shadows.
	elliptical *elliptical
	walls      *walls
	regions    []region  // riskiest first
	groups     []r2.Rect // boxes around at most 64 runs of perGroup regions
	perGroup   int
	sharp      []Shadow // riskiest first, if the regions are blurred
}

// later holds what is worked out only for an obstacle that a robot comes near.
type later struct {
	findBodies, findCover sync.Once
	bodies                []Body
	cover                 [][]r2.Point // see plane.ConvexCover
}

func newField(o Obstacle, m Model, radius float64) *Field {
	f := &Field{source: o, model: m, radius: radius, later: new(later)}
	if len(o.Footprint) == 0 {
		f.setRegions()
		return f
	}
	f.setElliptical(newElliptical(o, m))
	return f
}

func (f *Field) setElliptical(g *elliptical) {
	f.elliptical, f.bounds, f.risks = g, g.extent(), f.model.risksOn(g.ladder, g.width(f.radius+g.margin))
}

// ID returns the obstacle's id.
func (f *Field) ID() string { return f.source.ID }

// Obstacle returns what f was compiled from.
func (f *Field) Obstacle() Obstacle { return f.source }

// Risks returns the risk of each level from 1 up. See also [Field.Approximate]. Callers must not change it.
func (f *Field) Risks() []float64 { return f.risks }

// Equal reports whether the two were compiled from equal obstacles, and are under the same model.
func (f *Field) Equal(g *Field) bool {
	return f == g || f.model == g.model && f.radius == g.radius && f.walls.equal(g.walls) && f.source.equal(&g.source)
}

// Bounds returns a box around all shadows of a risk above 0. It is empty if there are none.
func (f *Field) Bounds() r2.Rect { return f.bounds }

// Deviation returns the standard deviation of a footprint's position, in the direction in which that is
// greatest. It includes the robot's own error. It is 0 for explicit shadows and for walls.
func (f *Field) Deviation() float64 {
	if f.elliptical == nil {
		return 0
	}
	return f.elliptical.deviation
}

// Level returns the level of a disc that is swept from a to b. It is exact: nothing is sampled.
func (f *Field) Level(a, b r2.Point, radius float64) int {
	switch {
	case len(f.risks) == 0 || plane.Apart(&f.bounds, a, b, radius):
		return 0
	case f.elliptical != nil:
		return f.elliptical.level(a, b, radius)
	case f.walls != nil:
		return f.walls.level(0, []r2.Point{a, b}, radius)
	}
	return f.deepest(^uint64(0), 0, a, b, radius)
}

// Span brackets a swept disc whose place is known to within slack: least is no more than the level at
// the radius, and most no less than the level at radius+slack. They meet as slack shrinks. known is a
// level that the caller has reached already. Once most cannot pass it, they are refined no further.
func (f *Field) Span(a, b r2.Point, radius, slack float64, known int) (least, most int) {
	if known >= len(f.risks) {
		return 0, known
	}
	if f.elliptical != nil {
		return f.elliptical.span(a, b, radius, slack, known)
	}
	if f.walls != nil {
		link := []r2.Point{a, b}
		return f.walls.level(0, link, radius), f.walls.level(known, link, radius+slack)
	}
	if plane.Apart(&f.bounds, a, b, radius+slack) {
		return 0, 0
	}
	most = f.deepest(^uint64(0), known, a, b, radius+slack)
	if most > known {
		least = f.deepest(^uint64(0), 0, a, b, radius)
	}
	return least, most
}

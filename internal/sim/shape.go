package sim

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// The geometry here shares no measurement with the planner's, so that a fault in one is not hidden by the other.

// Shape is a filled polygon of one corner or more, grown by a margin.
type Shape struct {
	Corners []r2.Point
	Margin  float64
}

// Disc returns a round shape.
func Disc(centre r2.Point, radius float64) Shape { return Shape{[]r2.Point{centre}, radius} }

// Box returns a rectangle.
func Box(r r2.Rect) Shape {
	corners := r.Vertices()
	return Shape{Corners: corners[:]}
}

// Placed returns the shape, turned about the origin and then moved.
func (s Shape) Placed(at r2.Point, yaw float64) Shape {
	placed, heading := Shape{make([]r2.Point, len(s.Corners)), s.Margin}, plane.Heading(yaw)
	for i, c := range s.Corners {
		placed.Corners[i] = plane.Turn(c, heading).Add(at)
	}
	return placed
}

func (s Shape) side(i int) (a, b r2.Point) { return s.Corners[i], s.Corners[(i+1)%len(s.Corners)] }

func (s Shape) bounds() r2.Rect { return r2.RectFromPoints(s.Corners...).ExpandedByMargin(s.Margin) }

// Gap returns the distance between two shapes. It is 0 or less if they touch.
func (s Shape) Gap(other Shape) float64 {
	least := math.Inf(1)
	for _, c := range s.Corners {
		least = min(least, plane.Norm(other.nearest(c).Sub(c)))
	}
	for _, c := range other.Corners {
		least = min(least, plane.Norm(s.nearest(c).Sub(c)))
	}
	for i := range s.Corners {
		a, b := s.side(i)
		for k := 0; a != b && k < len(other.Corners); k++ {
			if c, d := other.side(k); castSegment(c, d, a, b.Sub(a)) <= 1 {
				least = 0
			}
		}
	}
	return least - s.Margin - other.Margin
}

// nearest returns the point of the polygon that is nearest to another, which is that one itself if it lies inside.
func (s Shape) nearest(p r2.Point) (nearest r2.Point) {
	least, inside := math.Inf(1), false
	for i := range s.Corners {
		a, b := s.side(i)
		side := b.Sub(a)
		on := a.Add(side.Mul(min(max(p.Sub(a).Dot(side)/max(side.Dot(side), 1e-18), 0), 1)))
		if distance := plane.Norm(on.Sub(p)); distance < least {
			least, nearest = distance, on
		}
		if a.Y > p.Y != (b.Y > p.Y) && a.X+side.X*(p.Y-a.Y)/side.Y > p.X {
			inside = !inside
		}
	}
	if inside && len(s.Corners) > 2 {
		return p
	}
	return nearest
}

// cast returns the distance along a ray to the shape's rim, or +Inf.
func (s Shape) cast(from, along r2.Point) float64 {
	least := math.Inf(1)
	for i := range s.Corners {
		a, b := s.side(i)
		if s.Margin == 0 {
			least = min(least, castSegment(a, b, from, along))
			continue
		}
		if least = min(least, castDisc(a, s.Margin, from, along)); a != b {
			aside := b.Sub(a).Normalize().Ortho().Mul(s.Margin)
			least = min(least, castSegment(a.Add(aside), b.Add(aside), from, along), castSegment(a.Sub(aside), b.Sub(aside), from, along))
		}
	}
	return least
}

func castSegment(a, b, from, along r2.Point) float64 {
	side, toSide := b.Sub(a), a.Sub(from)
	across := along.Cross(side)
	if distance, share := toSide.Cross(side)/across, toSide.Cross(along)/across; distance > 0 && share >= 0 && share <= 1 {
		return distance
	}
	return math.Inf(1)
}

func castDisc(centre r2.Point, radius float64, from, along r2.Point) float64 {
	if ahead, aside := centre.Sub(from).Dot(along), centre.Sub(from).Cross(along); ahead > 0 && math.Abs(aside) < radius {
		return ahead - math.Sqrt(radius*radius-aside*aside)
	}
	return math.Inf(1)
}

// Thing is what the map does not show, and is no person. It may move.
type Thing struct {
	// Outline is about its place.
	Outline       Shape
	At, Velocity  r2.Point
	Yaw, TurnRate float64
	// Glint is within how many radians of square on its x axis gives an echo, if it is glass.
	Glint float64
	// Low says that the laser passes over it.
	Low bool
}

// Move lets some seconds pass.
func (t *Thing) Move(seconds float64) {
	t.Velocity = plane.Turn(t.Velocity, plane.Heading(t.TurnRate*seconds))
	t.At, t.Yaw = t.At.Add(t.Velocity.Mul(seconds)), t.Yaw+t.TurnRate*seconds
}

// Shape returns the ground that it covers.
func (t *Thing) Shape() Shape { return t.Outline.Placed(t.At, t.Yaw) }

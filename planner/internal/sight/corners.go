package sight

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
)

// BlindCorners returns the edges of walls, within a distance of a place, behind which a person could stand unseen and step out.
func BlindCorners(walls *roadmap.Grid, from r2.Point, within float64) (corners []r2.Point) {
	const rays, halvings = 48, 6
	l := look{walls: walls, from: from, within: within}
	if walls.Room(from) > within {
		return nil
	}
	last := l.cast(0)
	for i := 1.0; i <= rays; i++ {
		next := l.cast(2 * math.Pi * i / rays)
		l.between(last, next, halvings)
		last = next
	}
	// Of the two posts of a door, the nearer stands for both.
	const door = 1.3 // metres
	slices.SortFunc(l.corners, func(a, b r2.Point) int { return cmp.Compare(plane.Norm(a.Sub(from)), plane.Norm(b.Sub(from))) })
	for _, corner := range l.corners {
		if !slices.ContainsFunc(corners, func(nearer r2.Point) bool { return plane.Norm(nearer.Sub(corner)) < door }) {
			corners = append(corners, corner)
		}
	}
	return corners
}

type look struct {
	walls   *roadmap.Grid
	from    r2.Point
	within  float64
	corners []r2.Point
}

type ray struct{ bearing, depth float64 }

// leastGap is the least that a person steps out of, in metres.
const leastGap = 0.6

func (l *look) cast(bearing float64) ray {
	furthest := l.within + 2*leastGap
	return ray{bearing, min(Cast(l.walls, l.from, plane.Heading(bearing), 0, furthest), furthest)}
}

// between halves the angle between two rays for as long as their depths differ by a gap. A wall that is only seen at a slant then has none.
func (l *look) between(a, b ray, halvings int) {
	if b.depth < a.depth {
		a, b = b, a
	}
	switch {
	case b.depth-a.depth < leastGap || a.depth > l.within:
	case halvings > 0:
		middle := l.cast((a.bearing + b.bearing) / 2)
		l.between(a, middle, halvings-1)
		l.between(middle, b, halvings-1)
	default:
		l.add(a, b)
	}
}

// add takes the edge at which one ray ends and another passes, if there is room to hide behind it.
func (l *look) add(ends, passes ray) {
	const body = 0.15 // metres
	along := plane.Heading(passes.bearing)
	corner, hiddenSide := l.from.Add(along.Mul(ends.depth)), along.Ortho().Mul(math.Copysign(1, ends.bearing-passes.bearing))
	mouth := corner.Add(along.Mul(0.75 * leastGap))
	hiding := mouth.Add(hiddenSide.Mul(2 * body))
	if l.walls.Clear(hiding, mouth, body) && !l.walls.Clear(l.from, hiding, 0) {
		l.corners = append(l.corners, corner)
	}
}

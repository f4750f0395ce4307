package raster

import (
	"math"
	"math/bits"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Clear reports whether a disc that is swept from a to b touches no wall.
func (r *Raster) Clear(a, b r2.Point, radius float64) bool {
	_, _, touches := r.Touch(a, b, radius, 0)
	return !touches
}

// Touch finds the next stretch along which a swept disc touches a wall, from a distance along the sweep.
// It returns the distances between which that happens. They are at most 16 cells, or two radii, apart.
func (r *Raster) Touch(a, b r2.Point, radius, done float64) (from, to float64, touches bool) {
	length := plane.Norm(b.Sub(a))
	direction := b.Sub(a).Mul(1 / (length + 1e-300))
	// In the open the disc jumps ahead by the room that it has. Near a wall each step is tested exactly.
	for {
		p := a.Add(direction.Mul(done))
		step := r.Room(p) - radius
		if step < blockSide && step <= length-done {
			step = min(length-done, max(16, 2*radius))
			if r.touches(p, p.Add(direction.Mul(step)), radius) {
				return done, done + step, true
			}
		}
		if step >= length-done {
			return 0, 0, false
		}
		done += step
	}
}

// cells returns the first and the last cell of a row or a column that touch the span from lo to hi. They
// are kept from first up to, but not including, end.
func cells(lo, hi float64, first, end int) (int, int) {
	return max(int(math.Ceil(lo))-1, first), min(int(math.Floor(hi)), end-1)
}

// touches tests a sweep against each row of cells that it crosses.
func (r *Raster) touches(a, b r2.Point, radius float64) bool {
	if a.Y > b.Y {
		a, b = b, a
	}
	lo, hi := plane.Widen(a.X, a.X, b.X)
	left, right := cells(lo-radius, hi+radius, r.Extent.Min.X, r.Extent.Max.X)
	bottom, top := cells(a.Y-radius, b.Y+radius, r.Extent.Min.Y, r.Extent.Max.Y)
	if left > right {
		return false
	}
	var leftSide, rightSide side
	hasSides := false
	for w := left >> 6; w <= right>>6; w++ {
		mask, i := between(w, left, right), (bottom-r.Extent.Min.Y)*r.words+w-r.firstWord
		for y := bottom; y <= top; y, i = y+1, i+r.words {
			word := r.walls[i] & mask
			if word == 0 {
				continue
			}
			if !hasSides { // the left side is the right side of the mirror image
				rightSide.set(a, b, radius)
				leftSide.set(r2.Point{X: -a.X, Y: a.Y}, r2.Point{X: -b.X, Y: b.Y}, radius)
				hasSides = true
			}
			x0, x1 := cells(-leftSide.furthest(float64(y)), rightSide.furthest(float64(y)), 64*w, 64*w+64)
			if x0 <= x1 && word&between(w, x0, x1) != 0 {
				return true
			}
		}
	}
	return false
}

// side is the right-hand edge of a disc that is swept upwards: an arc, a straight line and another arc.
type side struct {
	a, b     r2.Point
	radius   float64
	from, to r2.Point // the straight line
	widest   float64  // the y at which the edge is furthest right
}

func (s *side) set(a, b r2.Point, radius float64) {
	offset := r2.Point{X: radius}
	if a != b {
		offset = a.Sub(b).Ortho().Mul(radius / plane.Norm(b.Sub(a)))
	}
	s.a, s.b, s.radius, s.from, s.to, s.widest = a, b, radius, a.Add(offset), b.Add(offset), a.Y
	if b.X > a.X {
		s.widest = b.Y
	}
}

// furthest returns the greatest x of the edge within the row from y to y+1, which it must reach. The edge
// is convex, so that is at the y nearest to where it is widest.
func (s *side) furthest(y float64) float64 {
	if s.widest > y+1 {
		y++
	} else if s.widest > y {
		y = s.widest
	}
	if y > s.from.Y && y < s.to.Y {
		return s.from.X + (s.to.X-s.from.X)*(y-s.from.Y)/(s.to.Y-s.from.Y)
	}
	centre := s.a
	if y > s.from.Y || y == s.to.Y && s.b.X > s.a.X {
		centre = s.b
	}
	rise := y - centre.Y
	if run2 := s.radius*s.radius - rise*rise; run2 > 0 {
		return centre.X + math.Sqrt(run2)
	}
	return centre.X
}

// Nearest returns the point of a wall that is nearest to p, if one is nearer than within.
func (r *Raster) Nearest(p r2.Point, within float64) (nearest r2.Point, found bool) {
	if r.Room(p) >= within {
		return p, false
	}
	left, right := cells(p.X-within, p.X+within, r.Extent.Min.X, r.Extent.Max.X)
	bottom, top := cells(p.Y-within, p.Y+within, r.Extent.Min.Y, r.Extent.Max.Y)
	column, row := int(math.Floor(p.X)), int(math.Floor(p.Y))
	least := within * within
	for w := left >> 6; w <= right>>6 && left <= right; w++ {
		mask := between(w, left, right)
		before := uint64(1)<<min(max(column-64*w, 0), 64) - 1 // the cells to the left of p's
		// Rows are taken from p's outwards. One with no other walls than a nearer row has is passed over, as along a straight wall.
		middle := min(max(row, bottom), top)
		for _, step := range [2]int{1, -1} {
			last := uint64(0)
			for y := middle + min(step, 0); y >= bottom && y <= top; y += step {
				word := r.walls[(y-r.Extent.Min.Y)*r.words+w-r.firstWord] & mask
				if word&^last == 0 {
					continue
				}
				last = word
				// Only the first wall to each side can be the nearest.
				q := r2.Point{X: math.Inf(1), Y: clamp(p.Y, y)}
				if word&^before != 0 {
					q.X = clamp(p.X, 64*w+bits.TrailingZeros64(word&^before))
				}
				if x := float64(64*w + bits.Len64(word&before)); word&before != 0 && p.X-x < q.X-p.X {
					q.X = x
				}
				if d := q.Sub(p); d.Dot(d) < least {
					nearest, least, found = q, d.Dot(d), true
				}
			}
		}
	}
	return nearest, found
}

// clamp returns the nearest coordinate that lies within a cell.
func clamp(at float64, cell int) float64 {
	if at < float64(cell) {
		return float64(cell)
	}
	if at > float64(cell+1) {
		return float64(cell + 1)
	}
	return at
}

package rays

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Add adds the pieces of a convex body that is grown by a radius: the shifts at which each of some convex polygons
// touches it. A piece is convex too. The body and the polygons may be points or segments.
//
// The body may stand out from the true one by an excess. If that is too much for a piece, Add adds none and returns false.
func (s *Set) Add(body []r2.Point, radius, excess float64, polygons ...[]r2.Point) (added bool) {
	near := make([][]r2.Point, 0, 16)
	for _, polygon := range polygons {
		if gap := math.Sqrt(plane.Polygons2(body, polygon)) - radius; gap <= s.Reach() {
			if excess > 0 && excess > s.precision(gap) {
				return false
			}
			near = append(near, polygon)
		}
	}
	for _, polygon := range near {
		s.add(piece{Set: s, body: body, radius: radius, polygon: polygon})
	}
	return true
}

// precision returns the excess, in metres, that a body may have at a gap. It is above the tolerance, since a body stands
// out by as much at only a few places.
func (s *Set) precision(gap float64) float64 {
	const share, least = 6, 5e-4
	return max(share*s.Tolerance(gap/max(s.sigma.X, s.sigma.Y))*min(s.sigma.X, s.sigma.Y), least)
}

// AddConvex adds any convex piece of whitened shifts. support returns its furthest point along a unit vector.
func (s *Set) AddConvex(support func(normal r2.Point) r2.Point) {
	s.add(piece{Set: s, support: support})
}

// Tolerance returns how far an outline may stand out from a piece, at a distance in standard deviations.
func (s *Set) Tolerance(distance float64) float64 {
	rarity := max(distance/s.typical, 1)
	return s.tolerance * rarity * rarity * rarity
}

func (s *Set) add(p piece) {
	s.outline = s.outline[:0]
	first := p.tangent(r2.Point{X: 1})
	from := first
	for range 3 {
		to := p.tangent(from.normal.Ortho())
		p.wrap(from, to, 0)
		from = to
	}
	p.wrap(from, first, 0)
	s.fill()
}

type piece struct {
	*Set
	body    []r2.Point
	radius  float64
	polygon []r2.Point
	support func(normal r2.Point) r2.Point // if set, it stands for all of those
}

// tangent is a line that touches a piece, and has all of it on one side. It is in whitened shifts.
type tangent struct{ at, normal r2.Point }

// tangent finds the line with a unit normal.
func (p *piece) tangent(normal r2.Point) tangent {
	if p.support != nil {
		return tangent{p.support(normal), normal}
	}
	n := r2.Point{X: normal.X / p.sigma.X, Y: normal.Y / p.sigma.Y} // in metres
	shift := plane.Furthest(p.body, n).Sub(plane.Furthest(p.polygon, n.Mul(-1))).Add(n.Mul(p.radius / plane.Norm(n)))
	return tangent{r2.Point{X: shift.X / p.sigma.X, Y: shift.Y / p.sigma.Y}, normal}
}

// wrap appends the outline between two tangents, which are at most a right angle apart. There the piece's edge
// lies between their chord and their corner. If that leaves too much doubt, a third tangent divides it.
func (p *piece) wrap(from, to tangent, depth int) {
	const maxDepth = 48
	chord := to.at.Sub(from.at)
	length := plane.Norm(chord)
	along := from.normal.Ortho()
	step := chord.Dot(to.normal) / along.Dot(to.normal)
	if !(step > 0) { // by rounding, or since the two are one line
		step = 0
	}
	step = min(step, length)
	height := step * along.Cross(chord) / length
	if height > p.tolerance && depth < maxDepth {
		distance := math.Sqrt(plane.ToSegment2(r2.Point{}, from.at, to.at)) - height
		if distance < p.reach && height > p.Tolerance(distance) {
			middle := p.tangent(chord.Ortho().Mul(-1 / length))
			p.wrap(from, middle, depth+1)
			p.wrap(middle, to, depth+1)
			return
		}
	}
	p.outline = append(p.outline, from.at.Add(along.Mul(step)))
}

// fill adds the convex polygon s.outline, which runs anticlockwise. Within a sector, its least and its greatest
// radius are at a corner, at a side's foot, or where a side crosses the sector's edge.
func (s *Set) fill() {
	count := len(s.sectors)
	s.corners = slices.Grow(s.corners[:0], len(s.outline))[:len(s.outline)]
	for i, at := range s.outline {
		c := &s.corners[i]
		c.at, c.radius, c.sector = at, plane.Norm(at), s.sectorOf(at)
	}
	from := &s.corners[len(s.corners)-1]
	// Sectors are counted on past a whole turn, from one that keeps them positive.
	start := from.sector + 2*count
	sector, lowest, highest := start, start, start
	for i := range s.corners {
		sector = s.follow(from, &s.corners[i], sector)
		lowest, highest = min(lowest, sector), max(highest, sector)
		from = &s.corners[i]
	}
	holdsOrigin := sector != start
	for i := lowest; i <= highest; i++ {
		crossed := &s.crossed[i&(count-1)]
		if holdsOrigin && crossed.far >= 0 {
			crossed.near = 0
		}
		if crossed.near < rankOf(s.reach) {
			s.insert(i&(count-1), *crossed)
		}
		*crossed = untouched
	}
}

// corner is one of an outline.
type corner struct {
	at     r2.Point
	radius float64
	sector int
}

// sectorOf estimates a bearing to within a tenth of the narrowest sector, and then tests the nearest edge.
func (s *Set) sectorOf(p r2.Point) int {
	x, y := math.Abs(p.X), math.Abs(p.Y)
	t := (y - x) / (y + x + 1e-300) // the tangent of the angle from the diagonal
	t2 := t * t
	turns := 0.125 + t*(0.9992150+t2*(-0.3211819+t2*(0.1462766-t2*0.0389929)))/(2*math.Pi)
	turns = math.Copysign(0.25+math.Copysign(turns-0.25, -p.X), p.Y)
	count := len(s.sectors)
	edge := int((turns+1)*float64(count)+0.5) & (count - 1)
	behind := int(math.Float64bits(s.bearing(edge).Cross(p)) >> 63)
	return (edge - behind) & (count - 1)
}

// follow notes the radii of one side of the outline, which begins in a sector. It returns the sector of its end.
func (s *Set) follow(from, to *corner, sector int) int {
	count := len(s.sectors)
	side, area := to.at.Sub(from.at), from.at.Cross(to.at)
	steps := (to.sector - sector) & (count - 1)
	// A side turns by at most half a turn. Only near that can its sectors not tell which way.
	if steps > count/2+1 || steps >= count/2-1 && area < 0 {
		steps -= count
	}
	near, far := min(from.radius, to.radius), max(from.radius, to.radius)
	if from.at.Dot(side) < 0 && to.at.Dot(side) > 0 {
		near = math.Abs(area) / plane.Norm(side)
		foot := s.sectorOf(side.Ortho().Mul(-area))
		// Rounding may put the foot just beyond the side's sectors.
		offset := (foot-sector+count/2)&(count-1) - count/2
		s.crossed[(sector+min(max(offset, min(steps, 0)), max(steps, 0)))&(count-1)].include(rankOf(near))
	}
	first := sector + min(steps, 0)
	for edge, last := first+1, sector+max(steps, 0); edge <= last; edge++ {
		radius := area / s.bearing(edge).Cross(side)
		before, after := &s.crossed[(edge-1)&(count-1)], &s.crossed[edge&(count-1)]
		if !(radius > near*(1-1e-9) && radius <= far) { // the side runs along the edge
			radius = far
			before.include(rankOf(near))
			after.include(rankOf(near))
		}
		before.include(rankOf(radius))
		after.include(rankOf(radius))
	}
	s.crossed[(sector+steps)&(count-1)].include(rankOf(to.radius))
	return sector + steps
}

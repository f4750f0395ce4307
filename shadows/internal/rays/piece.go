package rays

import (
	"math"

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
	from := s.outline[len(s.outline)-1]
	// Sectors are counted on past a whole turn, from one that keeps them positive.
	start := s.sectorOf(from) + 2*count
	sector, lowest, highest := start, start, start
	for _, to := range s.outline {
		sector = s.follow(from, to, sector)
		lowest, highest = min(lowest, sector), max(highest, sector)
		from = to
	}
	holdsOrigin := sector != start
	for i := lowest; i <= highest; i++ {
		crossed := &s.crossed[i&(count-1)]
		if holdsOrigin && crossed.far >= 0 {
			crossed.near = 0
		}
		if crossed.near < s.reach {
			s.insert(i&(count-1), *crossed)
		}
		*crossed = untouched
	}
}

func (s *Set) sectorOf(p r2.Point) int {
	count := len(s.sectors)
	return int((math.Atan2(p.Y, p.X)/(2*math.Pi)+1)*float64(count)) & (count - 1)
}

// follow notes the radii of one side of the outline, which begins in a sector. It returns the sector of its end.
func (s *Set) follow(from, to r2.Point, sector int) int {
	count := len(s.sectors)
	side, area := to.Sub(from), from.Cross(to)
	steps := (s.sectorOf(to) - sector) & (count - 1)
	// A side turns by at most half a turn. Only near that can its sectors not tell which way.
	if steps > count/2+1 || steps >= count/2-1 && area < 0 {
		steps -= count
	}
	whole := span{math.Sqrt(plane.ToSegment2(r2.Point{}, from, to)), math.Sqrt(max(from.Dot(from), to.Dot(to)))}
	if from.Dot(side) < 0 && to.Dot(side) > 0 {
		foot := s.sectorOf(side.Ortho().Mul(-area))
		// Rounding may put the foot just beyond the side's sectors.
		offset := (foot-sector+count/2)&(count-1) - count/2
		s.crossed[(sector+min(max(offset, min(steps, 0)), max(steps, 0)))&(count-1)].include(whole.near)
	}
	first, stride := sector+min(steps, 0), maxSectors/count
	for edge := first + 1; edge <= sector+max(steps, 0); edge++ {
		radius := area / bearings[edge*stride&(maxSectors-1)].Cross(side)
		before, after := &s.crossed[(edge-1)&(count-1)], &s.crossed[edge&(count-1)]
		if !(radius >= whole.near*(1-1e-9) && radius <= whole.far) { // the side runs along the edge
			radius = whole.far
			before.include(whole.near)
			after.include(whole.near)
		}
		before.include(radius)
		after.include(radius)
	}
	s.crossed[(sector+steps)&(count-1)].include(plane.Norm(to))
	return sector + steps
}

// Package rays bounds the chance that a random shift brings an obstacle into contact with a path.
//
// Shifts are whitened, so that their law is round. The plane of shifts is cut into equal sectors, and each
// sector keeps the spans of radius in which a shift may collide. docs/internals/bounds.md has the proof.
package rays

import (
	"math"
	"slices"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Set holds all of the shifts that collide, and few others. It is for one goroutine.
type Set struct {
	law   Law
	sigma r2.Point // the error's standard deviations along x and y, in metres

	// Every shift that is longer than reach counts as colliding, so nothing beyond it is looked at.
	reach float64
	// An outline may stand out by tolerance at the distance typical, and by more where shifts are rarer.
	tolerance, typical float64

	sectors [][]span // each in rising order, and apart
	stride  int      // from one sector to the next, in bearings

	outline []r2.Point // scratch, for one convex piece
	corners []corner   // likewise
	crossed []span     // likewise, per sector
}

// span is a range of radii.
type span struct{ near, far rank }

// rank is the bits of a radius. Those are in the same order as the radii, and compare without a branch.
type rank int64

func rankOf(radius float64) rank { return rank(math.Float64bits(radius)) }
func (r rank) radius() float64   { return math.Float64frombits(uint64(r)) }

// maxSectors is a power of two, as every count of sectors is.
const maxSectors = 4096

// bearings holds the direction at which each of maxSectors sectors begins.
var bearings = func() (all [maxSectors]r2.Point) {
	for i := range all {
		all[i] = plane.Heading(2 * math.Pi * float64(i) / maxSectors)
	}
	return all
}()

var sets = sync.Pool{New: func() any { return new(Set) }}

// New returns an empty set, for an error with standard deviations along x and y. Call Release after its last use.
//
// The length of the nearest shift that will be added, and the least thickness of a piece, are in standard
// deviations. They only choose the resolution: the bound holds whatever they are.
func New(law Law, sigma r2.Point, nearest, thickness float64) *Set {
	if law.Beyond(nearest*nearest) < 1e-4 {
		return newSet(law, sigma, nearest, thickness, 1.0/6)
	}
	return newSet(law, sigma, nearest, thickness, 1.0/32)
}

// NewRough is New for a bound that is several times as quick, and may be twice the true chance.
func NewRough(law Law, sigma r2.Point, nearest, thickness float64) *Set {
	return newSet(law, sigma, nearest, thickness, 1)
}

// newSet is New with a slack, which is about the share that the sectors add to the true chance. The outlines and the
// reach add less.
func newSet(law Law, sigma r2.Point, nearest, thickness, slack float64) *Set {
	s := sets.Get().(*Set)
	s.law, s.sigma = law, sigma
	s.typical = nearest + law.scale()

	atMost := law.Beyond(nearest * nearest)
	thickness = max(thickness, 1e-3)
	depth := min(thickness, 1/law.decay(s.typical)) // of the layer of shifts that holds most of the chance
	expected := atMost / 10 * math.Pow(depth*law.decay(s.typical), 2)
	s.reach = math.Sqrt(law.Radius2(expected * slack / 6))
	s.tolerance = slack * depth

	count := 32
	for count < maxSectors && float64(count)*slack < max(8, 5*s.typical/thickness) {
		count *= 2
	}
	s.stride = maxSectors / count
	s.sectors = slices.Grow(s.sectors[:0], count)[:count]
	s.crossed = slices.Grow(s.crossed[:0], count)[:count]
	for i := range s.sectors {
		s.sectors[i] = s.sectors[i][:0]
		s.crossed[i] = untouched
	}
	return s
}

// Release gives the set's memory to the next one.
func (s *Set) Release() { sets.Put(s) }

// Reach returns the gap, in metres, beyond which a piece need not be added.
func (s *Set) Reach() float64 { return s.reach * max(s.sigma.X, s.sigma.Y) }

// insert adds a span to a sector, and joins it to those that it overlaps.
func (s *Set) insert(sector int, added span) {
	spans := s.sectors[sector]
	if len(spans) == 1 && spans[0].far >= added.near && spans[0].near <= added.far { // as is usual along a path
		spans[0] = span{min(spans[0].near, added.near), max(spans[0].far, added.far)}
		return
	}
	first := 0
	for first < len(spans) && spans[first].far < added.near {
		first++
	}
	end := first
	for ; end < len(spans) && spans[end].near <= added.far; end++ {
		added.include(spans[end].near)
		added.include(spans[end].far)
	}
	switch {
	case end == first+1:
		spans[first] = added
	case first == len(spans):
		s.sectors[sector] = append(spans, added)
	default:
		s.sectors[sector] = slices.Replace(spans, first, end, added)
	}
}

var untouched = span{math.MaxInt64, -1}

func (s *span) include(r rank) { s.near, s.far = min(s.near, r), max(s.far, r) }

func (s *Set) beyond(radius float64) float64 { return s.law.Beyond(radius * radius) }

// Chance bounds the chance of a shift that lies in a piece, or that the pieces enclose. encloses is asked about
// one shift, in metres, of each stretch between them. It may be nil if they enclose nothing.
func (s *Set) Chance(encloses func(shift r2.Point) bool) float64 {
	total, rest := 0.0, s.beyond(s.reach)
	for i, spans := range s.sectors {
		from := 0.0
		for _, sp := range spans {
			near := sp.near.radius()
			if encloses != nil && from < near && encloses(s.middle(i, from, near)) {
				near = from
			}
			total += s.beyond(near)
			if from = sp.far.radius(); from < s.reach {
				total -= s.beyond(from)
			} else {
				total -= rest
			}
		}
		if encloses != nil && from < s.reach && encloses(s.middle(i, from, s.reach)) {
			total += s.beyond(from) - rest
		}
	}
	return rest + total/float64(len(s.sectors))
}

// middle returns the shift, in metres, that lies on a sector's first edge halfway between two radii.
func (s *Set) middle(sector int, near, far float64) r2.Point {
	at := s.bearing(sector).Mul((near + far) / 2)
	return r2.Point{X: at.X * s.sigma.X, Y: at.Y * s.sigma.Y}
}

func (s *Set) bearing(sector int) r2.Point {
	return bearings[sector*s.stride&(maxSectors-1)]
}

// ChanceBehind bounds the chance of a shift that lies in a piece, or anywhere behind one.
func (s *Set) ChanceBehind() float64 {
	total, rest := 0.0, s.beyond(s.reach)
	for _, spans := range s.sectors {
		if len(spans) > 0 {
			total += s.beyond(spans[0].near.radius()) - rest
		}
	}
	return rest + total/float64(len(s.sectors))
}

package tracking

import (
	"cmp"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// sighting is one measurement of a body.
type sighting struct {
	measurement
	points []r2.Point // a laser's echoes, or the corners of a detection
	width  float64    // of its widest part
	lag    float64    // by how many seconds it is older than the tracker's time

	// These are for a laser's sighting only.
	parts    []*segment
	fresh    bool // much of it is in space that was lately free
	doubtful bool // a part of it is, and so it takes longer to show motion

	taken bool
}

// isTaken reports whether the sighting, or a part of it, is of a body already.
func (s *sighting) isTaken() bool {
	return s.taken || slices.ContainsFunc(s.parts, func(part *segment) bool { return part.taken })
}

func (s *sighting) take() {
	s.taken = true
	for _, part := range s.parts {
		part.taken = true
	}
}

func (s *sighting) moveBy(shift r2.Point) {
	s.at, s.points = s.at.Add(shift), shifted(s.points, shift)
}

func (s *sighting) byLaser() bool { return s.parts != nil }

// isSparse reports whether all of its parts are.
func (s *sighting) isSparse() bool {
	return !slices.ContainsFunc(s.parts, func(part *segment) bool { return !part.isSparse() })
}

// view returns the view that a laser's sighting is from.
func (s *sighting) view() *view { return s.parts[0].view }

// sightingsOf returns pairs of legs as sightings, the closest together first, and then each segment by itself. lag is how
// many seconds old their scan is.
func sightingsOf(segments []*segment, lag float64) (sightings []*sighting) {
	const partners = 3 // of one leg
	type pair struct {
		a, b   int
		stride float64
	}
	var pairs []pair
	for i, a := range segments {
		for k, b := range segments[:i] {
			if stride := plane.Norm(a.centre.Sub(b.centre)); stride <= longestStride && a.isLeg() && b.isLeg() {
				pairs = append(pairs, pair{i, k, stride})
			}
		}
	}
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Compare(a.stride, b.stride) })
	paired := make([]int, len(segments))
	for _, p := range pairs {
		if paired[p.a] < partners && paired[p.b] < partners {
			paired[p.a]++
			paired[p.b]++
			sightings = append(sightings, sightingOf(lag, segments[p.a], segments[p.b]))
		}
	}
	for _, s := range segments {
		sightings = append(sightings, sightingOf(lag, s))
	}
	return sightings
}

// sightingOf returns what one segment or two legs show.
func sightingOf(lag float64, parts ...*segment) *sighting {
	s := &sighting{parts: parts, lag: lag}
	fresh, hidden := 0.0, false
	for _, part := range parts {
		s.at = s.at.Add(part.centre.Mul(1 / float64(len(parts))))
		s.lag -= part.delay / float64(len(parts))
		s.points = append(s.points, part.points...)
		s.width = max(s.width, part.width)
		fresh += part.fresh * float64(len(part.points))
		hidden, s.doubtful = hidden || part.hidden, s.doubtful || part.doubtful
	}
	s.fresh = fresh >= leastChanged*float64(len(s.points))
	s.guessed = laserSigma * laserSigma
	s.known = parts[0].spacing * parts[0].spacing / 16
	switch {
	case len(parts) == 2:
	case parts[0].isLeg(): // the other may be anywhere within a stride
		s.known += 0.15 * 0.15
	case hidden || s.width > widestPerson:
		s.known += 0.1 * 0.1
	}
	return s
}

// laserSigma is how far, in metres, the middle of a walker's legs usually is from the body's.
const laserSigma = 0.04

package tracking

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Sizes in metres.
const (
	thinnestLeg   = 0.055 // of a person
	widestLeg     = 0.24
	longestStride = 0.85 // between two legs
	widestPerson  = 0.8
	// largestThing is the most that one still track spans. A longer thing is several, since a track's footprint is convex.
	largestThing = 1.8
)

// run is neighbouring echoes of one surface, in the order of their beams.
type run []point

// runsOf cuts points, which are in the order of their beams, at the gaps between them.
func runsOf(v *view, points []point) (runs []run) {
	if last := len(points) - 1; last > 0 && v.areNear(points[last], points[0]) { // a thing lies across the scan's seam
		begin := last
		for begin > 0 && v.areNear(points[begin-1], points[begin]) {
			begin--
		}
		points = slices.Concat(points[begin:], points[:begin])
	}
	for len(points) > 0 {
		end := 1
		for end < len(points) && (v.areNear(points[end-1], points[end]) || goesStraightOn(points, end)) {
			end++
		}
		runs, points = append(runs, points[:end:end]), points[end:]
	}
	return runs
}

func (v *view) areNear(a, b point) bool {
	return plane.Norm(b.at.Sub(a.at)) <= 0.08+1.5*v.spacing(b.distance)
}

// goesStraightOn reports whether the step to a point is one of three like steps. A face that is seen at a slant has
// its echoes far apart.
func goesStraightOn(points []point, to int) bool {
	const longest, noise = 0.5, 0.04 // metres
	step := points[to].at.Sub(points[to-1].at)
	if plane.Norm(step) > longest || points[to].beam != points[to-1].beam+1 {
		return false
	}
	isLike := func(i int) bool {
		return i > 0 && i < len(points) && points[i].beam == points[i-1].beam+1 &&
			plane.Norm(points[i].at.Sub(points[i-1].at).Sub(step)) <= noise+0.3*plane.Norm(step)
	}
	return isLike(to-1) && (isLike(to-2) || isLike(to+1)) || isLike(to+1) && isLike(to+2)
}

func (r run) last() point { return r[len(r)-1] }

// isMostly reports whether most of the run's places pass a test.
func (r run) isMostly(test func(r2.Point) bool) bool {
	if !test(r[0].at) && (len(r) == 1 || !test(r[len(r)/2].at)) { // as for nearly all runs
		return false
	}
	return shareOf(r, func(p point) bool { return test(p.at) }) >= 0.5
}

func (r run) places() []r2.Point {
	places := make([]r2.Point, len(r))
	for i, p := range r {
		places[i] = p.at
	}
	return places
}

// isStray reports whether a run is no thing of its own: a sliver of a wall, or one point in mid air. A beam that falls half
// on an edge gives that, between the edge and what is behind it.
func (r run) isStray(v *view) bool {
	if !slices.ContainsFunc(r, func(p point) bool { return p.aloof }) {
		return true
	}
	const fine = 0.04 // metres between beams; a coarser scan shows a leg as one point
	before, first := v.reach(r[0].beam - 1)
	after, second := v.reach(r[0].beam + 1)
	return len(r) == 1 && v.spacing(r[0].distance) < fine && first == echo && second == echo && (before-r[0].distance)*(after-r[0].distance) < 0
}

// segment is a run that is short enough for one track.
type segment struct {
	view   *view
	points []r2.Point
	centre r2.Point // of the thing that they lie on, which is behind them
	width  float64
	// spacing is how far apart its beams are, and delay how many seconds after the scan's stamp they were.
	spacing, delay float64
	pane           pane
	fresh          float64 // the share of the points whose places were lately seen to be free
	hidden         bool    // something nearer may hide a part of it
	doubtful       bool    // it adjoins a fixture, or may have been there unnoticed
	glints         bool    // it may be of glass
	taken          bool
}

func (s *segment) isLeg() bool { return s.width <= widestLeg }

// isThin reports whether the segment is too narrow for a person's leg.
func (s *segment) isThin() bool { return s.width < thinnestLeg && !s.hidden }

// isSparse reports whether the segment is one echo, or two that lie one behind the other. The next scan may miss such
// a thing, though it is still there.
func (s *segment) isSparse() bool {
	return len(s.points) == 1 || len(s.points) == 2 && s.width > 2.5*s.spacing
}

// leastWidth returns how wide the thing is at least.
func (s *segment) leastWidth() float64 {
	const thinnest = 0.02 // metres
	return max(s.width-s.spacing, thinnest)
}

// segmentsOf cuts points, which are in the order of their beams, into segments.
func segmentsOf(v *view, points []point) (segments []*segment) {
	for _, r := range runsOf(v, points) {
		for len(r) > 0 {
			end := 1
			for end < len(r) && plane.Norm(r[end].at.Sub(r[0].at)) < largestThing {
				end++
			}
			if !r[:end].isStray(v) {
				segments = append(segments, newSegment(v, r[:end]))
			}
			r = r[end:]
		}
	}
	return segments
}

func newSegment(v *view, r run) *segment {
	first, last := r[0], r.last()
	s := &segment{view: v, points: r.places(), spacing: v.spacing(first.distance), delay: v.delayOf(r[len(r)/2].beam)}
	s.width = plane.Norm(last.at.Sub(first.at)) + s.spacing
	// The points of a round thing lie π/4 of its radius in front of its centre. Those of a flat one bulge less.
	behind := math.Pi / 8 * s.width
	if !s.isLeg() {
		behind = min(behind, 0.04+3*max(r.bulge(), 0))
	}
	middle := plane.Centroid(s.points)
	s.centre = middle.Add(middle.Sub(v.laser()).Normalize().Mul(behind))
	s.hidden = v.mayHide(first, -1) || v.mayHide(last, 1)
	s.glints = first.glints
	return s
}

// bulge returns by how much the run's points are nearer than its ends, on average.
func (r run) bulge() float64 {
	depth := 0.0
	for _, p := range r {
		depth += p.distance / float64(len(r))
	}
	return (r[0].distance+r.last().distance)/2 - depth
}

// mayHide reports whether a thing may go on unseen, on one side of the point at its end.
func (v *view) mayHide(end point, side int) bool {
	const nearer = 0.05 // metres
	reach, _ := v.reach(end.beam + side)
	return reach < end.distance-nearer
}

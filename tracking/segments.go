package tracking

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Sizes in metres.
const (
	widestLeg     = 0.24
	longestStride = 0.85 // between two legs
	widestPerson  = 0.8
	// largestThing is the most that one track spans. A longer thing is several, since a track's footprint is convex.
	largestThing = 1.8
)

// segment is a run of neighbouring returns.
type segment struct {
	points []r2.Point
	centre r2.Point // of the thing that they lie on, which is behind them
	width  float64
	fresh  int  // how many of the points are
	hidden bool // something nearer may hide a part of it
	taken  bool
}

func (s *segment) isLeg() bool { return s.width <= widestLeg }

// segmentsOf cuts points, which are in the order of their beams, into segments. It leaves out specks, and slivers of walls.
func segmentsOf(v *view, points []point) (segments []*segment) {
	joined := func(a, b point) bool { return plane.Norm(b.at.Sub(a.at)) <= 0.08+1.5*v.spacing(b.distance) }
	if last := len(points) - 1; last > 0 && joined(points[last], points[0]) { // a thing lies across the scan's seam
		begin := last
		for begin > 0 && joined(points[begin-1], points[begin]) {
			begin--
		}
		points = slices.Concat(points[begin:], points[:begin])
	}
	for len(points) > 0 {
		end := 1
		for end < len(points) && joined(points[end-1], points[end]) && plane.Norm(points[end].at.Sub(points[0].at)) < largestThing {
			end++
		}
		run := points[:end]
		points = points[end:]
		// A beam that falls half on an edge gives a lone point in mid air. Only a coarse scan shows a real thing as one.
		isSpeck := len(run) == 1 && v.spacing(run[0].distance) < 0.04
		if !isSpeck && slices.ContainsFunc(run, func(p point) bool { return p.aloof }) {
			segments = append(segments, newSegment(v, run))
		}
	}
	return segments
}

func newSegment(v *view, run []point) *segment {
	first, last := run[0], run[len(run)-1]
	s := &segment{width: plane.Norm(last.at.Sub(first.at)) + v.spacing(first.distance)}
	depth := 0.0
	for _, p := range run {
		s.points = append(s.points, p.at)
		depth += p.distance / float64(len(run))
		if p.fresh {
			s.fresh++
		}
	}
	// The points of a round thing lie π/4 of its radius in front of its centre. Those of a flat one bulge less.
	behind := math.Pi / 8 * s.width
	if !s.isLeg() {
		bulge := (first.distance+last.distance)/2 - depth
		behind = min(behind, 0.04+3*max(bulge, 0))
	}
	middle := mean(s.points)
	s.centre = middle.Add(middle.Sub(v.laser).Normalize().Mul(behind))
	const nearer = 0.05 // metres
	s.hidden = v.freeAlong(first.beam-1) < first.distance-nearer || v.freeAlong(last.beam+1) < last.distance-nearer
	return s
}

func mean(points []r2.Point) r2.Point {
	var sum r2.Point
	for _, p := range points {
		sum = sum.Add(p.Sub(points[0]))
	}
	return points[0].Add(sum.Mul(1 / float64(len(points))))
}

// sightingsOf returns each pair of legs as a sighting, the closest together first, and each segment by itself.
func sightingsOf(v *view, segments []*segment) (pairs, singles []*sighting) {
	for i, a := range segments {
		singles = append(singles, sightingOf(v, a))
		for _, b := range segments[:i] {
			if a.isLeg() && b.isLeg() && plane.Norm(a.centre.Sub(b.centre)) <= longestStride {
				pairs = append(pairs, sightingOf(v, a, b))
			}
		}
	}
	stride := func(s *sighting) float64 { return plane.Norm(s.parts[0].centre.Sub(s.parts[1].centre)) }
	slices.SortStableFunc(pairs, func(a, b *sighting) int { return cmp.Compare(stride(a), stride(b)) })
	return pairs, singles
}

// sightingOf returns what one segment or two legs show.
func sightingOf(v *view, parts ...*segment) *sighting {
	s := &sighting{parts: parts}
	fresh, hidden := 0, false
	for _, part := range parts {
		s.at = s.at.Add(part.centre.Mul(1 / float64(len(parts))))
		s.points = append(s.points, part.points...)
		s.width = max(s.width, part.width)
		fresh += part.fresh
		hidden = hidden || part.hidden
	}
	s.fresh = float64(fresh) >= leastChanged*float64(len(s.points))
	spacing := v.spacing(plane.Norm(s.at.Sub(v.laser)))
	s.guessed = laserSigma * laserSigma
	s.known = spacing * spacing / 16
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

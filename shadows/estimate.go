package shadows

import (
	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
)

// Estimate returns about the risk of a path that is nearest to the obstacle during a short motion. It is quick, and is no bound: it
// guides a search, and [Forecast.Risk] prices what that finds. It goes on rising into a footprint, so that a robot which cannot keep clear
// still makes for the edge.
func (v *Interval) Estimate(from, to Pose) float64 {
	switch {
	case v.gone:
		return 0
	case v.spreading == nil:
		return rung.Risk(v.field.risks, v.Level(from, to, 0))
	}
	gap, width := v.gap(from, to), v.width()
	if gap <= 0 {
		gap = -v.depth(from, to) * width / 2
	}
	return v.estimateAt(gap, width)
}

// Extent returns a circle outside which the robot's origin has an Estimate of less than some risk. Its radius is negative if it has that
// everywhere. From a risk of 1 on, it is the circle in which the robot may touch the obstacle as it is expected.
func (v *Interval) Extent(risk float64) (centre r2.Point, radius float64) {
	s, travel := v.spreading, plane.Norm(v.shifts[1].Sub(v.shifts[0]))
	centre = plane.Lerp(v.shifts[0], v.shifts[1], 0.5)
	switch {
	case v.gone || len(v.field.risks) == 0:
		return centre, -1
	case s == nil:
		return centre.Add(v.field.bounds.Center()), v.field.bounds.Size().Norm()/2 + v.shape.Reach + v.radius + travel/2
	}
	gap, width := 0.0, v.width()
	for gap < maxDeviations && risk < 1 && v.estimateAt(gap, width) >= risk {
		gap += 0.5
	}
	return centre.Add(s.centre), s.outerRadius + v.shape.Reach + travel/2 + gap/min(v.scales[0], v.scales[1])
}

// estimateAt returns the risk of passing at a gap, which is negative within the footprint. It and the width are in standard deviations.
func (v *Interval) estimateAt(gap, width float64) float64 {
	g, law := v.field.elliptical, v.field.model.law()
	switch {
	case gap > maxDeviations:
		return 0
	case v.field.model.Tight: // the errors that collide with a long straight path form a strip
		return law.Across(gap) - law.Across(gap+width)
	case gap > 0:
		const slope = 1e-3 // so that a search can tell two places of one level apart
		return (1-slope)*rung.Risk(v.field.risks, g.levelAt(gap*gap)) + slope*law.Beyond(gap*gap)
	}
	outer := v.field.risks[len(v.field.risks)-2]
	return outer + (1-outer)*(0.4-gap/width)
}

// width returns about that of the footprint and the robot together, in standard deviations.
func (v *Interval) width() float64 {
	if s := v.spreading; s.round {
		return max(2*(s.radius+v.shape.HalfWidth())*v.scales[1], leastEstimatedWidth)
	}
	return max(v.spreading.width(v.ages[1], v.shape.HalfWidth()), leastEstimatedWidth)
}

// gap returns about the Mahalanobis distance of a motion from the footprint.
func (v *Interval) gap(from, to Pose) float64 {
	s := v.spreading
	if !s.round || v.shape == rigid.Dot {
		return v.distance(from, to, maxDeviations)
	}
	// As the body sees it, the obstacle moves about straight. It is nearest at about the time that it is nearest to the origin.
	a, b := v.fromCentre(from, to)
	share := plane.ShareNearest(r2.Point{}, a, b)
	seen := plane.Unturn(plane.Lerp(a, b, share).Mul(-1), plane.Heading(from.Yaw+share*rigid.Wrap(to.Yaw-from.Yaw)))
	distance := plane.Norm(seen.Sub(v.shape.Box.ClampPoint(seen)))
	if len(v.shape.Outline) != 4 || distance < s.radius { // further off, a quadrilateral is about its box
		distance = v.shape.Distance(seen)
	}
	return (distance - s.radius) * (v.scales[0] + share*(v.scales[1]-v.scales[0]))
}

package shadows

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// A polygon that turns among moving obstacles is cut into strokes. In each, a convex part keeps the yaw that it has
// halfway, moves straight, and is grown by as far as that puts it from its true place. A stroke is then a passage like a disc's.

// The most that a stroke is grown by turning, in standard deviations of the obstacle.
const (
	searchGrowth = 0.15
	tightGrowth  = 0.05
	shadowGrowth = 0.02
)

// appendPassages appends the passages of a motion. It leaves out those that stay beyond a Mahalanobis distance.
func (v *Interval) appendPassages(passages []passage, a, b Pose, growth, beyond float64) []passage {
	s := v.spreading
	relative := func(at r2.Point, share float64) r2.Point {
		return at.Sub(plane.Lerp(v.shifts[0], v.shifts[1], share)).Sub(s.centre)
	}
	if v.shape == rigid.Dot {
		return append(passages, passage{ends: [2]r2.Point{relative(a.Point, 0), relative(b.Point, 1)}, ages: v.ages})
	}
	whole := rigid.Between(a, b)
	chordError := min(whole.Bulge(0), rigid.ChordError)
	var cut func(arc rigid.Arc, from, to float64)
	cut = func(arc rigid.Arc, from, to float64) {
		ages := [2]float64{v.ages[0] + from*(v.ages[1]-v.ages[0]), v.ages[0] + to*(v.ages[1]-v.ages[0])}
		ends := [2]r2.Point{relative(arc.From.Point, from), relative(arc.To.Point, to)}
		sigmas := [2]float64{s.greatestDeviation(ages[0]), s.greatestDeviation(ages[1])}
		bulge := arc.Bulge(0) + chordError
		if toTwoDiscs(ends[0], ends[1], s.outerRadius+v.shape.Reach+bulge, [2]float64{1 / sigmas[0], 1 / sigmas[1]}) > beyond {
			return
		}
		pad := v.shape.Reach*math.Abs(arc.Turn)/2 + bulge
		if pad > max(growth*sigmas[0], 4*rigid.ChordError) {
			cut(arc.Part(0, 0.5), from, (from+to)/2)
			cut(arc.Part(0.5, 1), (from+to)/2, to)
			return
		}
		for _, part := range v.shape.Parts {
			passages = append(passages, strokeOf(part, arc.From.Yaw+arc.Turn/2, passage{ends: ends, ages: ages, pad: pad}))
		}
	}
	cut(whole, 0, 1)
	return passages
}

// strokeOf turns the passage of the robot's origin into that of a part at a yaw.
func strokeOf(part []r2.Point, yaw float64, p passage) passage {
	heading, centre := plane.Heading(yaw), plane.Centroid(part)
	p.body = make([]r2.Point, len(part))
	for i, corner := range part {
		p.body[i] = plane.Turn(corner.Sub(centre), heading)
		p.reach = max(p.reach, plane.Norm(p.body[i])+p.pad)
	}
	for i := range p.ends {
		p.ends[i] = p.ends[i].Add(plane.Turn(centre, heading))
	}
	return p
}

// polygonDistance bounds from below the Mahalanobis distance of a polygon's motion. It is +Inf if that is beyond a bound.
func (v *Interval) polygonDistance(a, b Pose, beyond float64) float64 {
	least := math.Inf(1)
	for _, p := range v.appendPassages(nil, a, b, searchGrowth, beyond) {
		least = min(least, v.spreading.nearest(p, 0.02))
	}
	return least
}

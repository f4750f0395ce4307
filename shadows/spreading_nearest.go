package shadows

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// The functions here bound from below the least whitened error that collides during a passage. Across any line, the
// gap changes evenly and the standard deviation is convex in time. So their ratio is least at an end of the passage.
// Each line gives a bound, and the work is only in finding a good one.

// toTwoDiscs gives that bound by the best line, for a round body and a round error. The disc moves from a to b, and
// scales are one over the standard deviation at each end. It is the distance to the hull of two scaled discs.
func toTwoDiscs(a, b r2.Point, radius float64, scales [2]float64) float64 {
	a, b = a.Mul(scales[0]), b.Mul(scales[1])
	first, second := radius*scales[0], radius*scales[1]
	side, grows := b.Sub(a), second-first
	// A vector's direction gives the best line if it makes a greater angle with the side than the discs' tangent does.
	// Signed squares spare the roots.
	along, square := a.Dot(side), func(x float64) float64 { return x * math.Abs(x) }
	length2, grows2 := side.Dot(side), square(grows)
	var distance float64
	switch {
	case square(along) >= grows2*a.Dot(a) || length2 <= -grows2:
		distance = plane.Norm(a) - first
	case square(along+length2) <= grows2*b.Dot(b) || length2 <= grows2:
		distance = plane.Norm(b) - second
	default:
		distance = (grows*along+math.Sqrt(length2-grows*grows)*math.Abs(side.Cross(a)))/length2 - first
	}
	if distance < 0 {
		return 0
	}
	return distance
}

// across gives the bound by the line that is normal to n.
func (s *spreading) across(p passage, n r2.Point) float64 {
	body := s.furthest(&p, n.Mul(-1)).Dot(n)
	first := (p.ends[0].Dot(n) + body) / s.deviation(n, p.ages[0])
	second := (p.ends[1].Dot(n) + body) / s.deviation(n, p.ages[1])
	return max(0, min(first, second))
}

// nearest gives the bound by a line that is within a share of the best. It finds that by the method of Gilbert, Johnson
// and Keerthi, as if the error kept its shape and only grew.
func (s *spreading) nearest(p passage, tolerance float64) float64 {
	w := s.whitening(p.ages[1])
	before, after := s.stretch(p.ages[0]), s.stretch(p.ages[1])
	scale := math.Sqrt(after.X / before.X * after.Y / before.Y) // of the first end against the second
	first, second := w.apply(p.ends[0]).Mul(scale), w.apply(p.ends[1])

	origin := r2.Point{}
	a, b := first, second // the ends of a segment that lies among the colliding errors
	closest := plane.Lerp(a, b, plane.ShareNearest(origin, a, b))
	for range 32 {
		distance2 := closest.Dot(closest)
		if distance2 == 0 {
			return 0
		}
		body := w.apply(s.furthest(&p, w.normal(closest).Mul(-1)))
		next := second.Add(body)
		if other := first.Add(body.Mul(scale)); other.Dot(closest) < next.Dot(closest) {
			next = other
		}
		if next.Dot(closest) >= (1-tolerance)*distance2 {
			break
		}
		if plane.ToSegment2(origin, b, next) < plane.ToSegment2(origin, a, next) {
			a = b
		}
		b = next
		closer := plane.Lerp(a, b, plane.ShareNearest(origin, a, b))
		if closer.Dot(closer) >= distance2 {
			break
		}
		closest = closer
	}
	return s.across(p, w.normal(closest))
}

// atLeast gives the bound as closely as one line can.
func (s *spreading) atLeast(p passage) float64 {
	scales := [2]float64{1 / s.greatestDeviation(p.ages[0]), 1 / s.greatestDeviation(p.ages[1])}
	least := toTwoDiscs(p.ends[0], p.ends[1], s.outerRadius+p.reach, scales)
	if s.round && p.body == nil {
		return least
	}
	return max(least, s.nearest(p, 1e-4))
}

// maxHalvings is how often a passage is cut in two, at most. The bounds hold wherever the cutting stops.
const maxHalvings = 10

// nearestOf gives the bound for all of some passages, and the age at which it is reached. It halves a passage until
// the error grows evenly during each part.
func (s *spreading) nearestOf(passages []passage) (least, age float64) {
	least = math.Inf(1)
	var refine func(p passage, known float64, halvings int)
	refine = func(p passage, known float64, halvings int) {
		distance := max(known, s.atLeast(p))
		if distance >= least {
			return
		}
		if sag, shear := s.unevenness(p); halvings == maxHalvings || sag < 0.002 && shear < 0.01 {
			least, age = distance, p.ages[1]
			return
		}
		for _, half := range p.halves() {
			refine(half, distance, halvings+1)
		}
	}
	for _, p := range passages {
		refine(p, 0, 0)
	}
	return least, age
}

// unevenness says how far the error is from growing evenly during a passage. Along each axis, a straight line between
// the standard deviations at the ends is at most 1 + sag times the true one. shear is the logarithm of how much more
// one axis grows than the other.
func (s *spreading) unevenness(p passage) (sag, shear float64) {
	duration := p.ages[1] - p.ages[0]
	for _, growth := range s.growth {
		variance := 1 + growth*p.ages[0]*p.ages[0]
		sag = max(sag, duration*duration*growth/(8*variance*variance))
	}
	if s.growth[0] == s.growth[1] {
		return sag, 0
	}
	before, after := s.stretch(p.ages[0]), s.stretch(p.ages[1])
	return sag, math.Abs(math.Log(after.X / before.X * before.Y / after.Y))
}

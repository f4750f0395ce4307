package taut

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Ease looks for a short path within a risk limit, near one that is over it. It returns nil if it finds none.
// It gives up early if there is little hope of one that is shorter than toBeat.
//
// A taut path stays at its deepest level all round an obstacle, even if only a gap or its goal makes it go that
// deep. A tight bound charges for that. So Ease moves stretches of waypoints sideways, wherever that lessens the
// length plus a penalty on the risk. It raises the penalty until the path is within the limit.
func Ease(ctx context.Context, w *World, path []r2.Point, limit, toBeat float64, riskOf func([]r2.Point) float64) []r2.Point {
	const sweeps, firstStep = 12, 0.2 // metres
	e := easing{band: newBand(w, path), limit: limit, riskOf: riskOf, risk: riskOf(path), penalty: 0.05, bestCost: math.Inf(1)}
	bumps := e.bumps(firstStep)
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
		for i := 0; i < len(bumps) && !w.Stopped(); i++ {
			e.try(&bumps[i])
		}
		bumps = slices.DeleteFunc(bumps, func(b bump) bool { return math.Abs(b.step) < 2*precision })
		tooRisky, tooLong := e.best == nil && e.risk > 1.3*limit, e.risk > limit && e.length() > toBeat
		if sweep >= sweeps/2 && tooRisky || sweep >= sweeps/4 && tooLong {
			break
		}
		excess := e.risk / (0.98 * limit)
		e.penalty *= min(max(excess*excess*excess, 0.5), 4)
	}
	return e.best
}

type easing struct {
	*band
	limit, risk float64
	riskOf      func([]r2.Point) float64
	penalty     float64 // in metres, for a risk at the limit
	best        []r2.Point
	bestCost    float64
}

// bump moves the waypoints within a width of a middle one. Its step has a sign.
type bump struct {
	middle, width int
	step          float64
	towards       int // 0 moves them sideways; -1 and 1 slide the middle one along a side
}

// bumps returns wide and narrow ones, where the path takes a share of the limit. A path of few waypoints
// also gets slides, which let it line up for a gap.
func (e *easing) bumps(step float64) []bump {
	const most = 24
	var all, slides []bump
	for width := 8; width > 0; width /= 2 {
		for middle := width; middle+1 < len(e.points); middle += width {
			if !e.takes(e.limit/30, e.points[middle].Point) {
				continue
			}
			all = append(all, bump{middle, width, step, 0})
			if width == 1 {
				slides = append(slides, bump{middle, 1, step, -1}, bump{middle, 1, step, 1})
			}
		}
	}
	all = append(all, slides...)
	return all[:min(len(all), most)]
}

// shift returns how far a bump moves a waypoint.
func (b bump) shift(points []point, i int) r2.Point {
	if b.towards != 0 {
		return points[i+b.towards].Sub(points[i].Point).Normalize().Mul(b.step)
	}
	share := 1 - math.Abs(float64(i-b.middle))/float64(b.width)
	return leftOf(points, i).Mul(share * b.step)
}

// leftOf returns the direction to the left of a path, at an inner waypoint.
func leftOf(points []point, i int) r2.Point {
	side := func(towards int) r2.Point { return points[i+towards].Sub(points[i].Point).Normalize() }
	return side(1).Sub(side(-1)).Ortho().Normalize()
}

// takes reports whether the level of some obstacle at a place has a risk above the least.
func (e *easing) takes(least float64, at r2.Point) bool {
	e.focus(0, point{Point: at})
	return slices.ContainsFunc(e.near, func(i int32) bool {
		level := e.Level(int(i), at, at, 0)
		return level > 0 && e.Obstacles[i].Risks[level-1] > least
	})
}

// try takes a bump's step to either side. The step grows if one is a gain, and shrinks otherwise.
func (e *easing) try(b *bump) {
	for range 2 {
		if e.move(*b) {
			b.step *= 1.5
			return
		}
		b.step = -b.step
	}
	b.step /= 2.5
}

func (e *easing) move(b bump) bool {
	first, last := max(b.middle-b.width, 0), min(b.middle+b.width, len(e.points)-1)
	before, tried := e.points, slices.Clone(e.points)
	tried[first].measured = false
	for i := first + 1; i < last; i++ {
		tried[i] = point{Point: before[i].Add(b.shift(before, i))}
		if !e.Contains(tried[i].Point) || !e.Admits(tried[i].Point) {
			return false
		}
	}
	for i := first; i < last; i++ {
		if !e.Connects(tried[i].Point, tried[i+1].Point) {
			return false
		}
	}
	added := e.costOf(tried[first:last+1]) - e.costOf(before[first:last+1])
	if added >= e.charge(e.risk) {
		return false
	}
	path := waypointsOf(tried)
	risk := e.riskOf(path)
	if risk <= e.limit {
		if cost := e.costOf(tried); cost < e.bestCost {
			e.best, e.bestCost = path, cost
		}
	}
	if added+e.charge(risk) >= e.charge(e.risk) {
		return false
	}
	e.points, e.risk = tried, risk
	return true
}

func (e *easing) charge(risk float64) float64 { return e.penalty * (risk / e.limit) * (risk / e.limit) }

// costOf returns the length of a stretch, and more for the clearance that it lacks.
func (e *easing) costOf(stretch []point) float64 {
	const perSquareMetre = 10 // more than cutting a wall's corner saves
	return plane.Length(waypointsOf(stretch)) + perSquareMetre*e.deficitAlong(stretch...)
}

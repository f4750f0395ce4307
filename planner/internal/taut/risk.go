package taut

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/search"
)

// focus picks the obstacles that a move could touch, if it stays within a margin of a box round some points.
func (b *band) focus(margin float64, points ...point) {
	box := plane.Square(points[0].Point, 0)
	for _, p := range points[1:] {
		box = box.AddPoint(p.Point)
	}
	b.near = b.Extents.Overlapping(box.ExpandedByMargin(margin), b.near)
}

// withinRisk reports whether a motion keeps to the allowed levels.
func (b *band) withinRisk(from, to r2.Point) bool {
	for k, i := range b.near {
		if b.Level(int(i), from, to, b.allowed[i]) > b.allowed[i] {
			b.blocker = int(i)
			b.near[0], b.near[k] = i, b.near[0] // it is the likeliest to refuse the next try too
			return false
		}
	}
	return true
}

// allowWhatIsTaken allows the levels that the path takes now, and no more.
func (b *band) allowWhatIsTaken() {
	clear(b.allowed)
	for k := range len(b.points) - 1 {
		b.focus(0, b.points[k:k+2]...)
		for _, i := range b.near {
			b.allowed[i] = b.Level(int(i), b.points[k].Point, b.points[k+1].Point, b.allowed[i])
		}
	}
}

// press records that the obstacle which stopped the last move, if one did, holds the path back.
func (b *band) press(force float64) {
	if b.blocker >= 0 {
		b.pressure[b.blocker] = max(b.pressure[b.blocker], force)
	}
}

// Worth returns the deepest level of each obstacle that is worth its risk to a path. wanted holds the metres by which the
// path would move towards each, to gain its clearance.
type Worth func(path []r2.Point, wanted []float64) []int

// Deepen is Pull for a taut path within a risk limit. It uses the risk that is left under the limit, first
// for clearance and then for length. With a worth, which may be nil, it uses only so much and gives back the rest.
func Deepen(w *World, path []r2.Point, maxRisk float64, worth Worth) []r2.Point {
	const rounds, lightTouch = 5, 0.01
	b := newBand(w, path)
	b.clearWalls()
	b.tighten()
	if deepest := worth.of(b); deepest != nil && b.backOff(deepest) {
		b.tighten()
		b.allowWhatIsTaken()
	}
	// An obstacle that the path does not press on yet may be the next in its way.
	for i, level := range b.allowed {
		if level > 0 {
			b.pressure[i] = max(b.pressure[i], lightTouch)
		}
	}
	for round := 0; round < rounds && ShareOut(b.Obstacles, b.allowed, worth.of(b), b.pressure, maxRisk); round++ {
		clear(b.pressure)
		clear(b.wanted)
		for i := range b.points {
			b.points[i].settled = false
		}
		b.clearWalls()
		b.tighten()
		b.allowWhatIsTaken()
	}
	return waypointsOf(b.points)
}

func (w Worth) of(b *band) []int {
	if w == nil {
		return nil
	}
	return w(waypointsOf(b.points), b.wanted)
}

// ShareOut allows deeper levels for as long as the total stays within the limit, and reports whether it
// allowed any. Each obstacle's risk grows in proportion to the pressure on it, which is where a Gaussian's
// next level gains the most length for its risk. worth holds the deepest level to allow of each, or is nil.
func ShareOut(obstacles []Obstacle, allowed, worth []int, pressure []float64, maxRisk float64) (deepened bool) {
	risks := make([]float64, len(obstacles))
	var wanting []int
	for i, level := range allowed {
		risks[i] = rung.Risk(obstacles[i].Risks, level)
		if pressure[i] > 0 {
			wanting = append(wanting, i)
		}
	}
	for {
		best, bestRisk, least := -1, 0.0, math.Inf(1)
		total := search.TotalRisk(risks)
		for _, i := range wanting {
			if allowed[i] == len(obstacles[i].Risks) || worth != nil && allowed[i] >= worth[i] || pressure[i] == 0 {
				continue
			}
			next := obstacles[i].Risks[allowed[i]]
			fits := next < 1 && 1-(1-total)*(1-next)/(1-risks[i]) <= maxRisk*(1+1e-9)
			if fits && next/pressure[i] < least {
				best, bestRisk, least = i, next, next/pressure[i]
			}
		}
		if best < 0 {
			return deepened
		}
		// The total is summed again as the planner will sum it, so that rounding cannot pass the limit.
		before := risks[best]
		risks[best] = bestRisk
		if search.TotalRisk(risks) > maxRisk {
			risks[best] = before
			pressure[best] = 0
			continue
		}
		allowed[best]++
		deepened = true
	}
}

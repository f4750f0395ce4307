package taut

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// backOff moves the path out of each obstacle that it is deeper in than is worth it, as far as there is room. It reports whether it moved it.
func (b *band) backOff(worth []int) (moved bool) {
	for i, level := range worth {
		// It tries that level, and then bisects. low is the least that may still be reached.
		for low := level; low < b.allowed[i]; level = (low + b.allowed[i]) / 2 {
			reached := b.allowed[i]
			if b.allowed[i] = level; b.leave(i) {
				moved = true
			} else {
				low, b.allowed[i] = level+1, reached
			}
		}
	}
	return moved
}

// leave moves each stretch that is deeper in an obstacle than is allowed. It reports false, and changes nothing, unless all can move.
func (b *band) leave(obstacle int) bool {
	before := b.points
	for first := 0; first+1 < len(b.points); first++ {
		last := first
		for last+1 < len(b.points) && b.isTooDeep(obstacle, b.points[last:last+2]) {
			last++
		}
		if last == first {
			continue
		}
		stretch := b.bulgedOutOf(obstacle, b.points[first:last+1])
		if stretch == nil {
			b.points = before
			return false
		}
		b.points = slices.Concat(b.points[:first], stretch, b.points[last+1:])
	}
	return true
}

func (b *band) isTooDeep(obstacle int, stretch []point) bool {
	for k, to := range stretch[1:] {
		if b.Level(obstacle, stretch[k].Point, to.Point, b.allowed[obstacle]) > b.allowed[obstacle] {
			return true
		}
	}
	return false
}

// bulgedOutOf returns a stretch whose inner waypoints have moved aside, just far enough for an obstacle. It returns nil if
// something else is in the way there.
func (b *band) bulgedOutOf(obstacle int, stretch []point) []point {
	const firstStep, furthest, halvings = 0.04, 3, 4 // metres
	deficit := b.deficitAlong(stretch...)
	if len(stretch) == 2 {
		stretch = []point{stretch[0], {Point: plane.Lerp(stretch[0].Point, stretch[1].Point, 0.5)}, stretch[1]}
	}
	shift := firstStep
	for b.isTooDeep(obstacle, bulged(stretch, shift)) {
		if shift = -shift; shift > 0 { // both sides have been tried
			shift *= 2
		}
		if shift > furthest {
			return nil
		}
	}
	for i, less := 0, shift/2; i < halvings; i, less = i+1, less/2 {
		if !b.isTooDeep(obstacle, bulged(stretch, shift-less)) {
			shift -= less
		}
	}
	moved := bulged(stretch, shift)
	b.focus(0, moved...)
	for k, to := range moved[1:] {
		isPlace := k+2 == len(moved) || b.Contains(to.Point) && b.Admits(to.Point)
		if !isPlace || !b.allows(moved[k].Point, to.Point, deficit) {
			return nil
		}
	}
	return moved
}

// bulged returns a stretch whose inner waypoints have moved to their left.
func bulged(stretch []point, shift float64) []point {
	moved := make([]point, len(stretch))
	for k, p := range stretch {
		if moved[k].Point = p.Point; k > 0 && k+1 < len(stretch) {
			moved[k].Point = p.Add(leftOf(stretch, k).Mul(shift))
		}
	}
	return moved
}

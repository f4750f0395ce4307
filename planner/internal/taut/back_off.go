package taut

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// backOff moves the path out of each obstacle that it is deeper in than is worth it, if there is room. It reports whether it moved it.
func (b *band) backOff(worth []int) (moved bool) {
	for i, level := range worth {
		if before := b.allowed[i]; before > level {
			if b.allowed[i] = level; b.leave(i) {
				moved = true
			} else {
				b.allowed[i] = before
			}
		}
	}
	return moved
}

// leave moves each stretch that is deeper in an obstacle than is allowed. It reports false, and changes nothing, unless all can move.
func (b *band) leave(obstacle int) bool {
	before := b.points
	tooDeep := func(k int) bool {
		return b.Level(obstacle, b.points[k].Point, b.points[k+1].Point) > b.allowed[obstacle]
	}
	for first := 0; first+1 < len(b.points); first++ {
		last := first
		for last+1 < len(b.points) && tooDeep(last) {
			last++
		}
		if last == first {
			continue
		}
		stretch := b.bulged(b.points[first : last+1])
		if stretch == nil {
			b.points = before
			return false
		}
		b.points = slices.Concat(b.points[:first], stretch, b.points[last+1:])
	}
	return true
}

// bulged returns a stretch whose inner waypoints have moved to one side, by about the least that is allowed. It returns nil if no move is.
func (b *band) bulged(stretch []point) []point {
	const firstStep, growth, furthest = 0.02, 1.5, 2 // metres
	deficit := b.deficitAlong(stretch...)
	if len(stretch) == 2 {
		stretch = []point{stretch[0], {Point: plane.Lerp(stretch[0].Point, stretch[1].Point, 0.5)}, stretch[1]}
	}
	tried := make([]point, len(stretch))
	allowsShift := func(step float64) bool {
		b.focus(max(step, -step), stretch...)
		tried[0] = point{Point: stretch[0].Point}
		for k := 1; k < len(stretch); k++ {
			if tried[k] = (point{Point: stretch[k].Point}); k+1 < len(stretch) {
				tried[k].Point = tried[k].Add(leftOf(stretch, k).Mul(step))
			}
			isPlace := k+1 == len(stretch) || b.Contains(tried[k].Point) && b.Admits(tried[k].Point)
			if !isPlace || !b.allows(tried[k-1].Point, tried[k].Point, deficit) {
				return false
			}
		}
		return true
	}
	for step := firstStep; step < furthest; step *= growth {
		if allowsShift(step) || allowsShift(-step) {
			return tried
		}
	}
	return nil
}

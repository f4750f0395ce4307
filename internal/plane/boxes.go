package plane

import (
	"slices"

	"github.com/golang/geo/r2"
)

// Boxes finds the boxes that overlap another. It is built in linear time, and is immutable.
type Boxes struct {
	All []r2.Rect

	// The boxes of a usual size are found by their centres. The others, and all of a short list, are tried in turn.
	centres  *Index
	usual    []int32
	halfSize r2.Point // of the largest of those
	others   []int32
}

// NewBoxes indexes the boxes, which may be empty. A box's id is its place among them.
func NewBoxes(all []r2.Rect) *Boxes {
	const few, unusual = 48, 3
	b, meanSize := &Boxes{All: all}, 0.0
	for _, box := range all {
		if !box.IsEmpty() {
			meanSize += (box.X.Length() + box.Y.Length()) / float64(len(all))
		}
	}
	var centres []r2.Point
	for i, box := range all {
		switch half := box.Size().Mul(0.5); {
		case box.IsEmpty():
		case len(all) <= few || 2*(half.X+half.Y) > unusual*meanSize:
			b.others = append(b.others, int32(i))
		default:
			b.usual, centres = append(b.usual, int32(i)), append(centres, box.Center())
			b.halfSize = r2.Point{X: max(b.halfSize.X, half.X), Y: max(b.halfSize.Y, half.Y)}
		}
	}
	if centres != nil {
		b.centres, b.halfSize = NewIndex(centres), b.halfSize.Mul(1+1e-6)
	}
	return b
}

// Overlapping returns their ids in rising order, in some memory if that is large enough.
func (b *Boxes) Overlapping(box r2.Rect, memory []int32) []int32 {
	ids := memory[:0]
	if box.IsEmpty() {
		return ids
	}
	for _, id := range b.others {
		if overlap(&b.All[id], &box) {
			ids = append(ids, id)
		}
	}
	if b.centres == nil {
		return ids
	}
	b.centres.Around(box.Expanded(b.halfSize), func(k int32, _ r2.Point) {
		if id := b.usual[k]; overlap(&b.All[id], &box) {
			ids = append(ids, id)
		}
	})
	slices.Sort(ids)
	return ids
}

// Meets reports whether one of the boxes overlaps another box.
func (b *Boxes) Meets(id int32, box *r2.Rect) bool { return overlap(&b.All[id], box) }

func overlap(a, b *r2.Rect) bool {
	return bit(a.X.Lo <= b.X.Hi)&bit(a.X.Hi >= b.X.Lo)&bit(a.Y.Lo <= b.Y.Hi)&bit(a.Y.Hi >= b.Y.Lo) != 0
}

// bit lets tests be combined without a branch, where the outcome of each cannot be foreseen.
func bit(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// Span returns the box round a segment.
func Span(a, b r2.Point) r2.Rect {
	if a.X > b.X {
		a.X, b.X = b.X, a.X
	}
	if a.Y > b.Y {
		a.Y, b.Y = b.Y, a.Y
	}
	return Rect([4]float64{a.X, a.Y, b.X, b.Y})
}

// Widen is min and max, without their care for NaN, which takes most of the time.
func Widen(lo, hi, x float64) (float64, float64) {
	if x < lo {
		lo = x
	}
	if x > hi {
		hi = x
	}
	return lo, hi
}

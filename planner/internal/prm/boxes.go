package prm

import (
	"slices"

	"github.com/golang/geo/r2"
	"github.com/tidwall/rtree"
)

// boxes finds the boxes that overlap another.
type boxes struct{ tree rtree.RTreeG[int32] }

func (b *boxes) add(box r2.Rect, id int) {
	if !box.IsEmpty() {
		b.tree.Insert([2]float64{box.X.Lo, box.Y.Lo}, [2]float64{box.X.Hi, box.Y.Hi}, int32(id))
	}
}

func (b *boxes) search(box r2.Rect, visit func(id int32) bool) {
	if !box.IsEmpty() {
		lo, hi := [2]float64{box.X.Lo, box.Y.Lo}, [2]float64{box.X.Hi, box.Y.Hi}
		b.tree.Search(lo, hi, func(_, _ [2]float64, id int32) bool { return visit(id) })
	}
}

func (b *boxes) overlaps(box r2.Rect) (found bool) {
	b.search(box, func(int32) bool { found = true; return false })
	return found
}

// overlapping returns their ids in rising order.
func (b *boxes) overlapping(box r2.Rect) (ids []int32) {
	b.search(box, func(id int32) bool { ids = append(ids, id); return true })
	slices.Sort(ids)
	return ids
}

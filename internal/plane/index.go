package plane

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// Index finds the points near a place. It is a grid of buckets, which is built in linear time. It is
// immutable.
type Index struct {
	box           r2.Rect
	side          float64 // of a bucket
	columns, rows int
	first         []int32 // per bucket, row by row, into entries
	entries       []indexEntry
}

const perBucket = 2

type indexEntry struct {
	at r2.Point
	id int32
}

// NewIndex indexes the points. A point's id is its place among them.
func NewIndex(points []r2.Point) *Index {
	x := &Index{box: r2.RectFromPoints(points...)}
	size := x.box.Size()
	buckets := float64(len(points)/perBucket + 1)
	x.side = max(math.Sqrt(size.X*size.Y/buckets), max(size.X, size.Y)/buckets, 1e-9)
	x.columns = int(size.X/x.side) + 1
	x.rows = int(size.Y/x.side) + 1

	bucketOf := func(p r2.Point) int { return x.row(p.Y)*x.columns + x.column(p.X) }
	x.first = make([]int32, x.columns*x.rows+1)
	for _, p := range points {
		x.first[bucketOf(p)+1]++
	}
	for b := range x.columns * x.rows {
		x.first[b+1] += x.first[b]
	}
	next := slices.Clone(x.first)
	x.entries = make([]indexEntry, len(points))
	for id, p := range points {
		b := bucketOf(p)
		x.entries[next[b]] = indexEntry{p, int32(id)}
		next[b]++
	}
	return x
}

func (x *Index) column(at float64) int { return bucket((at-x.box.X.Lo)/x.side, x.columns) }
func (x *Index) row(at float64) int    { return bucket((at-x.box.Y.Lo)/x.side, x.rows) }

// bucket rounds down, into 0 to n-1.
func bucket(at float64, n int) int {
	switch {
	case at < 0:
		return 0
	case at < float64(n):
		return int(at)
	}
	return n - 1
}

// Around visits every point in a box, and some that are near it.
func (x *Index) Around(box r2.Rect, visit func(id int32, at r2.Point)) {
	for entries := range x.rowsOf(box) {
		for _, e := range entries {
			visit(e.id, e.at)
		}
	}
}

// rowsOf yields the entries of the buckets that a box overlaps, a row at a time.
func (x *Index) rowsOf(box r2.Rect) iter.Seq[[]indexEntry] {
	return func(yield func([]indexEntry) bool) {
		left, right := x.column(box.X.Lo), x.column(box.X.Hi)
		for row, last := x.row(box.Y.Lo), x.row(box.Y.Hi); row <= last; row++ {
			if !yield(x.entries[x.first[row*x.columns+left]:x.first[row*x.columns+right+1]]) {
				return
			}
		}
	}
}

// RadiusOf returns the radius of a disc that holds so many points, where they lie as densely as they do on average.
func (x *Index) RadiusOf(points float64) float64 { return x.side * math.Sqrt(points/perBucket/math.Pi) }

// Within visits every point within a distance of a place, with the way to it.
func (x *Index) Within(p r2.Point, distance float64, visit func(id int32, way r2.Point)) {
	for entries := range x.rowsOf(Square(p, distance)) {
		for _, e := range entries {
			if way := e.at.Sub(p); way.Dot(way) <= distance*distance {
				visit(e.id, way)
			}
		}
	}
}

// Square returns the box that reaches so far from p on each side.
func Square(p r2.Point, reach float64) r2.Rect {
	return Rect([4]float64{p.X - reach, p.Y - reach, p.X + reach, p.Y + reach})
}

// covers reports whether a disc holds all the points.
func (x *Index) covers(centre r2.Point, radius float64) bool {
	offset := centre.Sub(x.box.Center())
	return Norm(offset)+Norm(x.box.Size())/2 < radius
}

// neighbour is a point, seen from another.
type neighbour struct {
	distance2 float64
	id        int32
}

// Nearest returns the ids of the k points nearest to p, nearest first.
func (x *Index) Nearest(p r2.Point, k int) []int32 {
	var found []neighbour
	for radius := x.side * math.Sqrt(float64(k)) / 2; ; radius *= 2 {
		found = found[:0]
		x.Around(Square(p, radius), func(id int32, at r2.Point) {
			if d := at.Sub(p); d.Dot(d) <= radius*radius {
				found = append(found, neighbour{d.Dot(d), id})
			}
		})
		if len(found) >= k || k < 1 || x.covers(p, radius) {
			break
		}
	}
	slices.SortFunc(found, func(a, b neighbour) int {
		return cmp.Or(cmp.Compare(a.distance2, b.distance2), cmp.Compare(a.id, b.id))
	})
	ids := make([]int32, min(k, len(found)))
	for i := range ids {
		ids[i] = found[i].id
	}
	return ids
}

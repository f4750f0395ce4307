package shadows

import (
	"cmp"
	"slices"

	"github.com/golang/geo/r3"
)

// pointTree is a k-d tree that prunes by each node's bounding box. gonum's prunes by splitting planes
// alone, which barely helps a query from inside a hollow surface (BenchmarkCloudDistance).
type pointTree struct {
	points []r3.Vector
	boxes  [][2]r3.Vector // node n has children 2n and 2n+1, which halve its run of points
}

const leafPoints = 12

func newPointTree(points []r3.Vector) pointTree {
	t := pointTree{points, make([][2]r3.Vector, 4*len(points)/leafPoints+2)}
	t.build(1, points)
	return t
}

func (t *pointTree) build(node int, points []r3.Vector) {
	lo, hi := points[0], points[0]
	for _, p := range points {
		lo = r3.Vector{X: min(lo.X, p.X), Y: min(lo.Y, p.Y), Z: min(lo.Z, p.Z)}
		hi = r3.Vector{X: max(hi.X, p.X), Y: max(hi.Y, p.Y), Z: max(hi.Z, p.Z)}
	}
	t.boxes[node] = [2]r3.Vector{lo, hi}
	if len(points) <= leafPoints {
		return
	}
	axis := [3]r3.Vector{{X: 1}, {Y: 1}, {Z: 1}}[hi.Sub(lo).LargestComponent()]
	slices.SortFunc(points, func(a, b r3.Vector) int { return cmp.Compare(a.Dot(axis), b.Dot(axis)) })
	t.build(2*node, points[:len(points)/2])
	t.build(2*node+1, points[len(points)/2:])
}

func (t *pointTree) toBox2(node int, p r3.Vector) float64 {
	beyond := func(x, lo, hi float64) float64 {
		if x < lo {
			return lo - x
		} else if x > hi {
			return x - hi
		}
		return 0
	}
	b := &t.boxes[node]
	return r3.Vector{X: beyond(p.X, b[0].X, b[1].X), Y: beyond(p.Y, b[0].Y, b[1].Y), Z: beyond(p.Z, b[0].Z, b[1].Z)}.Norm2()
}

// nearest2 lowers best to the squared distance from p to the node's points[first:end].
func (t *pointTree) nearest2(node, first, end int, p r3.Vector, best float64) float64 {
	if end-first <= leafPoints {
		for _, q := range t.points[first:end] {
			if d := q.Sub(p).Norm2(); d < best {
				best = d
			}
		}
		return best
	}
	cuts := [3]int{first, first + (end-first)/2, end}
	gaps := [2]float64{t.toBox2(2*node, p), t.toBox2(2*node+1, p)}
	near := 0
	if gaps[1] < gaps[0] {
		near = 1
	}
	for _, child := range [2]int{near, 1 - near} {
		if gaps[child] < best {
			best = t.nearest2(2*node+child, cuts[child], cuts[child+1], p, best)
		}
	}
	return best
}

package inspection

import (
	"math"
	"slices"
)

// prefix is the first steps of a walk.
type prefix struct {
	edges    []int
	vertices []int
	length   float64
}

// best holds, for each number of points, the shortest known walk that sees exactly so many.
type best struct {
	*world
	bySeen []*prefix
}

// addWalk considers every prefix of a walk.
func (b *best) addWalk(edges []int) {
	seen := make([]bool, b.points)
	count := 0
	length := 0.0
	vertices := append(make([]int, 0, len(edges)+1), b.Start)
	for i := 0; ; i++ {
		for _, p := range b.sees[vertices[i]] {
			if !seen[p] {
				seen[p], count = true, count+1
			}
		}
		if old := b.bySeen[count]; old == nil || length < old.length {
			b.bySeen[count] = &prefix{edges[:i], vertices, length}
		}
		if i == len(edges) {
			return
		}
		u, v := b.Graph.Ends(edges[i])
		vertices = append(vertices, u+v-vertices[i])
		length += b.Lengths[edges[i]]
	}
}

// front returns the counts of the walks that no other dominates, rising.
func (b *best) front() (counts []int) {
	shortest := math.Inf(1)
	for count, p := range slices.Backward(b.bySeen) {
		if p != nil && p.length < shortest {
			counts = append(counts, count)
			shortest = p.length
		}
	}
	slices.Reverse(counts)
	return counts
}

// shortestSeeing returns the shortest walk that sees at least so many points, or else the one that sees most.
func (b *best) shortestSeeing(points int) *prefix {
	counts := b.front()
	i, _ := slices.BinarySearch(counts, points)
	return b.bySeen[counts[min(i, len(counts)-1)]]
}

// edgesOf joins the stops by shortest paths.
func (w *world) edgesOf(stops []int32) (edges []int) {
	for i := 1; i < len(stops); i++ {
		leg, _ := w.to(int(stops[i])).Path(int(stops[i-1]))
		edges = append(edges, leg...)
	}
	return edges
}

// greedy always goes to the vertex with the most new points per unit of shortest-path length, and
// sees what it can on the way. It stops early if told to.
func (w *world) greedy(stop func() bool) (edges []int) {
	t := newTour(w, []int{w.Start})
	for at := w.Start; t.seen < w.points && !stop(); {
		from := w.to(at)
		next := -1
		rate := -1.0
		for v, gain := range t.gain {
			if r := float64(gain) / from.From(v); gain > 0 && r > rate {
				next, rate = v, r
			}
		}
		leg, _ := from.Path(next)
		for _, e := range slices.Backward(leg) {
			u, v := w.Graph.Ends(e)
			at = u + v - at
			edges = append(edges, e)
			t.cover(int32(at), 1)
		}
	}
	return edges
}

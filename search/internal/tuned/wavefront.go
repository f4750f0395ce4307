package tuned

import (
	"math/bits"
	"slices"

	"github.com/shadowplan/shadowplan/internal/csr"
	"github.com/shadowplan/shadowplan/internal/pq"
)

// multiplier turns a path's length and weight into one cost, length + λ·weight.
type multiplier struct {
	lambda float64
	// countsLength is a mask for lengths: all ones, or 0 if the cost is λ·weight alone.
	countsLength int64
}

func (m multiplier) cost(c corner) float64 {
	return float64(c.length&m.countsLength) + float64(m.lambda*float64(c.weight)) // the conversion forbids fusing
}

// maxCost is where costs are cut off. That only lowers a bound, and keeps sums from overflowing.
const maxCost = unbounded / 2

// wavefront is an A* search from the target, which finds a lower bound on the cost from each vertex.
//
// Think of cost as time. A path pays for an obstacle only once, at some time after it first comes near.
// So an edge cannot be passed until the obstacle's release, the earliest time at which a path that has
// been near it can be here, plus the price of the edge's level.
type wavefront struct {
	*direction
	multiplier
	around  *surroundings
	cost    []int64      // per vertex
	back    []csr.Arc    // per vertex, the step towards the target
	price   []int64      // per level, λ·weight
	contact []potentials // per obstacle, the least cost - potential of the settled vertices near it
	release []int64      // per obstacle, at the vertex in hand
	open    pq.Indexed[int64]
	_       apart
}

// run settles the vertices through which a path may cost less than limit.
func (w *wavefront) run(m multiplier, limit int64) {
	w.reset(m)
	w.cost[w.target] = 0
	w.open.Lower(w.target, w.fromSource[w.target]&m.countsLength)
	for w.open.Len() > 0 {
		key, v := w.open.Pop()
		if key >= limit {
			break
		}
		if v == w.source { // the bounds far above the source's own prune little
			limit = min(limit, key+w.toTarget[v]/8)
		}
		w.meetObstacles(v)
		w.relax(v)
	}
	for v, cost := range w.cost {
		w.cost[v] = min(cost, limit-w.fromSource[v]&m.countsLength)
	}
}

func (w *wavefront) reset(m multiplier) {
	w.multiplier = m
	w.cost = filled(w.cost, w.in.Len(), unbounded)
	w.back = filled(w.back, w.in.Len(), csr.Arc{To: -1})
	w.open.Reset(w.in.Len())
	w.release = sized(w.release, len(w.Obstacles))
	var never potentials
	for i := range never {
		never[i] = unbounded
	}
	w.contact = filled(w.contact, len(w.Obstacles), never)
	w.price = w.price[:0]
	for _, weight := range w.weight {
		w.price = append(w.price, int64(min(m.lambda*float64(weight), float64(maxCost))))
	}
}

// meetObstacles records that the wavefront has reached the obstacles near v, and sets their releases there.
func (w *wavefront) meetObstacles(v int32) {
	cost, here := w.cost[v], w.potentials[v]
	if w.countsLength == 0 {
		here = potentials{}
	}
	for _, o := range w.around.nearbyOf(v) {
		contact := &w.contact[o]
		release := int64(0)
		for i, potential := range &here {
			contact[i] = min(contact[i], cost-potential)
			release = max(release, contact[i]+potential)
		}
		w.release[o] = release
	}
}

// relax offers a way through v to the vertices before it.
func (w *wavefront) relax(v int32) {
	here, costs, countsLength := w.cost[v], w.cost, w.countsLength
	// Arcs are taken 64 at a time, as the bits of a mask, so that the first test needs no branch.
	for first, end := w.in.First[v], w.in.First[v+1]; first < end; first += 64 {
		arcs := w.in.Arcs[first:min(end, first+64)]
		lengths := w.inCost[first:][:len(arcs)]
		passed := uint64(0)
		for i, a := range arcs {
			passed |= uint64(here+lengths[i]&countsLength-costs[a.To]) >> 63 << (i & 63)
		}
		for ; passed != 0; passed &= passed - 1 {
			i := bits.TrailingZeros64(passed)
			to := arcs[i].To
			cost := w.leaving(here, first+int32(i)) + lengths[i]&countsLength
			if cost < costs[to] && lengths[i]+w.fromSource[to] < unbounded {
				costs[to] = cost
				w.back[to] = csr.Arc{To: v, Edge: arcs[i].Edge}
				w.open.Lower(to, cost+w.fromSource[to]&countsLength)
			}
		}
	}
}

// leaving returns the earliest time at which a path can leave by an arc. It pays for each of the arc's obstacles
// after that one's release, and for all of them after the first release.
func (w *wavefront) leaving(here int64, arc int32) int64 {
	each, first, total := here, here, int64(0)
	for _, k := range w.around.touchesOf(arc) {
		price, release := w.price[k.level], w.release[k.obstacle]
		each = max(each, release+price)
		first = min(first, release)
		total = min(total+price, maxCost)
	}
	return max(each, first+total)
}

// path returns the wavefront's own way from start to goal, or nil if it stopped short. It is usually a good one.
func (w *wavefront) path() []int32 {
	if w.back[w.source].To < 0 {
		return nil
	}
	edges := (&csr.Tree[int64]{Back: w.back}).Edges(w.source, w.target)
	if w.backward {
		slices.Reverse(edges)
	}
	return edges
}

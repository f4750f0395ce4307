package tuned

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/csr"
	"github.com/shadowplan/shadowplan/internal/pq"
)

// scalarised is a search for one path, in which a unit of weight costs λ units of length. An arc pays only
// for going deeper than the arc before it, so a path pays about once for each obstacle that it passes.
type scalarised struct {
	*direction
	cost []float64 // per vertex
	back []csr.Arc
	held []int64 // per obstacle, its weight on the arc that led to the vertex in hand
	open pq.Indexed[float64]
	_    apart
}

// path runs A*, and returns a path from start to goal. There must be one.
func (s *scalarised) path(lambda float64) solution {
	const closed = -1
	s.cost = filled(s.cost, s.out.Len(), math.Inf(1))
	s.back = sized(s.back, s.out.Len())
	s.held = sized(s.held, len(s.Obstacles))
	s.open.Reset(s.out.Len())
	s.cost[s.source] = 0
	var paid []touch
	for v := s.source; v != s.target; _, v = s.open.Pop() {
		if v != s.source {
			paid = s.touchesOf(s.back[v].Edge)
		}
		for _, k := range paid {
			s.held[k.obstacle] = s.weight[k.level]
		}
		here := s.cost[v]
		s.cost[v] = closed
		for i, a := range s.out.Of(v) {
			length := s.outCost[int(s.out.First[v])+i]
			cost := here + float64(length)
			if cost >= s.cost[a.To] || length == unbounded {
				continue
			}
			cost += float64(lambda * float64(s.deeper(a.Edge))) // the conversion forbids fusing
			if cost < s.cost[a.To] {
				s.cost[a.To] = cost
				s.back[a.To] = csr.Arc{To: v, Edge: a.Edge}
				s.open.Lower(a.To, cost+float64(s.toTarget[a.To]))
			}
		}
		for _, k := range paid {
			s.held[k.obstacle] = 0
		}
	}
	found, _ := s.evaluate(s.edges(), s.held)
	return found
}

// deeper returns the weight that an edge adds to what is held.
func (s *scalarised) deeper(edge int32) (weight int64) {
	for _, k := range s.touchesOf(edge) {
		weight += max(0, s.weight[k.level]-s.held[k.obstacle])
	}
	return weight
}

// edges returns the path that was found, from start to goal.
func (s *scalarised) edges() []int32 {
	edges := (&csr.Tree[float64]{Back: s.back}).Edges(s.target, s.source)
	if !s.backward {
		slices.Reverse(edges)
	}
	return edges
}

// limitSearch bisects λ for the shortest path within MaxRisk.
type limitSearch struct {
	limit     int64   // the weight that MaxRisk allows
	low, high float64 // the λ of a path over the limit, and of one within it
}

// findFirstPaths adds a safe path, and one that is near the risk limit, before anything is proved.
func (s *solver) findFirstPaths() {
	shortest := s.best.solutions[len(s.best.solutions)-1]
	s.bisection = limitSearch{}
	if s.best.complete() {
		return
	}
	// At λ = unit, taking all the weight that the limit allows costs as much as the shortest path.
	limit := s.fixedWeight(s.MaxRisk) - s.unavoidable
	unit := float64(shortest.length) / float64(max(limit, 1))
	if limit > 0 && limit < shortest.weight {
		s.bisection = limitSearch{limit: limit, low: unit / 1024, high: unit * 64}
	} else {
		unit = float64(shortest.length) / float64(shortest.weight)
	}
	const safetyFirst = 1e9
	s.tryTwo(unit/4, unit*safetyFirst)
}

// approachLimit tries two more values of λ, and reports whether any were left to try.
func (s *solver) approachLimit() bool {
	b := &s.bisection
	if b.high <= 1.5*b.low || s.best.complete() {
		return false
	}
	step := math.Cbrt(b.high / b.low)
	s.tryTwo(b.low*step, b.low*step*step)
	return true
}

// tryTwo searches from each end, with two values of λ in rising order.
func (s *solver) tryTwo(lower, higher float64) {
	lambdas := [2]float64{lower, higher}
	var found [2]solution
	try := func(i int) {
		s.scalarised[i].direction = &s.directions[i]
		found[i] = s.scalarised[i].path(lambdas[i])
	}
	s.partner.Do(func() { try(0) }, func() { try(1) })
	b := &s.bisection
	for i, path := range found {
		s.best.add(path)
		if path.weight <= b.limit {
			b.high = min(b.high, lambdas[i])
		} else if lambdas[i] < b.high {
			b.low = max(b.low, lambdas[i])
		}
	}
}

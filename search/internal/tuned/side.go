package tuned

import (
	"math"

	"github.com/shadowplan/shadowplan/internal/csr"
)

// side is the graph as searched from one of its ends. It is filled in as the search needs it.
type side struct {
	*model
	out, in         csr.Rows
	outCost, inCost []int64
	from, to        int32
	backward        bool
	ahead           []int64  // shortest length to the far end
	behind          []int64  // shortest length from the near end
	near            []uint64 // per vertex, a bit for each obstacle on its edges; 0 until known

	// returns holds, per obstacle and vertex, the least detour of a way on that touches the
	// obstacle. It is empty until enough labels have held the obstacle to repay finding it.
	returns     [][]float32
	rent        []int
	returnBytes int
	shortcuts
	tree csr.Tree[int64]
}

func (s *side) reset(m *model, ahead, behind []int64, backward bool) {
	s.model, s.ahead, s.behind, s.backward = m, ahead, behind, backward
	s.out, s.in, s.outCost, s.inCost, s.from, s.to = m.Out, m.In, m.outLength, m.inLength, m.Start, m.Goal
	if backward {
		s.out, s.in, s.outCost, s.inCost, s.from, s.to = s.in, s.out, s.inCost, s.outCost, s.to, s.from
	}
	s.useless, s.direct = sized(s.useless, len(s.out.Arcs)), sized(s.direct, len(ahead))
	s.returnBytes = 0
	s.near = sized(s.near, len(ahead))
	s.returns, s.rent = sized(s.returns, len(m.Obstacles)), sized(s.rent, len(m.Obstacles))
}

// nearBit may be shared by several obstacles, which only lengthens a short memory.
func nearBit(obstacle int32) uint64 { return 1 << (uint32(obstacle) % 63) }

// nearOf returns the obstacles that a short memory keeps at v.
func (s *side) nearOf(v int32) uint64 {
	if s.near[v] == 0 {
		near := uint64(1) << 63
		for _, a := range s.out.Of(v) {
			for _, k := range s.marksOf(a.Edge) {
				near |= nearBit(k.obstacle)
			}
		}
		s.near[v] = near
	}
	return s.near[v]
}

// findReturns bounds, for every vertex, the detour of a way on that touches the obstacle above its
// floor. Ways that no path within the budget can take are cut off there; budgets only fall.
func (s *side) findReturns(obstacle int32, budget int64) (work int) {
	t := &s.tree
	t.Reset(len(s.ahead), 0)
	for v := range t.Dist {
		t.Dist[v] = budget - s.behind[v]
	}
	o := s.Obstacles[obstacle]
	for k, e := range o.Edges {
		if s.weight[s.firstLevel[obstacle]+int32(o.Levels[k])] > 0 {
			// Trying both directions of a one-way edge only lowers the bound.
			u, v := s.Ends[e][0], s.Ends[e][1]
			t.Open(u, s.length[e]+s.ahead[v])
			t.Open(v, s.length[e]+s.ahead[u])
		}
	}
	work = t.Grow(s.in, s.inCost)
	returns := make([]float32, len(t.Dist))
	for v, d := range t.Dist {
		d = max(0, d-s.ahead[v])
		if returns[v] = float32(d); int64(returns[v]) > d {
			returns[v] = math.Nextafter32(returns[v], 0)
		}
	}
	s.returns[obstacle] = returns
	s.returnBytes += 4 * len(returns)
	return work
}

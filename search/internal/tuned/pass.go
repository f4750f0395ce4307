package tuned

import (
	"math/bits"
	"slices"

	"github.com/shadowplan/shadowplan/internal/pq"
)

// style is how a pass compares its labels.
type style struct {
	// short remembers only the obstacles next to a vertex. That is quick, and proves nothing.
	short bool
	// slack is the length that a label must gain on the safer ones at its vertex.
	slack int64
	// lean moves the meeting point from halfway towards the goal, in sixteenths of the budget.
	lean int64
}

// ignoreLength is a slack under which only risk counts.
const ignoreLength = unbounded / 2

// label is a path, as a link to the label before it.
type label struct{ parent, arc, vertex, state int32 }

// cell is what a pass knows about a vertex. Lengths include the shortest way on.
type cell struct {
	ahead   int64
	reached int64 // in the present state, labels this long are of no use
	least   int64 // the least length of a closed label, less the slack
}

// pass is one search from one side. It takes the states in order of weight, and runs one A* on
// length inside each. Arcs that lead deeper into an obstacle leave seeds for heavier states.
type pass struct {
	*side
	style
	front front

	labels  []label
	cells   []cell
	touched []int32 // the cells whose reached is set
	closed  rowStore
	fresh   []rowRef       // closed since the last join, and due for it
	open    pq.Heap[int64] // of the present state
	pending []label        // what open refers to
	stateTable

	budget              int64 // of the present state
	done                bool
	generated, expanded int
	work                int // in units of about one arc looked at
}

func (p *pass) reset(s *side, f *front, st style) {
	p.side, p.style, p.done = s, st, false
	p.generated, p.expanded, p.work = 0, 0, 0
	p.front.copyFrom(f)
	p.labels, p.touched, p.pending, p.fresh = p.labels[:0], p.touched[:0], p.pending[:0], p.fresh[:0]
	p.cells = sized(p.cells, len(s.ahead))
	for v := range p.cells {
		p.cells[v] = cell{s.ahead[v], unbounded, unbounded}
	}
	p.closed.reset(len(s.ahead))
	p.open.Reset()
	p.resetStates()
	p.budget = f.budget(0)
	p.enter(-1, -1, s.from, s.ahead[s.from])
}

// run searches until it has done about this much work, or all that there is.
func (p *pass) run(work int) {
	p.budget = min(p.budget, p.front.budget(p.now))
	for stop := p.work + work; p.work < stop && !p.done; {
		if p.open.Len() == 0 {
			p.nextState()
			continue
		}
		length, i := p.open.Pop()
		if l := p.pending[i]; length == p.cells[l.vertex].reached && length < p.budget {
			p.expand(l, length)
		}
	}
}

// bar records that labels of the present state are of no use at v from this length on.
func (p *pass) bar(v int32, length int64) {
	if p.cells[v].reached == unbounded {
		p.touched = append(p.touched, v)
	}
	p.cells[v].reached = length
}

// enter opens a label of the present state.
func (p *pass) enter(parent, arc, v int32, length int64) {
	p.bar(v, length)
	p.open.Push(length, int32(len(p.pending)))
	p.pending = append(p.pending, label{parent, arc, v, int32(len(p.states) - 1)})
}

// meets reports whether the pass stops halfway and leaves the rest to the other side.
func (p *pass) meets() bool { return p.slack != ignoreLength }

func (p *pass) expand(l label, length int64) {
	id := int32(len(p.labels))
	p.labels = append(p.labels, l)
	p.work += 30
	if l.vertex == p.to {
		p.front.addPath(p.appendPath(nil, id))
		p.budget = min(length, p.front.budget(p.now))
		return
	}
	walked := length - p.cells[l.vertex].ahead
	stops := p.meets() && !p.backward && walked >= p.forwardPart(p.budget)
	p.close(id, length, stops || p.backward && p.meets())
	if stops {
		return
	}
	p.expanded++
	useful := ^uint64(0)
	if l.parent >= 0 {
		useful = ^p.uselessAfter(p.labels[l.parent].vertex, l.arc) | known
	}
	for first, end := p.out.First[l.vertex], p.out.First[l.vertex+1]; first < end; first += 64 {
		arcs := p.out.Arcs[first:min(end, first+64)]
		cost := p.outCost[first:][:len(arcs)]
		p.work += len(arcs)
		// Most arcs fail this test, unpredictably, so it is made without a branch.
		picks, budget, cells := uint64(0), p.budget, p.cells
		for rest := useful & (1<<len(arcs) - 1); rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros64(rest)
			c := &cells[arcs[i].To]
			picks |= rest & -rest & uint64((walked+cost[i]+c.ahead-min(budget, c.reached))>>63)
		}
		for ; picks != 0; picks &= picks - 1 {
			i := bits.TrailingZeros64(picks)
			p.follow(id, first+int32(i), walked+cost[i]+cells[arcs[i].To].ahead)
		}
		useful = ^uint64(0)
	}
}

// follow extends a label along an arc, into the present state or as a seed of a heavier one.
func (p *pass) follow(id, arc int32, length int64) {
	to, marks := p.out.Arcs[arc].To, p.marksOf(p.out.Arcs[arc].Edge)
	s := offer{seed{length, p.key, id, arc}, p.now}
	for _, k := range marks {
		paid := &p.paid[k.obstacle]
		more := p.weight[k.level] - paid.weight
		deeper := -more >> 63
		s.weight += more & deeper
		s.key += (p.code[k.level] - paid.code) & uint64(deeper)
	}
	p.work += 10
	if s.weight == p.now {
		if p.affords(to, length, p.budget) && length < p.cells[to].reached && !p.beaten(to, length) {
			p.enter(id, arc, to, length)
			p.generated++
		}
		return
	}
	if p.repeats(s, to, marks) {
		return
	}
	if budget := p.front.budget(s.weight); p.affords(to, length, budget) &&
		(length < p.cells[to].least || !p.dominated(to, length, budget, s.weight, marks)) {
		p.queue.Push(s.weight, s.seed)
		p.generated++
		p.work += 30
	}
}

// forwardPart returns how much of a budget the forward pass covers. It rounds down by under 16.
func (p *pass) forwardPart(budget int64) int64 { return budget / 16 * (8 + p.lean) }

// affords reports whether a label is within the budget, and within this side's part of it.
func (p *pass) affords(v int32, length, budget int64) bool {
	return length < budget && (!p.backward || !p.meets() || length-p.cells[v].ahead <= budget-p.forwardPart(budget)+16)
}

// appendPath appends a label's edges in the order that a path from start to goal takes them.
func (p *pass) appendPath(edges []int32, id int32) []int32 {
	n := len(edges)
	for l := p.labels[id]; l.parent >= 0; l = p.labels[l.parent] {
		edges = append(edges, p.out.Arcs[l.arc].Edge)
	}
	if !p.backward {
		slices.Reverse(edges[n:])
	}
	return edges
}

// bytes returns the memory that grows with the search, with a quarter more for append's headroom.
func (p *pass) bytes() int {
	return 20*(len(p.labels)+len(p.states)) + 10*len(p.paidMarks) + p.closed.bytes() + p.queue.Bytes()
}

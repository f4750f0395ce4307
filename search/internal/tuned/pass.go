package tuned

import (
	"math/bits"
	"slices"

	"github.com/shadowplan/shadowplan/internal/pq"
)

// mode is how a pass compares its labels.
type mode struct {
	// ignoresLength looks only for a safest path: a label dominates whatever its length.
	ignoresLength bool
	// slack makes the pass an approximation. It is the length that a label must gain on the safer ones at its vertex.
	slack   int64
	meeting meetingPoint
}

// label is a path, as a link to the label before it.
type label struct{ parent, arc, vertex, state int32 }

// vertexData is what a pass knows about a vertex. A label's length includes the heuristic, as A*'s f does.
type vertexData struct {
	toTarget    int64
	bound       int64 // in the present state, labels this long are dominated
	leastClosed int64 // the least length of a closed label, less the slack
	budget      int64 // of the label that the present state has opened here, or 0 if there is none
}

// pass is one search in one direction. It takes the states in order of weight, and runs one A* on
// length inside each. A label that goes deeper into an obstacle is deferred until its own state's turn.
type pass struct {
	*direction
	mode
	front front // its own copy, for the length of a round

	labels   []label
	vertices []vertexData
	bounded  []int32 // the vertices whose bound is set
	closed   closedLists
	unjoined []closedRef    // closed since the last join, and due for it
	open     pq.Heap[int64] // of the present state
	pending  []label        // what open refers to
	stateTable

	gaps     []gap // of the front at the start of the round, once there are bounds
	firstGap int   // the first that is heavier than the present state

	budget              int64 // of the present state
	done                bool
	generated, expanded int
	work                int // in units of about one arc looked at

	_ apart
}

func (p *pass) reset(d *direction, f *front, m mode) {
	p.direction = d
	p.mode = m
	p.done = false
	p.generated = 0
	p.expanded = 0
	p.work = 0
	p.front.copyFrom(f)
	p.labels = p.labels[:0]
	p.bounded = p.bounded[:0]
	p.pending = p.pending[:0]
	p.unjoined = p.unjoined[:0]
	p.vertices = resized(p.vertices, len(d.toTarget))
	for v := range p.vertices {
		p.vertices[v] = vertexData{toTarget: d.toTarget[v], bound: unbounded, leastClosed: unbounded}
	}
	p.closed.reset(len(d.toTarget))
	p.open.Reset()
	p.resetStates()
	p.budget = f.budget(0)
	p.push(-1, -1, d.source, d.toTarget[d.source], p.budget)
}

// run searches until it has done about this much work, or all that there is.
func (p *pass) run(work int) {
	p.budget = min(p.budget, p.front.budget(p.stateWeight))
	p.setGaps()
	for stop := p.work + work; p.work < stop && !p.done; {
		if p.open.Len() == 0 {
			p.nextState()
			continue
		}
		length, i := p.open.Pop()
		if l := p.pending[i]; length == p.vertices[l.vertex].bound && length < p.budget {
			p.expand(l, length)
		}
	}
}

// setBound records that labels of the present state are dominated at v from this length on.
func (p *pass) setBound(v int32, length int64) {
	if p.vertices[v].bound == unbounded {
		p.bounded = append(p.bounded, v)
	}
	p.vertices[v].bound = length
}

// push opens a label of the present state.
func (p *pass) push(parent, arc, v int32, length, budget int64) {
	p.setBound(v, length)
	p.vertices[v].budget = budget
	p.open.Push(length, int32(len(p.pending)))
	p.pending = append(p.pending, label{parent, arc, v, int32(len(p.states) - 1)})
}

// offer opens a label of the present state, unless a rule drops it.
func (p *pass) offer(parent, arc, v int32, length int64) {
	at := &p.vertices[v]
	if length >= at.bound || !p.withinBudget(v, length, p.budget) {
		return
	}
	budget := p.ownBudget(v, length)
	// A label that beats an open one is no more dominated than that one was.
	if p.withinBudget(v, length, budget) && (at.budget > 0 || !p.dominated(v, length, budget)) {
		p.push(parent, arc, v, length, budget)
		p.generated++
	} else {
		p.setBound(v, length)
	}
}

// meets reports whether the pass stops halfway and leaves the rest to the other pass.
func (p *pass) meets() bool { return !p.ignoresLength }

// expand closes a label, and extends it along each arc that may lead somewhere new.
func (p *pass) expand(l label, length int64) {
	id := int32(len(p.labels))
	p.labels = append(p.labels, l)
	p.work += 30
	if l.vertex == p.target {
		p.front.addPath(p.appendPath(nil, id))
		p.budget = min(length, p.front.budget(p.stateWeight))
		return
	}
	travelled := length - p.vertices[l.vertex].toTarget
	ownBudget := min(p.budget, p.vertices[l.vertex].budget)
	stops := p.meets() && !p.backward && travelled >= p.meeting.forwardPart(ownBudget)
	p.close(id, length, stops || p.backward && p.meets())
	if stops {
		return
	}
	p.expanded++
	needed := ^uint64(0)
	if l.parent >= 0 {
		needed = ^p.redundantAfter(p.labels[l.parent].vertex, l.arc) | known
	}
	// Arcs are taken 64 at a time, as the bits of a mask.
	for first, end := p.out.First[l.vertex], p.out.First[l.vertex+1]; first < end; first += 64 {
		arcs := p.out.Arcs[first:min(end, first+64)]
		cost := p.outCost[first:][:len(arcs)]
		p.work += len(arcs)
		// Most arcs fail this test, unpredictably, so it is made without a branch.
		passed := uint64(0)
		budget := p.budget
		vertices := p.vertices
		for rest := needed & (1<<len(arcs) - 1); rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros64(rest)
			c := &vertices[arcs[i].To]
			excess := travelled + cost[i] + c.toTarget - min(budget, c.bound)
			passed |= rest & -rest & uint64(excess>>63) // bit i, if excess < 0
		}
		for ; passed != 0; passed &= passed - 1 {
			i := bits.TrailingZeros64(passed)
			p.extend(id, first+int32(i), travelled+cost[i]+vertices[arcs[i].To].toTarget)
		}
		needed = ^uint64(0)
	}
}

// extend takes a label along an arc. The new label is opened if it stays in the present state, and is
// deferred if it enters a heavier one.
func (p *pass) extend(id, arc int32, length int64) {
	to := p.out.Arcs[arc].To
	touches := p.touchesOf(p.out.Arcs[arc].Edge)
	next := recentLabel{deferred{length, p.key, id, arc}, p.stateWeight, to}
	for _, k := range touches {
		present := &p.exposure[k.obstacle]
		more := p.weight[k.level] - present.weight
		deeper := -more >> 63 // all ones if more > 0, without a branch
		next.weight += more & deeper
		next.key += (p.code[k.level] - present.code) & uint64(deeper)
	}
	p.work += 10
	if next.weight == p.stateWeight {
		p.offer(id, arc, to, length)
	} else if !p.repeats(next, touches) && p.withinBudget(to, length, p.front.budget(next.weight)) {
		p.queue.Push(next.weight, next.deferred)
		p.generated++
		p.work += 30
	}
}

// withinBudget reports whether a label is within the budget, and within this pass's part of it.
func (p *pass) withinBudget(v int32, length, budget int64) bool {
	if !p.backward || !p.meets() {
		return length < budget
	}
	return length < budget && length-p.vertices[v].toTarget <= p.meeting.backwardPart(budget)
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
	return 20*(len(p.labels)+len(p.states)) + 10*len(p.stateLevels) + p.closed.bytes() + p.queue.Bytes()
}

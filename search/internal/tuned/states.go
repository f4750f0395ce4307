package tuned

import (
	"cmp"
	"slices"

	"github.com/shadowplan/shadowplan/internal/pq"
)

// state is the risk that a set of labels share: the deepest level of each obstacle touched.
type state struct {
	weight     int64
	first, end int32 // into stateLevels
}

// deferred is a label that has entered a heavier state, and waits for that state's turn.
type deferred struct {
	length int64
	key    uint64 // of the state
	parent int32  // label
	arc    int32
}

// exposure is how deep the present state is in one obstacle.
type exposure struct {
	weight int64
	code   uint64
	level  int32
}

// stateTable holds a pass's states: past, present and waiting.
type stateTable struct {
	states      []state // the last is the present one
	stateLevels []touch

	queue   pq.Radix[deferred] // by weight
	recent  recent
	waiting []deferred // of the present weight
	sorted  bool       // waiting is in order of key
	buffer  []deferred // backs waiting

	// The present state.
	stateWeight int64
	active      []int32    // the obstacles that it has weight from
	exposure    []exposure // per obstacle
	key         uint64
	signature   signature

	inReachWeight []int64 // scratch per obstacle, zero unless it is active
	shift         uint    // from a weight to a signature's unit
}

func (p *pass) resetStates() {
	m := len(p.Obstacles)
	p.states = append(p.states[:0], state{})
	p.stateLevels = p.stateLevels[:0]
	p.waiting = nil
	p.active = sized(p.active, 0)
	p.exposure, p.inReachWeight = sized(p.exposure, m), sized(p.inReachWeight, m)
	p.stateWeight = 0
	p.key = 0
	p.signature = signature{}
	p.shift = shiftFor(p.front.covers[len(p.front.covers)-1].weight)
	p.queue.Reset()
	clear(p.recent[:])
}

func (p *pass) levelsOf(state int32) []touch {
	return p.stateLevels[p.states[state].first:p.states[state].end]
}

// nextState makes the lightest waiting state the present one, and opens its deferred labels.
func (p *pass) nextState() {
	if len(p.waiting) == 0 && !p.nextWeight() {
		p.done, p.stateWeight = true, unbounded
		return
	}
	p.budget = p.front.budget(p.stateWeight)
	p.enterState(p.waiting[0])
	group := p.takeGroup()
	p.work += 40 + 5*len(group)
	for _, l := range group {
		if to := p.out.Arcs[l.arc].To; l.length < p.vertices[to].bound {
			p.setBound(to, l.length+1)
		}
	}
	// Only the shortest label at each vertex is still below its bound.
	for _, l := range group {
		p.offer(l.parent, l.arc, p.out.Arcs[l.arc].To, l.length)
	}
	if p.open.Len() > 0 {
		p.storeState()
	}
}

// storeState records the present state for the labels that will refer to it, and computes its signature.
func (p *pass) storeState() {
	first := len(p.stateLevels)
	p.signature = signature{}
	for _, o := range p.active {
		p.stateLevels = append(p.stateLevels, touch{o, p.exposure[o].level})
		p.signature.add(o, p.exposure[o].weight>>p.shift)
	}
	p.states[len(p.states)-1] = state{p.stateWeight, int32(first), int32(len(p.stateLevels))}
}

// nextWeight fetches the lightest deferred labels, and reports whether the pass should go on.
func (p *pass) nextWeight() bool {
	p.stateWeight, p.buffer = p.queue.TakeLeast(p.buffer[:0])
	p.waiting = p.buffer
	budget := p.front.budget(p.stateWeight)
	allCovered := budget <= p.toTarget[p.source]
	safestFound := !p.meets() && budget < unbounded
	if len(p.waiting) == 0 || allCovered || safestFound {
		return false
	}
	// A few states are quicker to pick out one by one than to sort.
	p.sorted = len(p.waiting) > 256
	if p.sorted {
		slices.SortFunc(p.waiting, func(a, b deferred) int { return cmp.Compare(a.key, b.key) })
	}
	return true
}

// enterState makes a deferred label's state the present one.
func (p *pass) enterState(l deferred) {
	for _, o := range p.active {
		p.exposure[o] = exposure{}
		p.inReachWeight[o] = 0
	}
	for _, v := range p.bounded {
		p.vertices[v].bound = unbounded
		p.vertices[v].budget = 0
	}
	if len(p.pending) > 0 { // otherwise no label refers to the last state, and its place is free
		p.states = append(p.states, state{})
	}
	p.active = p.active[:0]
	p.bounded = p.bounded[:0]
	p.pending = p.pending[:0]
	p.key = l.key
	for _, touches := range p.touchesOfDeferred(l) {
		for _, k := range touches {
			present := &p.exposure[k.obstacle]
			if p.weight[k.level] <= present.weight {
				continue
			}
			if present.weight == 0 {
				p.active = append(p.active, k.obstacle)
				p.findZone(k.obstacle)
			}
			*present = exposure{p.weight[k.level], p.code[k.level], k.level}
		}
	}
}

// takeGroup removes the present state's labels from those waiting, and returns them.
func (p *pass) takeGroup() []deferred {
	w, n := p.waiting, 1
	for i := 1; i < len(w) && (!p.sorted || w[i].key == p.key); i++ {
		if w[i].key == p.key && (p.exactKeys || p.belongs(w[i], nil)) {
			w[n], w[i] = w[i], w[n]
			n++
		}
	}
	p.waiting = w[n:]
	return w[:n]
}

// touchesOfDeferred returns the levels of a label's parent, and those of its last edge.
func (p *pass) touchesOfDeferred(l deferred) [2][]touch {
	return [2][]touch{p.levelsOf(p.labels[l.parent].state), p.touchesOf(p.out.Arcs[l.arc].Edge)}
}

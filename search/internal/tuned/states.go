package tuned

import (
	"cmp"
	"slices"

	"github.com/shadowplan/shadowplan/internal/pq"
)

// state is what a set of labels has paid: a level for each obstacle touched.
type state struct {
	weight     int64
	first, end int32 // into paidMarks
}

// seed is a label that entered a riskier state and waits for that state's turn.
type seed struct {
	length int64
	key    uint64 // of the state
	parent int32  // label
	arc    int32
}

// payment is how deep the present state is in one obstacle.
type payment struct {
	weight int64
	code   uint64
	level  int32
}

// stateTable holds a pass's states: past, present and waiting.
type stateTable struct {
	states    []state // the last is the present one
	paidMarks []mark
	queue     pq.Radix[seed] // by weight
	offers    offers
	waiting   []seed // of the present weight
	sorted    bool   // waiting is in order of key
	buffer    []seed

	now       int64     // the present weight
	held      []int32   // the obstacles with paid > 0
	paid      []payment // per obstacle
	key       uint64
	signature signature
	live      []int64 // scratch, zero between uses: paid, for the obstacles that a comparison remembers
	shift     uint    // from a weight to a signature's unit
}

func (p *pass) resetStates() {
	m := len(p.Obstacles)
	p.states, p.paidMarks, p.waiting, p.held = append(p.states[:0], state{}), p.paidMarks[:0], nil, p.held[:0]
	p.paid, p.live = sized(p.paid, m), sized(p.live, m)
	p.now, p.key, p.signature = 0, 0, signature{}
	p.shift = shiftFor(p.front.covers[len(p.front.covers)-1].weight)
	p.queue.Reset()
	clear(p.offers[:])
}

func (p *pass) paidBy(state int32) []mark {
	return p.paidMarks[p.states[state].first:p.states[state].end]
}

// nextState makes the lightest waiting state the present one, and opens its seeds.
func (p *pass) nextState() {
	if len(p.waiting) == 0 && !p.nextWeight() {
		p.done, p.now = true, unbounded
		return
	}
	p.budget = p.front.budget(p.now)
	p.adopt(p.waiting[0])
	group := p.takeGroup()
	p.work += 40 + 5*len(group)
	if p.short {
		p.forgetAllBut(group)
	}
	for _, s := range group {
		if to := p.out.Arcs[s.arc].To; s.length < p.cells[to].reached {
			p.bar(to, s.length+1)
		}
	}
	// Only the shortest seed at each vertex is still below its bar.
	for _, s := range group {
		to := p.out.Arcs[s.arc].To
		if s.length < p.cells[to].reached && p.affords(to, s.length, p.budget) && !p.beaten(to, s.length) {
			p.enter(s.parent, s.arc, to, s.length)
		}
	}
	if p.open.Len() == 0 {
		return
	}
	first := len(p.paidMarks)
	var sums slotSums
	for _, o := range p.held {
		p.paidMarks = append(p.paidMarks, mark{o, p.paid[o].level})
		sums[o%slots] += p.paid[o].weight
	}
	p.states[len(p.states)-1] = state{p.now, int32(first), int32(len(p.paidMarks))}
	sums.sign(&p.signature, p.shift)
}

// nextWeight fetches the lightest seeds, and reports whether the pass should go on.
func (p *pass) nextWeight() bool {
	p.now, p.buffer = p.queue.TakeLeast(p.buffer[:0])
	p.waiting = p.buffer
	budget := p.front.budget(p.now)
	if len(p.waiting) == 0 || budget <= p.ahead[p.from] || !p.meets() && budget < unbounded {
		return false
	}
	// A few states are quicker to pick out one by one than to sort.
	if p.sorted = len(p.waiting) > 256; p.sorted {
		slices.SortFunc(p.waiting, func(a, b seed) int { return cmp.Compare(a.key, b.key) })
	}
	return true
}

// adopt makes the seed's state the present one.
func (p *pass) adopt(s seed) {
	for _, o := range p.held {
		p.paid[o] = payment{}
	}
	for _, v := range p.touched {
		p.cells[v].reached = unbounded
	}
	if len(p.pending) > 0 { // otherwise no label refers to the last state, and its place is free
		p.states = append(p.states, state{})
	}
	p.held, p.touched, p.pending, p.key = p.held[:0], p.touched[:0], p.pending[:0], s.key
	for _, marks := range p.marksOfSeed(s) {
		for _, k := range marks {
			if paid := &p.paid[k.obstacle]; p.weight[k.level] > paid.weight {
				if paid.weight == 0 {
					p.held = append(p.held, k.obstacle)
				}
				*paid = payment{p.weight[k.level], p.code[k.level], k.level}
			}
		}
	}
}

// takeGroup removes the present state's seeds from those waiting, and returns them.
func (p *pass) takeGroup() []seed {
	w, n := p.waiting, 1
	for i := 1; i < len(w) && (!p.sorted || w[i].key == p.key); i++ {
		if w[i].key == p.key && (p.exactKeys || p.short || p.belongs(w[i], nil)) {
			w[n], w[i] = w[i], w[n]
			n++
		}
	}
	p.waiting = w[n:]
	return w[:n]
}

// forgetAllBut drops from the present state the obstacles that none of its seeds is next to. Their
// weight stays paid.
func (p *pass) forgetAllBut(group []seed) {
	var keep uint64
	for _, s := range group {
		keep |= p.nearOf(p.out.Arcs[s.arc].To)
	}
	p.held = slices.DeleteFunc(p.held, func(o int32) bool {
		if keep&nearBit(o) != 0 {
			return false
		}
		p.key -= p.paid[o].code
		p.paid[o] = payment{}
		return true
	})
}

func (p *pass) marksOfSeed(s seed) [2][]mark {
	return [2][]mark{p.paidBy(p.labels[s.parent].state), p.marksOf(p.out.Arcs[s.arc].Edge)}
}

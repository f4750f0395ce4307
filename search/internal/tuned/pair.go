package tuned

import "github.com/shadowplan/shadowplan/internal/parallel"

// Bounds on the work of a round. Between rounds the sides learn each other's solutions and the
// clock is read, so the longest is a few milliseconds.
var (
	minRound = 40_000
	maxRound = 200_000
	// minImbalance is the work below which a lopsided pair is left to finish.
	minImbalance = 3_000_000
)

// pair is a forward and a backward pass of one style. They advance in rounds of counted work, so
// the result depends neither on timing nor on the number of threads.
type pair struct {
	passes [2]pass
	idle   bool // not yet reset for this query
	done   bool
}

func (p *pair) reset(sides *[2]side, f *front, st style) {
	for i := range p.passes {
		p.passes[i].reset(&sides[i], f, st)
	}
	p.idle, p.done = false, false
}

func (p *pair) work() int { return max(p.passes[0].work, p.passes[1].work) }

// round advances both passes, and exchanges solutions and proof with best.
func (p *pair) round(partner *parallel.Partner, best *front) {
	forward, backward := &p.passes[0], &p.passes[1]
	forward.front.copyFrom(best)
	backward.front.copyFrom(best)
	work := min(max(p.work()/6, minRound), maxRound)
	partner.Do(func() { forward.run(work) }, func() { backward.run(work) })

	// All paths lighter than this have been seen: by both halves, or by either whole.
	seen := max(forward.now, backward.now)
	if forward.meets() {
		seen = min(forward.now, backward.now)
		forward.publish()
		backward.publish()
		partner.Do(func() { forward.join(backward) }, func() { backward.join(forward) })
	}
	best.merge(&forward.front)
	best.merge(&backward.front)
	p.done = seen == unbounded
	if !forward.meets() {
		// Ignoring length shows only that nothing is safer than what the safest solution covers.
		seen = min(seen, best.covers[0].weight)
	}
	best.proved = max(best.proved, seen)
	p.done = p.done || best.complete()
}

func (p *pair) bytes() int {
	if p.idle {
		return 0
	}
	return p.passes[0].bytes() + p.passes[1].bytes()
}

// maxLean leaves each side at least an eighth of the way.
const maxLean = 6

// rebalanced returns a style that gives more of the way to a side that has long finished, and whether
// there is one. Labels multiply with distance, so starting again soon repays its cost.
func (p *pair) rebalanced() (style, bool) {
	st := p.passes[0].style
	for i, towards := range [2]int64{2, -2} {
		quick, slow := &p.passes[i], &p.passes[1-i]
		if quick.meets() && quick.done && slow.work > max(4*quick.work, minImbalance) && st.lean*towards >= 0 && st.lean*towards < 2*maxLean {
			st.lean += towards
			return st, true
		}
	}
	return st, false
}

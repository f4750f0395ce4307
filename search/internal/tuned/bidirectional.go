package tuned

import "github.com/shadowplan/shadowplan/internal/parallel"

// Bounds on the work of a round. Between rounds the two passes learn each other's solutions and the
// clock is read, so the longest is a few milliseconds.
var (
	minRound = 40_000
	maxRound = 200_000
	// minImbalance is the work below which a lopsided search is left to finish.
	minImbalance = 3_000_000
)

// bidirectional is a forward and a backward pass in one mode. They advance in rounds of counted work, so
// the result depends neither on timing nor on the number of threads.
type bidirectional struct {
	passes [2]pass
	idle   bool // not yet reset for this query
	done   bool
}

func (b *bidirectional) reset(directions *[2]direction, f *front, m mode) {
	for i := range b.passes {
		b.passes[i].reset(&directions[i], f, m)
	}
	b.idle, b.done = false, false
}

func (b *bidirectional) work() int { return max(b.passes[0].work, b.passes[1].work) }

// round advances both passes, and exchanges solutions with best. It raises best.proved.
func (b *bidirectional) round(partner *parallel.Partner, best *front) {
	forward, backward := &b.passes[0], &b.passes[1]
	forward.front.copyFrom(best)
	backward.front.copyFrom(best)
	work := min(max(b.work()/6, minRound), maxRound)
	partner.Do(func() { forward.run(work) }, func() { backward.run(work) })

	// All paths lighter than this have been seen: by both halves, or by either whole.
	seen := max(forward.stateWeight, backward.stateWeight)
	if forward.meets() {
		seen = min(forward.stateWeight, backward.stateWeight)
		forward.markJoinable()
		backward.markJoinable()
		partner.Do(func() { forward.join(backward) }, func() { backward.join(forward) })
	}
	best.merge(&forward.front)
	best.merge(&backward.front)
	b.done = seen == unbounded
	if !forward.meets() {
		// Ignoring length shows only that nothing is safer than what the safest solution covers.
		seen = min(seen, best.covers[0].weight)
	}
	best.proved = max(best.proved, seen)
	b.done = b.done || best.complete()
}

func (b *bidirectional) bytes() int {
	if b.idle {
		return 0
	}
	return b.passes[0].bytes() + b.passes[1].bytes()
}

// maxMeetingShift leaves each pass at least an eighth of the way.
const maxMeetingShift = 6

// rebalanced returns a mode that gives more of the way to a pass that has long finished, and whether
// there is one. Labels multiply with distance, so starting again soon repays its cost.
func (b *bidirectional) rebalanced() (mode, bool) {
	m := b.passes[0].mode
	for i, step := range [2]int64{2, -2} {
		quick, slow := &b.passes[i], &b.passes[1-i]
		lopsided := quick.meets() && quick.done && slow.work > max(4*quick.work, minImbalance)
		// The meeting point never moves back, and stops at the limit.
		moved := m.meetingShift * step / 2
		if lopsided && moved >= 0 && moved < maxMeetingShift {
			m.meetingShift += step
			return m, true
		}
	}
	return m, false
}

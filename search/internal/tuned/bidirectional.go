package tuned

import "github.com/shadowplan/shadowplan/internal/parallel"

// Bounds on the work of a round. Between rounds the two passes learn each other's solutions and the
// clock is read, so the longest is a few milliseconds.
var (
	minRound = 40_000
	maxRound = 200_000
)

// bidirectional is a forward and a backward pass in one mode. They advance in rounds of counted work, so
// the result depends neither on timing nor on the number of threads.
type bidirectional struct {
	passes [2]pass
	front  *front // what it prunes with and adds to
	slack  int64  // of its passes
	idle   bool   // not yet reset for this front

	meeting  meetingPoint
	lastStep meetingPoint // by which it last moved; it never moves back
	alone    int          // the work that one pass has done since the other finished
}

func (b *bidirectional) work() int { return max(b.passes[0].work, b.passes[1].work) }

// round advances both passes, and exchanges solutions with the front. It raises front.proved.
func (b *bidirectional) round(partner *parallel.Partner) {
	best := b.front
	forward, backward := &b.passes[0], &b.passes[1]
	forward.front.copyFrom(best)
	backward.front.copyFrom(best)
	work := min(max(b.work()/6, minRound), maxRound)
	if forward.done || backward.done {
		b.alone += work
	}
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
	if !forward.meets() {
		// Ignoring length shows only that nothing is safer than what the safest solution covers.
		seen = min(seen, best.covers[0].weight)
	}
	best.proved = max(best.proved, seen)
}

func (b *bidirectional) bytes() int {
	if b.idle {
		return 0
	}
	return b.passes[0].bytes() + b.passes[1].bytes()
}

// begin starts the passes if they are idle, or again once the least risk is settled. That comes first, by
// passes that ignore length. Until then the safest labels have no budget, and every obstacle is in reach.
func (b *bidirectional) begin(directions *[2]direction) {
	ignoresLength := !b.front.safestKnown()
	if !b.idle && ignoresLength == b.passes[0].ignoresLength {
		b.rebalance()
		return
	}
	for i := range b.passes {
		b.passes[i].reset(&directions[i], b.front, mode{ignoresLength, b.slack, b.meeting})
	}
	b.idle, b.lastStep, b.alone = false, 0, 0
}

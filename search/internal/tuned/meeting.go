package tuned

// meetingPoint is how far from halfway the passes meet, in eighths of the budget towards the goal.
type meetingPoint int64

// furthestMeeting leaves each pass at least an eighth of the way.
const furthestMeeting = 3

// forwardPart returns how much of a budget the forward pass covers. It rounds down by under 8.
func (m meetingPoint) forwardPart(budget int64) int64 { return budget / 8 * (4 + int64(m)) }

// backwardPart returns the rest of it, and enough more to make up for the rounding.
func (m meetingPoint) backwardPart(budget int64) int64 { return budget - m.forwardPart(budget) + 8 }

// minImbalance is the work for which a pass may run alone, however short the other one was.
var minImbalance = 500_000

// rebalance gives more of the way to a pass that has long finished. Labels multiply with distance, so that can
// save the other pass nearly all of its work. The finished pass starts again, on a thread that was idle. The
// other keeps its labels.
func (b *bidirectional) rebalance() {
	for i, step := range [2]meetingPoint{1, -1} {
		finished, other := &b.passes[i], &b.passes[1-i]
		if !finished.meets() || !finished.done || b.alone < max(finished.work/2, minImbalance) {
			continue
		}
		moved := b.meeting + step
		if step == -b.lastStep || max(moved, -moved) > furthestMeeting {
			return
		}
		b.meeting, b.lastStep, b.alone = moved, step, 0
		other.meeting = moved
		finished.reset(finished.direction, b.front, other.mode)
	}
}

package maneuver

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/steer"
)

// Polish shortens the curves through some poses, and moves them clear of the walls, to a precision in metres. It goes as deep
// into an obstacle as is allowed. Where the curves are deeper than that, it moves them out as far as it can. Once ctx has ended,
// it finishes the round that it is in.
func (w *World) Polish(ctx context.Context, poses []rigid.Pose, aim Aim, precision float64) []rigid.Pose {
	b := &band{World: w, aim: aim, ceiling: make([]int, len(w.Risks)), touched: make([]int, len(w.Risks)), precision: precision}
	w.levelsOn(w.Way(poses), aim.Allowed, b.ceiling)
	for i, risks := range w.Risks {
		traded, _ := slices.BinarySearch(risks, aim.Trade)
		b.ceiling[i] = max(b.ceiling[i], traded)
	}
	for i, p := range poses {
		b.keys = append(b.keys, key{Pose: p, step: b.firstStep()})
		if i > 0 {
			b.keys[i].leg = b.legBetween(poses[i-1], p)
		}
	}

	const rounds = 4
	for range rounds {
		before := b.cost(1, len(b.keys))
		b.dropKeys()
		b.addKeys()
		b.nudgeKeys()
		if b.cost(1, len(b.keys)) > before-8*precision || ctx.Err() != nil {
			break
		}
	}
	b.dropKeys()
	b.straightenKeys()
	polished := make([]rigid.Pose, len(b.keys))
	for i, k := range b.keys {
		polished[i] = k.Pose
	}
	return polished
}

// band is a path that is being polished. Each change is measured before it is made, so the robot can always drive it.
type band struct {
	*World
	keys      []key
	aim       Aim
	ceiling   []int // the level of each obstacle that it never passes
	precision float64

	touched []int           // scratch
	ways    [3][]rigid.Pose // likewise, for the legs that are being tried
}

// key is a pose of the band, with the leg that leads to it.
type key struct {
	rigid.Pose
	leg
	step float64 // by which to try moving it
	last int     // the direction in which it was last moved
}

type leg struct {
	curve   steer.Curve
	penalty float64
}

// levelPenalty is the effort that a leg pays for each level above what is allowed, beside its toll.
const levelPenalty = 0.3

func (b *band) firstStep() float64 { return b.Reach / 4 }

// legBetween measures a leg that is known to be open.
func (b *band) legBetween(from, to rigid.Pose) leg {
	l := leg{curve: b.Between(from, to)}
	way := l.curve.AppendPoses([]rigid.Pose{from}, from, to)
	l.penalty = b.depthPenalty(way) + b.clearanceCost(way, shapeWeights)
	return l
}

// depthPenalty returns what a way pays for its levels. Above the ceiling it pays without limit.
func (b *band) depthPenalty(way []rigid.Pose) (penalty float64) {
	b.levelsOn(way, b.aim.Allowed, b.touched)
	for i, level := range b.touched {
		if level > b.ceiling[i] {
			return math.Inf(1)
		}
		penalty += levelPenalty*float64(level-b.aim.Allowed[i]) + b.aim.toll(b.Risks[i], i, level)
	}
	return penalty
}

// costOf returns the cost of some legs in a row, with the changes of gear between them and at both ends.
func (b *band) costOf(keys []key, before, after int) (cost float64) {
	gear := before
	for i := range keys {
		first, last := keys[i].curve.Gears()
		cost += keys[i].curve.Effort + keys[i].penalty
		if first*gear < 0 {
			cost += b.Cusp
		}
		if last != 0 {
			gear = last
		}
	}
	if after*gear < 0 {
		cost += b.Cusp
	}
	return cost
}

func (b *band) cost(from, to int) float64 { return b.costOf(b.keys[from:to], 0, 0) }

// replace puts other poses in the place of some keys from i on, if that saves at least an amount.
func (b *band) replace(i, count int, saving float64, poses ...rigid.Pose) bool {
	if b.Stopped() {
		return false
	}
	end := i + count + 1 // the key after them gets a new leg too
	_, before := b.keys[i-1].curve.Gears()
	after := 0
	if end < len(b.keys) {
		after, _ = b.keys[end].curve.Gears()
	}
	var memory [3]key
	keys := memory[:0]
	for _, p := range poses {
		keys = append(keys, key{Pose: p, step: b.keys[i].step, last: b.keys[i].last})
	}
	keys = append(keys, b.keys[end-1])
	from := b.keys[i-1].Pose
	for k := range keys {
		keys[k].leg, from = leg{curve: b.Between(from, keys[k].Pose)}, keys[k].Pose
	}
	old, paid := b.costOf(b.keys[i:end], before, after), 0.0
	for _, k := range b.keys[i:end] {
		paid += k.penalty
	}
	// However much it would save in penalties, no change may add a loop.
	effort := b.costOf(keys, before, after)
	if effort > old-paid+b.Reach || !b.measure(b.keys[i-1].Pose, keys, old-effort-saving) {
		return false
	}
	b.keys = slices.Replace(b.keys, i, end, keys...)
	return true
}

// measure gives some legs their penalties. It reports whether they are open, and those stay within a budget.
func (b *band) measure(from rigid.Pose, keys []key, budget float64) bool {
	// The tests that most often fail, and cost least, come first.
	for k := 0; k < len(keys) && budget >= 0; k++ {
		b.ways[k] = keys[k].curve.AppendPoses(append(b.ways[k][:0], from), from, keys[k].Pose)
		keys[k].penalty = b.depthPenalty(b.ways[k])
		budget, from = budget-keys[k].penalty, keys[k].Pose
	}
	for k := range keys {
		if budget < 0 || !b.connectsAll(b.ways[k]) {
			return false
		}
	}
	for k := 0; k < len(keys) && budget >= 0; k++ {
		cost := b.clearanceCost(b.ways[k], shapeWeights)
		keys[k].penalty += cost
		budget -= cost
	}
	return budget >= 0
}

// dropKeys jumps ahead from each key, twice as far each time, for as long as that costs next to nothing.
func (b *band) dropKeys() {
	for i := 1; i+1 < len(b.keys); i++ {
		for count := 1; count > 0 && i+1 < len(b.keys); {
			if count = min(count, len(b.keys)-i-1); b.replace(i, count, -b.precision/4) {
				count *= 2
			} else {
				count /= 2
			}
		}
	}
}

// addKeys cuts each corner that is worth it, and gives each leg a key where its penalty is greatest.
func (b *band) addKeys() {
	for i := len(b.keys) - 1; i > 0 && !b.Stopped(); i-- {
		way := b.Way([]rigid.Pose{b.keys[i-1].Pose, b.keys[i].Pose})
		if worst, ok := b.worstPlace(way); b.keys[i].penalty > b.precision && ok {
			b.replace(i, 0, -b.keys[i].penalty-b.precision, worst) // each half may pay as much as the whole
			b.keys[i].step = b.firstStep()
		} else if i+1 < len(b.keys) {
			b.cutCorner(i, way)
		}
	}
}

// worstPlace returns the pose of a way that pays most, unless that is at an end.
func (b *band) worstPlace(way []rigid.Pose) (worst rigid.Pose, found bool) {
	length, most := rigid.Length(way), 0.0
	steps := math.Ceil(length / (b.Reach / 2))
	for i := 1.0; i < steps; i++ {
		at, _ := along(way, length*i/steps)
		penalty := b.depthPenalty([]rigid.Pose{at})
		if b.Clearance > 0 {
			penalty += max(1-b.Gap(at, at, b.Clearance)/b.Clearance, 0)
		}
		if penalty > most {
			worst, most = at, penalty
		}
	}
	return worst, most > 0
}

// cutCorner replaces a key by one on the way to it and one on the way from it.
func (b *band) cutCorner(i int, before []rigid.Pose) {
	after := b.Way([]rigid.Pose{b.keys[i].Pose, b.keys[i+1].Pose})
	in := rigid.Length(before)
	for size := min(in, rigid.Length(after), 4*b.lead()) * 0.9; size > b.Reach/4; size /= 2 {
		first, _ := along(before, in-size)
		second, _ := along(after, size)
		if b.replace(i, 1, 5*b.precision, first, second) {
			b.keys[i].step, b.keys[i+1].step = b.firstStep(), b.firstStep()
			return
		}
	}
}

package spacetime

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Aim is what the tree grows towards: the least time + Weight × risk, of the plans that are charged no more than a Limit.
type Aim struct{ Weight, Limit float64 }

// Score returns what the aim minimises. It does not fall as a plan goes on. Of those over the limit, the safest is the best.
func (a Aim) Score(w Worth) float64 {
	const overLimit, tieBreak = 1e4, 0.01 // seconds
	score := w.Cost + (a.Weight+tieBreak)*w.Feared
	if w.Charged > a.Limit {
		score += overLimit * (1 + w.Charged)
	}
	return score
}

// Best returns the leaf of least score. There must be one.
func (t *Tree) Best(a Aim) *Leaf {
	return slices.MinFunc(t.Leaves, func(x, y *Leaf) int { return cmp.Compare(a.Score(x.Worth), a.Score(y.Worth)) })
}

// family tells plans apart that begin in different ways, so that each gets its chance to be improved.
type family int

const (
	along family = iota
	leftwards
	rightwards
	asBefore
	families
)

// grower is a tree on its way to an aim.
type grower struct {
	*Tree
	ctx  context.Context
	aim  Aim
	best [families]*Leaf
}

// offer tries a plan, and reports whether it is the best of its family so far.
func (g *grower) offer(p Plan, f family) bool {
	return (g.ctx.Err() == nil || g.Leaves == nil) && g.take(g.try(p, func(w Worth) bool { return g.leads(w, f) }), f)
}

func (g *grower) leads(l Worth, f family) bool {
	return g.best[f] == nil || g.aim.Score(l) < g.aim.Score(g.best[f].Worth)-1e-9
}

func (g *grower) take(l *Leaf, f family) bool {
	if l == nil || !g.leads(l.Worth, f) {
		return false
	}
	g.best[f] = l
	return true
}

// leaders returns up to so many families, from that of the best plan on.
func (g *grower) leaders(most int) (leading []family) {
	for f, l := range g.best {
		if l != nil {
			leading = append(leading, family(f))
		}
	}
	slices.SortStableFunc(leading, func(a, b family) int { return cmp.Compare(g.aim.Score(g.best[a].Worth), g.aim.Score(g.best[b].Worth)) })
	return leading[:min(most, len(leading))]
}

// leads holds the metres ahead at which a plan may join its guide. At 0 it keeps to the guide from the start, if it can.
var leads = []float64{0, 0.5, 1, 2.5, 6}

func (t *Tree) usualLead() float64 {
	if t.Corners() {
		return 1
	}
	return 2.5
}

// Grow tries the plans that go straight along each guide, and more if those meet someone. It branches only from the first few guides.
// Its effort is about so many ticks. If ctx ends first, it stops once it has a plan. It may grow on towards another aim.
func (t *Tree) Grow(ctx context.Context, aim Aim, branching, effort int) {
	g, before := &grower{Tree: t, ctx: ctx, aim: aim}, t.work
	for i, r := range t.rails {
		g.goStraight(r, i < branching)
	}
	isMet := func(l *Leaf) bool { return l.end.worst > t.Faint }
	if t.Leaves != nil && !slices.ContainsFunc(t.Leaves, isMet) {
		return
	}
	rails := slices.Clone(t.rails[:branching])
	if l := g.best[along]; l != nil {
		rails = append([]*rail{l.rail}, slices.DeleteFunc(rails, func(r *rail) bool { return r == l.rail })...)
	}
	g.repeatLastPlan(t.directly(rails[0]))
	for i, r := range rails {
		if i == 0 || t.work < before+effort/3 {
			g.branch(t.directly(r), t.meetingOn(r), along, true)
		}
	}
	g.improve(rails, before+2*effort/3, effort/4)
	if t.Leaves != nil {
		safe := Aim{Weight: max(8*aim.Weight, 1000), Limit: 1}
		t.Polish(ctx, t.Best(safe).Plan, safe, effort/12)
	}
}

// improve branches from the leading plans at least once and until some work has been done in all, and then polishes them with an effort.
func (g *grower) improve(rails []*rail, work, effort int) {
	for round := range branchLeads {
		for i, f := range g.leaders(2 + round/3) {
			if g.work < work || round+i == 0 {
				g.branchBeforeMeeting(f, round)
			}
		}
	}
	for i, f := range g.leaders(3) {
		g.polish(f, effort>>i, rails)
	}
}

// directly returns the plan without maneuvers that others begin as.
func (t *Tree) directly(r *rail) Plan {
	if t.Confined {
		return Plan{rail: r, last: command{stopAndFollow, 0, 1}}
	}
	return Plan{rail: r, last: command{follow, t.usualLead(), 1}}
}

// meetingOn returns the tick at which the robot comes nearest to someone, if it goes straight along a rail.
func (t *Tree) meetingOn(r *rail) int {
	if i := slices.IndexFunc(t.Leaves, func(l *Leaf) bool { return l.rail == r && l.maneuvers == nil }); i >= 0 {
		return t.Leaves[i].end.meeting
	}
	return min(t.ticks, t.ticksIn(3))
}

// branchLeads holds, for each round, how many seconds before a meeting a plan is left.
var branchLeads = []float64{1.6, 0.8, 2.6, 0.4, 1.2, 2}

// goStraight tries a guide as it is, and the ways of joining it if the robot cannot begin so or may do better.
func (g *grower) goStraight(r *rail, thorough bool) {
	leaves := len(g.Leaves)
	_, canBegin := g.begin(r)
	if canBegin {
		g.offerDirect(r, command{follow, 0, 1})
	}
	if canBegin && (g.Confined || !g.Wheeled || r.way.Gear != 0 || !g.HasInertia()) {
		return
	}
	for _, lead := range leads[1:] {
		if thorough || lead == 1 {
			g.offerDirect(r, command{follow, lead, 1})
		}
	}
	// Stopping first is the last resort of a controller that keeps its speed, which cannot be told to brake. So it is of one that follows a
	// route. That one would stop anew in each period, unless it could keep to its last plan. The last lead is back to the start.
	isLastResort, stopLeads := g.ConstantSpeed || g.Follows, []float64{0, 1, 2.5, math.Inf(-1)}
	if g.Follows {
		stopLeads = []float64{1, 0.5, 2.5, 0}
	}
	mustStop := len(g.Leaves) == leaves
	for _, lead := range stopLeads {
		if len(g.Leaves) == leaves || lead == 0 && thorough && !isLastResort {
			g.offerDirect(r, command{stopAndFollow, lead, 1})
		}
	}
	if g.Follows && mustStop {
		g.repeatLastPlan(g.directly(r))
	}
}

// offerDirect tries a plan without maneuvers, and keeps its leaf whatever it is worth.
func (g *grower) offerDirect(r *rail, c command) {
	if g.ctx.Err() == nil || g.Leaves == nil {
		g.take(g.try(Plan{rail: r, last: c}, func(Worth) bool { return true }), along)
	}
}

// repeatLastPlan tries keeping to the last plan for a while, and for as long as threats are followed.
func (g *grower) repeatLastPlan(direct Plan) {
	if len(g.LastPlan.Poses) < 2 || g.Confined || g.ConstantSpeed {
		return
	}
	longest := min(g.ticks, int(g.LastPlan.Arrival()/g.tick)-2)
	for _, seconds := range []float64{0.6, 1.2, 2, 3, 4.5, 6.5} {
		if ticks := g.ticksIn(seconds); ticks <= longest {
			g.offer(direct.then(command{kind: repeat}, ticks), asBefore)
		}
	}
}

func (t *Tree) ticksIn(seconds float64) int { return int(math.Ceil(seconds/t.tick - 1e-9)) }

// branchBeforeMeeting tries leaving a family's best plan at a moment before it comes nearest to someone. Each round takes another.
func (g *grower) branchBeforeMeeting(f family, round int) {
	l := g.best[f]
	if l.end.worst <= g.Faint && l.Charged <= g.aim.Limit && round > 0 {
		return
	}
	tick := l.end.meeting - g.ticksIn(branchLeads[round])
	if ends := l.ticks(); round%3 == 1 && ends > 0 && ends < l.end.meeting {
		tick = ends
	}
	if tick = max(tick, 1); tick < g.ticks {
		g.branch(l.until(tick), l.end.meeting, f, false)
	}
}

// branch tries each maneuver after those of a plan, for a few lengths of time. The first maneuver decides a plan's family.
func (g *grower) branch(p Plan, meeting int, f family, first bool) {
	n := g.nodeAfter(p, never)
	if n == nil {
		return
	}
	if !g.Confined {
		p.last = command{follow, g.usualLead(), 1}
	}
	until := max(meeting-n.tick, 1)
	for _, o := range g.options(n, p, first) {
		if first {
			f = o.family
		}
		for _, ticks := range g.durations(o.command, until, first) {
			g.offer(p.then(o.command, ticks), f)
		}
		for _, seconds := range o.thenWaits {
			if ticks := g.ticksIn(seconds); ticks < until {
				g.offer(p.then(o.command, ticks).then(command{kind: brake}, until+g.ticksIn(1)-ticks), f)
			}
		}
	}
}

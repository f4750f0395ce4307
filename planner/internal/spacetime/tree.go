package spacetime

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/search"
	"github.com/shadowplan/shadowplan/shadows"
)

// Tree holds the plans that have been tried in a world. It is for one goroutine.
type Tree struct {
	World
	// Leaves are the plans that no other was known to beat when they were tried.
	Leaves []*Leaf

	rails     []*rail
	stretches []stretch
	guided    map[r2.Point]bool // the corners of the guides
	goal      rigid.Pose

	tick      float64 // seconds
	ticks     int     // for which threats are followed
	columns   int     // the obstacles, and then the blind corners
	foreseen  []*shadows.Forecast
	sightings [][]sighting // by tick
	lingering []sighting

	front   []*Leaf // the leaves that no other dominates
	work    int     // in ticks that have been driven
	scratch []float64
	runner  *node // which drives the last command of each plan
	// Nodes are made in batches.
	spareNodes []node
	spareRisks []float64
}

// Leaf is a plan that reaches the goal.
type Leaf struct {
	Plan
	Worth
	end *node // when no more can happen to it
}

// IsDirect reports whether it has no maneuvers.
func (l *Leaf) IsDirect() bool { return len(l.maneuvers) == 0 }

// Risks returns the estimate of the risk that it is charged for each obstacle.
func (l *Leaf) Risks() []float64 { return l.end.charged }

// Worth is what a plan is judged by.
type Worth struct {
	// Cost is its time of arrival, with a surcharge for its lack of clearance.
	Cost float64
	// Charged is the estimate of the risk that it is charged. Feared also has what only the choice counts.
	Charged, Feared float64
}

// NewTree returns one without plans.
func NewTree(w World) *Tree {
	t := &Tree{World: w, columns: w.Obstacles + len(w.BlindCorners), guided: map[r2.Point]bool{}}
	t.scratch = make([]float64, len(w.Guides[0].Risks))
	for _, g := range w.Guides {
		t.rails = append(t.rails, t.newRail(g))
		for _, arc := range slices.Concat(g.Legs...) {
			t.guided[arc.To.Point], t.goal = true, arc.To
		}
	}
	t.tick = w.Horizon / math.Ceil(w.Horizon/motion.Tick-1e-9) // so that a whole number of them ends there
	t.ticks = int(math.Ceil(w.Foresight()/t.tick - 1e-9))
	for i := 0; i < len(w.Threats) && w.Fade > 0; i++ {
		t.foreseen = append(t.foreseen, w.Threats[i].UpTo(w.Foresight()+t.tick))
	}
	t.lingering, t.runner = t.sightLingering(), t.newRoot(nil)
	return t
}

// nodeAfter returns the node at the end of a plan's maneuvers. It returns nil if the robot cannot make them, has arrived by then, or is
// lost on the way.
func (t *Tree) nodeAfter(p Plan, isLost func(*node) bool) *node {
	n := p.rail.root
	for _, m := range p.maneuvers {
		for range m.ticks {
			worst := n.worst
			if n = t.child(n, m.command); n.dead || n.arrived || n.worst > worst && isLost(n) {
				return nil
			}
		}
	}
	return n
}

func never(*node) bool { return false }

// try drives a plan, and returns its leaf. It returns nil if the robot cannot drive it. It also gives up on a plan once a leaf dominates it,
// unless the plan may still be worth keeping. Risk and time only grow along a plan, so none is lost that belongs to the front.
func (t *Tree) try(p Plan, mayBeWorth func(Worth) bool) *Leaf {
	var w Worth
	arrival := 0.0 // once it is known
	isLost := func(n *node) bool {
		soonest := n.seconds + max(plane.Norm(t.goal.Sub(n.Point))-t.slack(), 0)/max(t.Speed, math.Abs(n.Speed))
		w = Worth{Cost: cmp.Or(arrival, soonest) + n.surcharge, Charged: search.TotalRisk(n.charged), Feared: search.TotalRisk(n.feared) + n.blame}
		return t.isDominated(w) && !mayBeWorth(w)
	}
	last, n := t.nodeAfter(p, isLost), t.runner
	if last == nil {
		return nil
	}
	for n.become(last); n.progress.Way == nil && !n.arrived; {
		if isLost(n) || !t.advance(n, p.last, nil) {
			return nil
		}
	}
	// The rest of the way is now known, and so are its time and its still obstacles.
	rest := n.progress
	for w := rest.Way; w != nil; w = w.Next {
		t.enter(n, w.Next)
	}
	arrival = n.seconds + rest.Drive(1, math.Inf(1), nil)
	for !n.arrived && (n.tick < t.ticks || len(t.BlindCorners) > 0 && n.driven < BlindWithin) {
		if isLost(n) {
			return nil
		}
		from, ticks := n.Pose, t.strideAt(n.tick)
		t.work++
		t.move(n, p.last, ticks, nil)
		t.meet(n, from, ticks)
	}
	for t.Waits && n.arrived && n.tick < t.ticks {
		ticks := t.strideAt(n.tick)
		t.work++
		n.tick += ticks
		t.meet(n, n.Pose, ticks)
	}
	for w, from := n.progress.Way, n.Pose; w != nil && t.lingering != nil; w = w.Next {
		t.meetLingering(n, rigid.Between(from, w.To))
		from = w.To
	}
	if isLost(n) {
		return nil
	}
	l := &Leaf{Plan: p, Worth: w, end: t.copyOf(n)}
	t.add(l)
	return l
}

func (t *Tree) isDominated(l Worth) bool {
	return slices.ContainsFunc(t.front, func(other *Leaf) bool { return other.Cost <= l.Cost && other.Feared <= l.Feared })
}

func (t *Tree) add(l *Leaf) {
	if t.Leaves = append(t.Leaves, l); !t.isDominated(l.Worth) {
		t.front = append(slices.DeleteFunc(t.front, func(other *Leaf) bool { return l.Cost <= other.Cost && l.Feared <= other.Feared }), l)
	}
}

package spacetime

import (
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
}

// Leaf is a plan that reaches the goal.
type Leaf struct {
	Plan
	// Cost is its time of arrival, with a surcharge for its lack of clearance.
	Cost float64
	// Charged is the estimate of the risk that it is charged, from those of Risks. Feared also has what only the choice counts.
	Charged, Feared float64
	Risks           []float64

	end *node // at the goal; its parent is at the end of the maneuvers
}

// NewTree returns one without plans.
func NewTree(w World) *Tree {
	const mostTicks = 150
	t := &Tree{World: w, columns: w.Obstacles + len(w.BlindCorners), guided: map[r2.Point]bool{}}
	t.scratch = make([]float64, len(w.Guides[0].Risks))
	length := 0.0
	for i, g := range w.Guides {
		t.rails = append(t.rails, t.newRail(g))
		for _, arc := range slices.Concat(g.Legs...) {
			if t.guided[arc.To.Point] = true; i == 0 {
				length, t.goal = length+arc.Span(w.Speed), arc.To
			}
		}
	}
	// A whole number of ticks ends at the horizon. On a trip that is over long before, they need not be many.
	span := min(w.Foresight(), 2*length/w.Speed+10)
	t.tick = w.Horizon / math.Ceil(w.Horizon/max(motion.Tick, span/mostTicks)-1e-9)
	t.ticks = int(math.Ceil(w.Foresight()/t.tick - 1e-9))
	for i := 0; i < len(w.Threats) && w.Fade > 0; i++ {
		t.foreseen = append(t.foreseen, w.Threats[i].UpTo(w.Foresight()+t.tick))
	}
	t.lingering = t.sightLingering()
	return t
}

// try drives a plan, and returns its leaf. It returns nil if the robot cannot drive it. It also gives up on a plan once a leaf dominates it,
// unless the plan may still be worth keeping. Risk and time only grow along a plan, so none is lost that belongs to the front.
func (t *Tree) try(p Plan, mayBeWorth func(*Leaf) bool) *Leaf {
	n := p.rail.root
	for _, m := range p.maneuvers {
		for range m.ticks {
			if n = t.child(n, m.command); n.dead || n.arrived {
				return nil
			}
		}
	}
	n = t.copyOf(n)
	l := &Leaf{Plan: p, Risks: n.charged, end: n}
	isLost := func() bool {
		l.Charged, l.Feared = search.TotalRisk(n.charged), search.TotalRisk(n.feared)
		return t.isDominated(l) && !mayBeWorth(l)
	}
	for n.progress.Way == nil && !n.arrived {
		if l.Cost = n.seconds + n.surcharge + plane.Norm(t.goal.Sub(n.Point))/max(t.Speed, math.Abs(n.Speed)); isLost() || !t.advance(n, p.last) {
			return nil
		}
	}
	// The rest of the way is now known, and so are its time and its still obstacles.
	rest, surcharge := n.progress, n.surcharge
	for w := rest.Way; w != nil; w = w.Next {
		t.enter(n, w.Next)
	}
	l.Cost = n.seconds + n.surcharge + rest.Drive(1, math.Inf(1), nil)
	for checked := -1.0; !n.arrived && (n.tick < t.ticks || len(t.BlindCorners) > 0 && n.driven < BlindWithin); {
		if n.worst > checked || n.tick%8 == 0 {
			if checked = n.worst; isLost() {
				return nil
			}
		}
		from := n.Pose
		t.work++
		t.move(n, p.last, 1, nil)
		t.meet(n, from)
	}
	for w, from := n.progress.Way, n.Pose; w != nil && t.lingering != nil; w = w.Next {
		t.meetLingering(n, rigid.Between(from, w.To))
		from = w.To
	}
	if n.surcharge = surcharge; isLost() {
		return nil
	}
	t.add(l)
	return l
}

func (t *Tree) isDominated(l *Leaf) bool {
	return slices.ContainsFunc(t.front, func(other *Leaf) bool { return other.Cost <= l.Cost && other.Feared <= l.Feared })
}

func (t *Tree) add(l *Leaf) {
	if t.Leaves = append(t.Leaves, l); !t.isDominated(l) {
		t.front = append(slices.DeleteFunc(t.front, func(other *Leaf) bool { return l.Cost <= other.Cost && l.Feared <= other.Feared }), l)
	}
}

package spacetime

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// node is the robot after some ticks.
type node struct {
	motion.State
	// progress has a Way while the robot is on one that leads to the goal.
	progress motion.Progress
	rail     *rail
	leg      int
	along    float64 // about how far along the rail it is
	driven   float64 // metres
	tick     int
	seconds  float64
	arrived  bool
	// seeking is for how many ticks it has tried to join the rail, and blocked how often something was in the way.
	seeking, blocked int

	surcharge float64 // seconds
	// charged holds the estimate of each risk that the path is charged. feared also has what only the choice counts.
	charged, feared []float64
	// blame is the square of the greatest risk that it has taken while closing on someone. The choice adds it, so that a robot which
	// is likely to be touched anyway is not the one that drives.
	blame float64
	// meeting is the last tick at which it came nearest to what moves, and worst is what it feared then.
	meeting int
	worst   float64

	firstChild, sibling *node
	by                  command
	dead                bool // the robot cannot do that
}

func (t *Tree) newRoot(r *rail) *node {
	risks := make([]float64, 2*t.columns)
	return &node{State: t.Start, rail: r, charged: risks[:t.columns], feared: risks[t.columns:]}
}

func (t *Tree) copyOf(n *node) *node {
	const batch = 64
	if len(t.spareNodes) == 0 {
		t.spareNodes, t.spareRisks = make([]node, batch), make([]float64, batch*2*t.columns)
	}
	next, risks := &t.spareNodes[0], t.spareRisks[:2*t.columns]
	t.spareNodes, t.spareRisks = t.spareNodes[1:], t.spareRisks[2*t.columns:]
	next.charged, next.feared = risks[:t.columns], risks[t.columns:]
	next.become(n)
	return next
}

// become makes a node a copy of another, without its children.
func (n *node) become(other *node) {
	charged, feared := n.charged, n.feared
	copy(charged, other.charged)
	copy(feared, other.feared)
	*n = *other
	n.charged, n.feared, n.firstChild, n.sibling = charged, feared, nil, nil
}

// child returns the node that a command leads to. It is made only once.
func (t *Tree) child(n *node, c command) *node {
	for known := n.firstChild; known != nil; known = known.sibling {
		if known.by == c {
			return known
		}
	}
	next := t.copyOf(n)
	next.by, next.dead = c, !t.advance(next, c, nil)
	n.firstChild, next.sibling = next, n.firstChild
	return next
}

// advance lets a node obey a command for a tick, and charges it. It reports whether the robot can do that. It adds the motions to a
// trajectory, if it is given one.
func (t *Tree) advance(n *node, c command, driven *motion.Trajectory) bool {
	t.work++
	from, way := n.Pose, n.progress.Way
	ok, onWay := t.move(n, c, 1, driven)
	switch {
	case !ok:
		return false
	case onWay != nil && onWay != way: // it has just joined
		t.enter(n, onWay)
		fallthrough
	case onWay != nil:
		for w := onWay; w != n.progress.Way; {
			w = w.Next
			t.enter(n, w)
		}
	default:
		step := rigid.Between(from, n.Pose)
		if !t.Wheeled { // it has moved straight
			step = rigid.Between(t.body(from), t.body(n.Pose))
		}
		s, ok := t.measure(step, n.driven, t.scratch)
		if !ok {
			return false
		}
		n.take(s)
	}
	t.meet(n, from, 1)
	return true
}

// enter charges a node for all of an arc, which may be nil.
func (t *Tree) enter(n *node, w *motion.Way) {
	if w == nil {
		return
	}
	s := &t.stretches[w.Label]
	if s.charge != nil {
		s.risks, s.charge = s.charge(), nil
	}
	n.leg = max(n.leg, s.leg)
	n.take(*s)
}

func (n *node) take(s stretch) {
	n.surcharge += s.surcharge
	for i, risk := range s.risks {
		n.charged[i], n.feared[i] = max(n.charged[i], risk), max(n.feared[i], risk)
	}
}

// measure returns what an arc off the guides costs, unless a wall or a shadow of risk 1 is on it.
func (t *Tree) measure(arc rigid.Arc, driven float64, risks []float64) (s stretch, ok bool) {
	dearer, ok := t.Passes(arc)
	if !ok {
		return s, false
	}
	t.Charge(arc, driven, risks)
	return stretch{surcharge: dearer * arc.Length / t.Speed, risks: risks}, !slices.Contains(risks, 1)
}

// move lets a node obey a command for one tick, or for up to so many if it is on a way. It returns that way as it was before.
func (t *Tree) move(n *node, c command, ticks int, driven *motion.Trajectory) (ok bool, way *motion.Way) {
	if c.kind != follow && c.kind != stopAndFollow {
		n.progress, n.seeking, n.blocked = motion.Progress{}, 0, 0
	} else if n.progress.Way == nil && !t.join(n, c) {
		return false, nil
	}
	if way = n.progress.Way; way != nil {
		n.seconds += n.progress.Drive(c.pace, float64(ticks)*t.tick, driven)
		if n.tick, n.arrived = n.tick+ticks, n.progress.Way == nil; n.arrived {
			n.reach(motion.State{Pose: t.goal})
		} else {
			n.reach(n.progress.State())
		}
		return true, way
	}
	n.reach(t.obey(n, c))
	n.tick, n.seconds = n.tick+1, n.seconds+t.tick
	if driven != nil {
		driven.Add(n.Pose, n.seconds)
	}
	return true, nil
}

func (n *node) reach(s motion.State) {
	moved := plane.Norm(s.Sub(n.Point))
	n.State, n.along, n.driven = s, n.along+moved, n.driven+moved
}

// obey returns the state after a tick off the ways.
func (t *Tree) obey(n *node, c command) motion.State {
	switch {
	case c.kind == steer:
		return t.Steer(n.State, c.value, c.pace*t.Speed, t.tick)
	case c.kind == repeat:
		return t.Obey(n.State, t.LastPlan.Track(n.Pose, n.seconds, n.seconds+t.dueAfter()), t.tick)
	case c.kind == brake || t.mustStop(n, c):
		return t.Brake(n.State, t.tick)
	}
	l := t.legOf(n.rail, n.leg)
	var aside float64
	n.along, aside = l.nearest(n.Point, n.along)
	p, share := l.at(n.along + t.lead(n, c, aside))
	target := poseAt(p, share)
	if c.kind == lane {
		target = target.Beside(c.value)
	}
	gear := math.Copysign(1, p.Gear)
	return t.Steer(n.State, motion.Bearing(n.Point, target.Point, gear), gear*c.pace*t.Speed, t.tick)
}

// dueAfter returns when in a tick the robot has the motion that it takes up.
func (t *Tree) dueAfter() float64 {
	if t.HasInertia() {
		return t.tick
	}
	return t.tick / 2
}

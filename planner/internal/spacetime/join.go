package spacetime

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// lead returns how many metres ahead on the rail the robot aims.
func (t *Tree) lead(n *node, c command, aside float64) float64 {
	switch c.kind {
	case lane:
		return 0.4 + 0.4*c.pace*t.Speed + t.Radius
	case stopAndFollow:
		return c.value
	}
	lead := max(c.value, min(aside, 1.5*c.value)) / float64(1+n.blocked*n.blocked)
	for t.Follows && t.legOf(n.rail, n.leg).bendsWithin(n.along, lead) {
		lead *= 0.7
	}
	return lead
}

// begin returns the progress at the beginning of a rail, if the robot is there and can take it up.
func (t *Tree) begin(r *rail) (p motion.Progress, ok bool) {
	if t.Follows && r.way.From.Point != t.Start.Point {
		return p, false
	}
	return t.Begin(t.Start, r.way)
}

// waitsWithin is how many metres short of its guide's end a robot may wait.
const waitsWithin = 0.3

// slack returns how far from the goal a plan may end.
func (t *Tree) slack() float64 {
	if t.Waits {
		return waitsWithin
	}
	return 0
}

// isWhereItWaits reports whether the robot is to go no further.
func (t *Tree) isWhereItWaits(n *node) bool {
	return t.Waits && plane.Norm(t.goal.Sub(n.Point)) <= waitsWithin && n.along+2*waitsWithin >= t.legOf(n.rail, n.leg).end()
}

// mustStop reports whether the robot is to come to rest before it joins the rail. It is if it has not found a way to do so on the move.
func (t *Tree) mustStop(n *node, c command) bool {
	const patience, mostBlocked = 5, 3 // seconds, and tries
	return c.kind == stopAndFollow || c.kind == follow && (float64(n.seeking)*t.tick > patience || n.blocked >= mostBlocked || t.isWhereItWaits(n))
}

// needsBraking reports whether the robot cannot be at rest at once.
func (t *Tree) needsBraking(s motion.State) bool {
	return s.Speed != 0 && t.Acceleration > 0 || s.Spin != 0 && t.Wheeled && t.TurnAcceleration > 0
}

// join puts a node on a way to the goal, if there is one that it can begin now. It reports false if it never will.
func (t *Tree) join(n *node, c command) bool {
	if t.isWhereItWaits(n) {
		n.arrived = !t.needsBraking(n.State)
		return true
	}
	if n.tick == 0 {
		if p, ok := t.begin(n.rail); ok && (c.kind == stopAndFollow || c.value == 0) {
			n.progress = p
			return true
		}
	}
	stops := t.mustStop(n, c)
	if n.seeking++; stops && t.needsBraking(n.State) {
		const longestBraking = 5000 // ticks
		return n.seeking < longestBraking
	}
	l := t.legOf(n.rail, n.leg)
	var aside float64
	n.along, aside = l.nearest(n.Point, n.along)
	p, share := l.at(n.along + t.lead(n, c, aside))
	if t.Corners() && !stops && n.blocked == 0 && c.value >= 1 { // a straight line to the next corner is the shortest
		share = 1
	}
	target, isStop := poseAt(p, share), share == 1 && p.Way == l[len(l)-1].Way
	distance := plane.Norm(target.Sub(n.Point))

	state, onward := n.State, t.onward(p, share)
	var arcs []rigid.Arc
	switch {
	case stops:
		state.Speed, state.Spin, state.AnyYaw = 0, 0, state.AnyYaw || !t.Wheeled
		arcs = t.Curve(n.Pose, target)
	case distance < math.Abs(n.Speed)*t.tick || distance < 1e-3 || p.length == 0:
		n.blocked++
		return true
	default:
		if arcs = t.Link(n.State, target, p.Gear, isStop && t.Round); arcs == nil {
			return true
		}
	}
	if t.Round && len(arcs) > 0 {
		arcs, onward = turnedOnto(arcs, onward)
	}
	return t.commit(n, state, arcs, onward) || !stops
}

// turnedOnto ends some arcs of a round robot with the turn to where it next drives, in the place of any other.
func turnedOnto(arcs []rigid.Arc, onward *motion.Way) ([]rigid.Arc, *motion.Way) {
	for onward != nil && onward.Gear == 0 {
		onward = onward.Next
	}
	if onward != nil {
		arcs = append(arcs, motion.Turn(arcs[len(arcs)-1].To, onward.From.Yaw)...)
	}
	return arcs, onward
}

// commit puts a node on some arcs that lead onto a way, if it can begin them and nothing is on them.
func (t *Tree) commit(n *node, s motion.State, arcs []rigid.Arc, onward *motion.Way) bool {
	way, first := onward, len(t.stretches)
	for i, arc := range slices.Backward(arcs) {
		way = t.Before(arc, first+i, way)
	}
	if way == nil {
		return false
	}
	progress, ok := t.Begin(s, way)
	if !ok {
		return false
	}
	for _, arc := range arcs {
		t.work += 2
		measured, ok := t.measure(arc, n.driven, make([]float64, len(t.scratch)))
		if !ok {
			t.stretches = t.stretches[:first]
			n.blocked++
			return false
		}
		t.label(measured)
	}
	n.progress = progress
	return true
}

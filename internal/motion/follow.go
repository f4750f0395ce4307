package motion

import (
	"math"
	"sort"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Follow returns the trajectory on which the robot drives the way of a plan, and keeps as near to its times as the acceleration allows.
// It is ahead of them only if it cannot brake sooner. It slows down for each corner that it meets within so many seconds. It fails if
// it cannot begin so, or cannot slow down in time.
//
// A robot that keeps its speed follows any plan that it can begin.
func (v Vehicle) Follow(plan Trajectory, seconds float64) (t Trajectory, ok bool) {
	if ok = v.CanBegin(plan); !ok || v.Acceleration == 0 || v.ConstantSpeed {
		return plan, ok
	}
	f := follower{Vehicle: v, geometry: geometryOf(plan, v.Speed), driven: Standing(plan.Poses[0]), next: 1}
	if f.marks[len(f.marks)-1].distance == 0 { // it goes nowhere
		return plan, true
	}
	f.pace, _ = v.split(f.firstDirection())
	for change := v.gain() / 2; f.next < len(f.marks); change = v.gain() {
		if f.driven.Arrival() >= seconds && f.pace == v.Speed {
			f.driven.Drive(v.Speed, plan.Poses[f.next:]...)
			break
		}
		if !f.step(change) {
			return plan, false
		}
	}
	return f.driven, true
}

// geometry is a plan by distance. A turn counts as the length that the robot would drive meanwhile.
type geometry struct {
	plan  Trajectory
	marks []mark // one for each pose
}

type mark struct {
	distance float64
	// leaving is the velocity after it at a pace of 1, and bend by how much that differs from the one before.
	leaving r2.Point
	bend    float64
}

func geometryOf(plan Trajectory, speed float64) geometry {
	g := geometry{plan, make([]mark, len(plan.Poses))}
	var arriving r2.Point
	for i, to := range plan.Poses[1:] {
		arc, m := rigid.Between(plan.Poses[i], to), &g.marks[i]
		if g.marks[i+1].distance = m.distance + arc.Span(speed); arc.Span(speed) == 0 {
			continue
		}
		before := arriving
		if m.leaving, arriving = tangents(arc, speed); m.distance > 0 {
			m.bend = plane.Norm(m.leaving.Sub(before))
		}
	}
	return g
}

// tangents returns the velocities at the ends of an arc, at a pace of 1.
func tangents(arc rigid.Arc, speed float64) (first, last r2.Point) {
	if arc.Length == 0 {
		return first, last
	}
	middle := arc.To.Sub(arc.From.Point).Normalize().Mul(arc.Length / arc.Span(speed))
	return plane.Turn(middle, plane.Heading(-arc.Turn/2)), plane.Turn(middle, plane.Heading(arc.Turn/2))
}

// firstDirection returns the velocity of the first motion that is no wait, at a pace of 1.
func (g geometry) firstDirection() r2.Point {
	return g.marks[sort.Search(len(g.marks), func(i int) bool { return g.marks[i].distance > 0 })-1].leaving
}

// plannedAt returns how far along the plan is at a time. It goes on beyond its end, since the robot need not stop there.
func (g geometry) plannedAt(time, speed float64) float64 {
	times := g.plan.Times
	next := sort.Search(len(times), func(i int) bool { return times[i] > time })
	from := g.marks[next-1].distance
	if next == len(times) {
		return from + speed*(time-g.plan.Arrival())
	}
	return from + (g.marks[next].distance-from)*(time-times[next-1])/(times[next]-times[next-1])
}

// follower drives along a geometry, a tick at a time.
type follower struct {
	Vehicle
	geometry
	driven         Trajectory
	distance, pace float64
	next           int     // the first mark that it has not reached
	turned         float64 // by how much corners have changed its velocity in the last tick
	between        bool    // driven ends between two marks
}

// rounding is a distance or a pace that counts as none.
const rounding = 1e-9

// step drives for one tick, at a pace that differs from the last by at most a change.
func (f *follower) step(change float64) (ok bool) {
	forCorners := f.paceForCorners()
	if forCorners < f.pace-change-rounding {
		return false
	}
	pace := min(max(min(f.paceForPlan(), forCorners), f.pace-change, 0), f.pace+max(change-f.turned, 0))
	f.turned = 0
	for _, even := range []float64{f.pace, f.Speed, 0} {
		if math.Abs(pace-even) < rounding {
			pace = even
		}
	}
	now, at, end := f.driven.Arrival(), f.driven.End(), f.distance+pace*f.tick()
	if last := len(f.driven.Poses) - 1; pace == f.pace && f.between { // the last motion goes on
		f.driven.Poses, f.driven.Times = f.driven.Poses[:last], f.driven.Times[:last]
	}
	for ; pace > 0 && f.next < len(f.marks) && f.marks[f.next].distance <= end+rounding; f.next++ {
		f.turned += f.marks[f.next].bend * pace
		if f.marks[f.next].distance > f.marks[f.next-1].distance {
			f.driven.Add(f.plan.Poses[f.next], now+(f.marks[f.next].distance-f.distance)/pace)
		}
	}
	f.between = f.next < len(f.marks) && (pace == 0 || end > f.marks[f.next-1].distance+rounding)
	if f.between && pace > 0 {
		at = f.poseAt(end)
	}
	if f.between {
		f.driven.Add(at, now+f.tick())
	}
	f.distance, f.pace = end, pace
	return true
}

func (f *follower) poseAt(distance float64) rigid.Pose {
	from, to := f.marks[f.next-1].distance, f.marks[f.next].distance
	return rigid.Between(f.plan.Poses[f.next-1], f.plan.Poses[f.next]).At((distance - from) / (to - from))
}

// paceForPlan returns the greatest pace from which the robot can brake so as never to be ahead of the plan.
func (f *follower) paceForPlan() float64 {
	pace := f.Speed
	for ticks := 1.0; (ticks-1)*f.gain() < f.Speed; ticks++ {
		room := f.plannedAt(f.driven.Arrival()+ticks*f.tick(), f.Speed) - f.distance
		pace = min(pace, room/(ticks*f.tick())+f.gain()*(ticks-1)/2)
	}
	return pace
}

// paceForCorners returns the greatest pace from which the robot can slow down for each corner. There its velocity may change by one gain.
func (f *follower) paceForCorners() float64 {
	pace := max(f.Speed, f.pace)
	for _, m := range f.marks[f.next-1:] {
		room := m.distance - f.distance
		if room > 2*pace*f.tick()+pace*pace/f.Acceleration {
			break
		}
		if room >= -rounding && m.bend*pace > f.gain() {
			pace = min(pace, f.paceToSlowTo(f.gain()/m.bend, room))
		}
	}
	return pace
}

// paceToSlowTo returns the greatest pace from which the robot is down to another for a whole tick, before it has driven a distance.
func (f *follower) paceToSlowTo(slow, room float64) float64 {
	room -= slow * f.tick()
	for ticks := 1.0; ; ticks++ { // that are faster than that
		fits := room/(ticks*f.tick()) + f.gain()*(ticks-1)/2
		if fits < slow+ticks*f.gain() {
			return max(fits, slow+(ticks-1)*f.gain())
		}
	}
}

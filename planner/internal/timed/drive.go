package timed

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// follow returns the trajectory on which the robot keeps to a plan's way, from its velocity at the start. It slows down for corners.
func (q *query) follow(plan spacetime.Path) (motion.Trajectory, bool) {
	return q.followAs(q.Vehicle, plan)
}

// followAs is follow for a vehicle at any velocity. A disc that cannot begin as the plan does veers onto it, at one of its loose
// poses or the first after them.
func (q *query) followAs(v motion.Vehicle, plan spacetime.Path) (driven motion.Trajectory, ok bool) {
	if driven, ok = v.Follow(plan.Trajectory, q.horizon); ok || v.ConstantSpeed || q.Account.Wheels != nil {
		return driven, ok
	}
	const mostTargets = 4
	for i := 1; i <= min(max(plan.Loose, 1), len(plan.Poses)-1, mostTargets); i++ {
		veer, velocity, ok := v.Veer(plan.Poses[0], plan.Poses[i].Point, plan.Times[i])
		if !ok || !q.connects(append(slices.Clip(veer.Poses), plan.Poses[i])) {
			continue
		}
		onward := v
		onward.Velocity = velocity
		if rest, ok := onward.Follow(restOf(plan, i, veer).Trajectory, q.horizon); ok {
			return veer.Then(rest), true
		}
	}
	return driven, false
}

// track is follow for a disc that keeps to a plan's times instead, and cuts the corners within the horizon.
func (q *query) track(plan spacetime.Path) (driven motion.Trajectory, ok bool) {
	const toRejoin = 0.6 // seconds before the pose at which it is back on the way
	if !q.lattice || q.Vehicle.Acceleration == 0 || q.Vehicle.ConstantSpeed {
		return driven, false
	}
	tracked, velocity := q.Vehicle.Track(plan.Trajectory, min(q.horizon, plan.Times[plan.Loose]-toRejoin))
	next, _ := slices.BinarySearch(plan.Times[:plan.Loose], tracked.Arrival()+toRejoin)
	if len(tracked.Poses) == 1 || !q.connects(append(slices.Clip(tracked.Poses), plan.Poses[next])) {
		return driven, false
	}
	onward := q.Vehicle
	onward.Velocity = velocity
	if driven, ok = q.followAs(onward, restOf(plan, next, tracked)); ok {
		driven = tracked.Then(driven)
	}
	return driven, ok
}

// restOf returns the plan that leads from the end of what has been driven to one of a plan's poses, and on. Its times count from then.
func restOf(plan spacetime.Path, next int, driven motion.Trajectory) spacetime.Path {
	rest := spacetime.Path{Trajectory: motion.Standing(driven.End()), Loose: plan.Loose - next + 1}
	for i := next; i < len(plan.Poses); i++ {
		rest.Add(plan.Poses[i], max(plan.Times[i]-driven.Arrival(), 0))
	}
	return rest
}

// drive is follow for a plan that the robot is to take in any case. If it must, it stops first, and stands for as long as the plan does.
func (q *query) drive(plan spacetime.Path) (motion.Trajectory, bool) {
	if driven, ok := q.follow(plan); ok {
		return driven, true
	}
	waits := max(slices.IndexFunc(plan.Poses, func(at rigid.Pose) bool { return at != plan.Poses[0] })-1, 0)
	return q.stopFirst(spacetime.Guide{Poses: plan.Poses[waits:], FirstStop: max(plan.Loose-waits, 0)}, plan.Times[waits])
}

// routesAlong returns those on which the robot drives a plan of the lattice, whose estimate is known. Slowing down for corners may
// make it late, and so put it in a mover's way. It then also tries keeping to the times.
func (q *query) routesAlong(w *spacetime.World, plan spacetime.Path, estimate float64) (routes []trip.Path) {
	if driven, ok := q.drive(plan); ok {
		routes = append(routes, q.routeOf(w, shape{plan, q.follow}, driven))
	}
	if routes != nil && routes[0].Risk <= estimate+q.faint() {
		return routes
	}
	if driven, ok := q.track(plan); ok {
		routes = append(routes, q.routeOf(w, shape{plan, q.track}, driven))
	}
	return routes
}

// stopFirst returns the trajectory on which the robot brakes, stands until a time, and then joins a guide.
func (q *query) stopFirst(g spacetime.Guide, until float64) (driven motion.Trajectory, ok bool) {
	braking := q.Vehicle.Brake(g.Poses[0])
	way := g.Poses[:g.FirstStop+1]
	if len(braking.Poses) > 1 {
		way = q.rejoin(braking.End(), slices.Compact(slices.Clone(way)))
	}
	if way == nil || !q.connects([]rigid.Pose{g.Poses[0], braking.End()}) {
		return driven, false
	}
	if until > braking.Arrival() {
		braking.Add(braking.End(), until)
	}
	atRest := q.Vehicle
	atRest.Velocity = r2.Point{}
	driven, ok = atRest.Follow(motion.AtSpeed(withFirstLeg(g, way).Poses, atRest.Speed), q.horizon)
	return braking.Then(driven), ok
}

// waitingRoutes returns those on which the robot stops and lets the movers pass. They are for a robot that gains speed more slowly than
// the lattice resolves, and so is late on all of the lattice's plans.
func (q *query) waitingRoutes(ctx context.Context, w *spacetime.World) (routes []trip.Path) {
	const waits = 6
	for i := 0.0; i <= waits && !w.ResolvesAcceleration() && q.patience(ctx).Err() == nil; i++ {
		if driven, ok := q.stopFirst(q.guides[0], q.horizon*i/waits); ok {
			routes = append(routes, q.routeOf(w, shape{}, driven))
		}
	}
	return routes
}

// rejoin returns the way from a pose onto the part of a leg that is still ahead, or nil.
func (q *query) rejoin(from rigid.Pose, leg []rigid.Pose) []rigid.Pose {
	if q.Account.Wheels != nil {
		return q.maneuvers(leg).Rejoin(from, leg)
	}
	ahead, least := 0, math.Inf(1)
	for i, b := range leg[1:] {
		if distance2 := plane.ToSegment2(from.Point, leg[i].Point, b.Point); distance2 < least {
			ahead, least = i+1, distance2
		}
	}
	const near = 0.3 // metres within which a robot that has strayed need not turn back for a corner
	for ahead+1 < len(leg) && plane.Norm(leg[ahead].Sub(from.Point)) < near {
		ahead++
	}
	for _, next := range []int{ahead, max(ahead-1, 0), 0} {
		if way := slices.Compact(slices.Concat([]rigid.Pose{from}, leg[next:])); q.connects(way) {
			return way
		}
	}
	return nil
}

// connects reports whether the robot may drive a way, other than a guide.
func (q *query) connects(way []rigid.Pose) bool {
	connects, configs := q.MotionTest(), rigid.Configs(way, q.Account.Dim())
	for i, to := range configs[1:] {
		if !slices.Equal(configs[i], to) && (q.Account.Check(to) != nil || !connects(configs[i], to) || q.Within != nil && i+2 < len(way) && !q.Within(to)) {
			return false
		}
	}
	return true
}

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

// follow returns the trajectory on which the robot follows a plan from its velocity at the start. A disc that cannot begin as
// the plan does veers onto it, at one of its loose poses or the first after them.
func (q *query) follow(plan shape) (driven motion.Trajectory, ok bool) {
	v := q.Vehicle
	if driven, ok = v.Follow(plan.Trajectory, q.horizon); ok || v.ConstantSpeed || q.Account.Wheels != nil {
		return driven, ok
	}
	const mostTargets = 4
	for i := 1; i <= min(max(plan.Loose, 1), len(plan.Poses)-1, mostTargets); i++ {
		veer, velocity, ok := v.Veer(plan.Poses[0], plan.Poses[i].Point, plan.Times[i])
		if !ok || !q.connects(append(slices.Clip(veer.Poses), plan.Poses[i])) {
			continue
		}
		rest := motion.Standing(veer.End())
		for k := i; k < len(plan.Poses); k++ {
			rest.Add(plan.Poses[k], max(plan.Times[k]-veer.Arrival(), 0))
		}
		onward := v
		onward.Velocity = velocity
		if rest, ok = onward.Follow(rest, q.horizon); ok {
			return veer.Then(rest), true
		}
	}
	return driven, false
}

// drive is follow for a plan that the robot is to take in any case. If it must, it stops first, and stands for as long as the plan does.
func (q *query) drive(plan shape) (motion.Trajectory, bool) {
	if driven, ok := q.follow(plan); ok {
		return driven, true
	}
	waits := max(slices.IndexFunc(plan.Poses, func(at rigid.Pose) bool { return at != plan.Poses[0] })-1, 0)
	return q.stopFirst(spacetime.Guide{Poses: plan.Poses[waits:], FirstStop: max(plan.Loose-waits, 0)}, plan.Times[waits])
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

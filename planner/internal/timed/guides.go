package timed

import (
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/planner/internal/wheeled"
	"github.com/shadowplan/shadowplan/search"
)

// upToHorizon reports whether only the first metres are charged. The selected guide then settles what lies beyond.
func (q *query) upToHorizon() bool { return q.Account.Horizon > 0 }

// pickGuides takes the selected path, one that leaves most of the limit to the movers, the safest, and the route to keep.
func (q *query) pickGuides() {
	still := q.Guides
	safest := len(still.Paths) - 1
	picked := []int{safest}
	if still.Selected >= 0 {
		picked = []int{still.Selected}
	}
	for _, share := range []float64{0.3, 0} {
		i := trip.Objective{Limit: share * q.Limit}.Select(still.Paths)
		if i < 0 {
			i = safest
		}
		if i > slices.Max(picked) && !q.upToHorizon() {
			picked = append(picked, i)
		}
	}
	for _, i := range picked {
		q.guides = append(q.guides, q.guideAlong(still.Paths[i]))
	}
	if kept, ok := q.keptRoute(); ok {
		q.guides, q.keeps = append(q.guides, kept), true
	}
}

func (q *query) guideAlong(p trip.Path) spacetime.Guide {
	g := spacetime.Guide{Poses: rigid.PosesOf(p.Waypoints), FirstStop: len(p.Waypoints) - 1}
	for _, stop := range q.Guides.Stops[:len(q.Guides.Stops)-1] {
		if passed := slices.Index(g.Poses, rigid.PoseOf(stop)); passed > 0 {
			g.FirstStop = passed
			break
		}
	}
	return g
}

// keptRoute returns the first guide with what is left of Query.Along in the place of its first leg. The search among the still
// obstacles has pulled that route straight, where it went round a mover.
func (q *query) keptRoute() (kept spacetime.Guide, ok bool) {
	g := q.guides[0]
	stop := g.Poses[g.FirstStop]
	leg, _ := trip.SplitAt(q.Along, stop.Config(2))
	if len(leg) == 0 || g.FirstStop == 0 || !q.Shortcut || !q.lattice && q.Account.Wheels == nil {
		return kept, false
	}
	way := q.rejoin(g.Poses[0], rigid.Corners(append(rigid.PosesOf(leg), stop)))
	if way == nil || q.Account.Estimate(rigid.Configs(way, q.Account.Dim())).Risk == 1 {
		return kept, false
	}
	return withFirstLeg(g, way), true
}

func withFirstLeg(g spacetime.Guide, way []rigid.Pose) spacetime.Guide {
	return spacetime.Guide{Poses: slices.Concat(way, g.Poses[g.FirstStop+1:]), FirstStop: len(way) - 1}
}

// directRoutes returns those that drive at full speed along the kept route, and along each path among the still obstacles that the
// rules have not passed over. Once time is up it returns only the first.
func (q *query) directRoutes(ctx context.Context, w *spacetime.World, proof *trip.Proof) (routes []trip.Path) {
	still, first := q.Guides, max(q.Guides.Selected, 0)
	paths := slices.Clone(still.Paths[first:])
	if q.upToHorizon() {
		paths = paths[:1]
	}
	for _, p := range still.Paths[:first] {
		if !q.upToHorizon() && !q.isPassedOver(p) {
			paths = append(paths, p)
		}
	}
	guides := make([]spacetime.Guide, len(paths))
	for i, p := range paths {
		guides[i] = q.guideAlong(p)
	}
	if q.keeps {
		guides = append(guides, q.guides[len(q.guides)-1])
	}
	for i, g := range guides {
		if routes != nil && q.patience(ctx).Err() != nil {
			proof.Withdraw(trip.OutOfTime)
			break
		}
		plan := motion.AtSpeed(g.Poses, q.Vehicle.Speed)
		if driven, ok := q.drive(spacetime.Path{Trajectory: plan, Loose: min(g.FirstStop, len(plan.Poses)-1)}); ok {
			route := q.routeOf(w, shape{Path: spacetime.Path{Trajectory: plan}}, driven)
			if i < len(paths) { // the price of its guide is known
				moving := route.Estimates[len(q.ladders):]
				route.Risk = min(route.Risk, search.TotalRisk(append(slices.Clone(moving), paths[i].Risk)))
			}
			routes = append(routes, route)
		}
	}
	return routes
}

// isPassedOver reports whether a rule has preferred the selected guide to one that seems better.
func (q *query) isPassedOver(guide trip.Path) bool {
	selected, inMetres := q.Guides.Choice(), trip.Objective{Weight: q.Weight * q.Vehicle.Speed}
	return guide.Risk <= max(q.Limit, selected.Risk) && inMetres.Weighed(guide) <= inMetres.Weighed(selected)
}

// swerves returns more guides for a robot on wheels, which cannot follow a lattice. They lead from the first guide round the
// place at which it meets the riskiest of the movers.
func (q *query) swerves() (guides []spacetime.Guide) {
	g := q.guides[0]
	along := motion.AtSpeed(g.Poses, q.Vehicle.Speed)
	meeting, most := 0.0, -1.0
	for _, m := range q.movers {
		if level := m.Level(along); level > 0 && m.Ladder.Risks[level-1] > most {
			meeting, most = m.MeetingTime(along), m.Ladder.Risks[level-1]
		}
	}
	leg := g.Poses[:g.FirstStop+1]
	var kept []rigid.Pose
	if last := q.guides[len(q.guides)-1]; q.keeps {
		kept = last.Poses[:last.FirstStop+1]
	}
	for _, s := range q.maneuvers(leg).Swerves(leg, rigid.Length(along.Until(meeting).Poses), kept) {
		swerve := withFirstLeg(g, s.Way)
		swerve.Surcharge = s.Surcharge / q.Vehicle.Speed
		guides = append(guides, swerve)
	}
	return guides
}

// maneuvers returns the surroundings of a robot on wheels, on its way to the end of a leg.
func (q *query) maneuvers(leg []rigid.Pose) *maneuver.World {
	toStop := q.Query
	toStop.Goal = leg[len(leg)-1].Config(3)
	return wheeled.World(toStop)
}

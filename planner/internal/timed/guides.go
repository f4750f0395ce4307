package timed

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// pickGuides returns the paths among the still obstacles that the rules have not passed over. The tree branches from the first few: the
// selected one, one that leaves most of the limit to the movers, and the safest.
func (q *query) pickGuides() (paths []trip.Path, branching int) {
	still := q.Guides
	safest := len(still.Paths) - 1
	picked := []int{safest}
	if still.Selected >= 0 {
		picked = []int{still.Selected}
	}
	// If only the first metres are charged, the selected guide settles what lies beyond.
	upToHorizon := q.Account.Horizon > 0
	for _, share := range []float64{0.3, 0} {
		i := trip.Objective{Limit: share * q.Limit}.Select(still.Paths)
		if i < 0 {
			i = safest
		}
		if i > slices.Max(picked) && !upToHorizon {
			picked = append(picked, i)
		}
	}
	branching = len(picked)
	for i, p := range still.Paths {
		if !upToHorizon && !slices.Contains(picked, i) && (i > still.Selected || !q.isPassedOver(p)) {
			picked = append(picked, i)
		}
	}
	for _, i := range picked {
		paths = append(paths, still.Paths[i])
	}
	return paths, branching
}

// isPassedOver reports whether a rule has preferred the selected guide to one that seems better.
func (q *query) isPassedOver(guide trip.Path) bool {
	selected, inMetres := q.Guides.Choice(), trip.Objective{Weight: q.Weight * q.Vehicle.Speed}
	return guide.Risk <= max(q.Limit, selected.Risk) && inMetres.Weighed(guide) <= inMetres.Weighed(selected)
}

// guideAlong cuts a path into its legs. If a turn on the spot would cost the robot a stop, it rounds those off that it can.
func (q *query) guideAlong(p trip.Path, w *spacetime.World) spacetime.Guide {
	g := spacetime.Guide{Risks: p.Risks[:len(q.Account.Obstacles)]}
	poses, stops := rigid.PosesOf(p.Waypoints), rigid.PosesOf(q.Guides.Stops)
	var leg []rigid.Arc
	at := q.Moving.Pose
	if q.follows {
		at = rigid.Pose{Point: poses[0].Point, Yaw: motion.Bearing(poses[0].Point, poses[1].Point, 1)}
	}
	for i, to := range poses[1:] {
		if q.Account.Wheels == nil {
			leg = append(leg, motion.Straight(at, to.Point)...)
		} else {
			leg = append(leg, rigid.Between(poses[i], to))
		}
		if len(leg) > 0 {
			at = leg[len(leg)-1].To
		}
		for len(stops) > 1 && stops[0] == poses[0] && g.Legs == nil {
			stops = stops[1:]
		}
		if isStop := len(stops) > 1 && to == stops[0]; isStop || i+2 == len(poses) {
			g.Legs, leg = append(g.Legs, leg), nil
			for len(stops) > 1 && to == stops[0] {
				stops = stops[1:]
			}
		}
	}
	if first := &g.Legs[0]; q.Moving.AnyYaw {
		for len(*first) > 1 && (*first)[0].Length == 0 {
			*first = (*first)[1:]
		}
	}
	if v := q.Vehicle; !q.confined && (v.HasInertia() || v.Wheeled && q.Account.Wheels == nil) {
		fits := q.noDeeperThan(p, w)
		for i, leg := range g.Legs {
			g.Legs[i] = motion.Rounded(leg, fits)
		}
	}
	return g
}

// noDeeperThan returns the test of whether an arc is clear of the walls, and goes no deeper into a shadow than a path does.
func (q *query) noDeeperThan(p trip.Path, w *spacetime.World) func(rigid.Arc) bool {
	allowed, risks := p.Estimates, make([]float64, len(q.Account.Obstacles))
	if allowed == nil {
		allowed = q.Account.Whole().Estimate(p.Waypoints).Estimates
	}
	return func(arc rigid.Arc) bool {
		if _, ok := w.Passes(arc); !ok {
			return false
		}
		w.Charge(arc, 0, risks)
		for i, risk := range risks {
			if risk > max(allowed[i], w.Faint) {
				return false
			}
		}
		return true
	}
}

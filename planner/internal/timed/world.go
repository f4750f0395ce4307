package timed

import (
	"errors"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/sight"
	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
)

// world returns the surroundings of a path in time, and how many of its guides the tree may branch from. It weakens a proof if it
// must leave movers out.
func (q *query) world(proof *trip.Proof) (w spacetime.World, branching int) {
	a := q.Account
	w = spacetime.World{
		Vehicle: q.Vehicle, Start: q.Moving, Confined: q.confined, Round: a.Wheels == nil, LastPlan: q.LastPlan,
		Follows: q.follows, Waits: q.Guides.Blocked != "",
		Prediction: a.Prediction, Obstacles: len(a.Obstacles) + len(a.Movers), Faint: q.faint(),
		Passes: q.wallTest(), Charge: q.stillRisks(), Curve: q.curve,
	}
	paths, branching := q.pickGuides()
	for _, p := range paths {
		w.Guides = append(w.Guides, q.guideAlong(p, &w))
	}
	if first := rigid.PoseOf(paths[0].Waypoints[0]); q.follows && q.isAsGoodAsAt(first) {
		w.Start.Pose = first
	}
	if len(a.Forecasts) > account.MaxSteered {
		proof.Withdraw(trip.TooManyMovers)
	}
	w.Threats = q.threats(motion.AtSpeed(rigid.PosesOf(paths[0].Waypoints), q.Vehicle.Speed))
	if a.Prediction.Hidden > 0 && a.Disc != nil && a.Solid() != nil {
		w.BlindCorners, w.HalfWidth = sight.BlindCorners(a.Solid(), q.Moving.Point, spacetime.BlindWithin), a.Disc.Radius()
	}
	return w, branching
}

// isAsGoodAsAt reports whether a polygon is so near a pose of its route that it is planned from there. To be there exactly it would have to
// shunt, and its controller makes up the difference as it drives. A disc can join a route anywhere.
func (q *query) isAsGoodAsAt(pose rigid.Pose) bool {
	const near = 0.05 // metres, for any point of its body
	return q.Account.Wheels != nil && rigid.Between(q.Moving.Pose, pose).Travel(q.Account.Reach()) <= near
}

// faint returns the risk up to which a shadow is too small to steer by. Under a weight it is also worth next to no time.
func (q *query) faint() float64 {
	const negligible, least = 0.02, 1e-9 // seconds, and a risk
	return max(min(account.Faint(q.Limit), negligible/q.Weight), least)
}

// threats returns the modes of the movers that a trajectory comes nearest to. If the choice looks beyond the horizon, those who stand
// near the start may set off too.
func (q *query) threats(along motion.Trajectory) (all []spacetime.Threat) {
	a := q.Account
	for _, i := range a.Nearest(along) {
		for _, mode := range a.Forecasts[i].Modes {
			all = append(all, spacetime.Threat{Mode: mode, Obstacle: len(a.Obstacles) + i, Of: &a.Forecasts[i]})
		}
	}
	for i := 0; a.Prediction.Fade > 0 && i < len(a.Obstacles) && len(all) < 2*account.MaxSteered; i++ {
		if mode, ok := a.SettingOff(i, along); ok {
			all = append(all, spacetime.Threat{Mode: mode, Obstacle: i})
		}
	}
	return all
}

// chords yields the motions by which the account takes an arc. A disc's are straight.
func (q *query) chords(arc rigid.Arc) func(yield func(a, b []float64) bool) {
	const mostBulge = 0.005 // metres
	return func(yield func(a, b []float64) bool) {
		parts := 1.0
		if q.Account.Wheels == nil {
			parts = max(math.Ceil(math.Sqrt(arc.Bulge(0)/mostBulge)), 1)
		}
		for i, from := 1.0, arc.From; i <= parts; i++ {
			to := arc.To
			if i < parts {
				to = arc.At(i / parts)
			}
			if !yield(q.configs(from, to)) {
				return
			}
			from = to
		}
	}
}

// wallTest returns spacetime.World.Passes.
func (q *query) wallTest() func(rigid.Arc) (dearer float64, ok bool) {
	const offGuide = 0.02 // so that the robot waits where it would otherwise wander
	a, motionTest := q.Account, q.MotionTest()
	goal := rigid.PoseOf(q.Guides.Stops[len(q.Guides.Stops)-1])
	walls, reach := a.Walls, a.Reach()
	if a.Wheels == nil && a.Disc != nil {
		reach = a.Disc.Radius()
	}
	isInside := func(at []float64) bool { return !errors.Is(a.Check(at), roadmap.ErrOutside) }
	return func(arc rigid.Arc) (dearer float64, ok bool) {
		isOpen := a.Disc != nil && (walls == nil || walls.Room(arc.From.Point) > reach+q.Clearance+arc.Length)
		for from, to := range q.chords(arc) {
			switch {
			case arc.Length == 0 && a.Wheels == nil:
			case a.Wheels != nil && !motionTest(from, to):
				return 0, false
			case a.Wheels == nil && (!isInside(to) || (!isOpen || q.Barred != nil) && !motionTest(from, to)):
				return 0, false
			case !q.Admits(to) && plane.Point(to) != goal.Point:
				return 0, false
			}
		}
		if isOpen || a.Disc == nil {
			return offGuide, true
		}
		return offGuide + q.cramping(arc, walls), true
	}
}

// cramping returns by what share an arc counts as longer, for its lack of clearance. It is a half within the clearance of a wall, and
// rises steeply over the last centimetres, which a controller needs.
func (q *query) cramping(arc rigid.Arc, walls *roadmap.Grid) (share float64) {
	const spacing, last, steepest = 0.4, 0.08, 20 // metres, metres, and a share
	room := 0.9 * q.Clearance                     // a guide keeps its clearance only just
	places := math.Ceil(arc.Length / spacing)
	for i := 0.5; i < places && room > 0; i++ {
		if gap := q.gapAt(arc.At(i/places), walls, room); gap < room {
			share += (0.5 + steepest*max(1-gap/min(last, room), 0)) / places
		}
	}
	return share
}

// gapAt returns the distance from the robot to the walls, or no less than a limit.
func (q *query) gapAt(at rigid.Pose, walls *roadmap.Grid, limit float64) float64 {
	if wheels := q.Account.Wheels; wheels != nil {
		a, b := q.configs(at, at)
		return wheels.Gap(a, b, limit)
	}
	radius := q.Account.Disc.Radius()
	if wall, near := walls.Nearest(at.Point, radius+limit); near {
		return plane.Norm(wall.Sub(at.Point)) - radius
	}
	return limit
}

// stillRisks returns spacetime.World.Charge.
func (q *query) stillRisks() func(rigid.Arc, float64, []float64) {
	a := q.Account
	levels := make([]int, len(a.Obstacles))
	return func(arc rigid.Arc, driven float64, risks []float64) {
		clear(risks)
		if left := a.Horizon - driven; len(risks) == 0 || a.Horizon > 0 && left <= 0 {
			return
		} else if a.Horizon > 0 && left < arc.Length {
			arc = arc.Part(0, left/arc.Length)
		}
		for from, to := range q.chords(arc) {
			a.EstimateStep(from, to, levels)
			for i, level := range levels {
				risks[i] = max(risks[i], rung.Risk(a.Obstacles[i].Risks, level))
			}
		}
	}
}

// curve is spacetime.World.Curve.
func (q *query) curve(from, to rigid.Pose) (arcs []rigid.Arc) {
	const same = 1e-7 // metres
	switch wheels := q.Account.Wheels; {
	case wheels == nil && plane.Norm(to.Sub(from.Point)) < same:
		return motion.Turn(from, to.Yaw)
	case wheels == nil:
		return motion.Straight(from, to.Point)
	case rigid.Between(from, to).Travel(1) < same:
		return nil
	default:
		curve := wheels.Between(from, to)
		return slices.Collect(rigid.Arcs(curve.AppendPoses([]rigid.Pose{from}, from, to)))
	}
}

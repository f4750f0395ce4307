package planner

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/choice"
	"github.com/shadowplan/shadowplan/planner/internal/explain"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/planner/internal/wheeled"
)

// answer hands a request to package choice, and turns its front into the public types. vertices may name its ends on the roadmap.
func (p *Planner[O]) answer(ctx context.Context, public Request, vertices *[2]int) (Choice, error) {
	r, err := p.check(public)
	if err != nil {
		return Choice{Selected: -1}, err
	}
	r.Vertices = vertices
	ctx = trip.Begin(ctx, r.Timed)
	builders := p.builders()
	if public.ErrorGrowth > 0 {
		builders.Approached = func(ctx context.Context) (choice.Planner, bool) { return p.approached(ctx, &public) }
	}
	front, err := choice.Choose(ctx, builders, r)

	if errors.Is(err, ErrNoPath) {
		return choiceOf(ctx, front), explain.NoPath(ctx, err, r, p.open)
	}
	if err != nil {
		return Choice{Selected: -1}, err
	}
	reason, caveat := explain.Reason(r, front), explain.Caveat(r, front)
	if p.abilities.Wheels != nil {
		wheeled.FillIn(front.Paths, p.vertices())
	}
	c := choiceOf(ctx, front)
	c.Reason, c.Caveat = reason, caveat
	if len(p.obstacles.movers) > 0 {
		c.HoldsFor = r.Prediction.Horizon
	}
	return c, nil
}

// check returns a request as package choice takes it, or what is wrong with it.
func (p *Planner[O]) check(r Request) (_ choice.Request, err error) {
	if slices.ContainsFunc(r.History.Route, func(q []float64) bool { return !p.abilities.IsConfig(q) }) { // it is another robot's
		r.History.Route = nil
	}
	needsPlane := r.GoalTolerance > 0 || r.Horizon > 0 || r.LeaveShadows || r.KeepRoute > 0 && len(r.History.Route) > 0
	timed := len(p.obstacles.movers) > 0 || r.asksForTimes()
	switch {
	case p.refusal != nil:
		err = p.refusal
	case needsPlane && p.abilities.Dim() < 2:
		err = errors.New("a goal tolerance, a horizon, leaving shadows and a kept route need configurations that begin with x and y")
	case r.ErrorGrowth > 0 && !(r.Horizon > 0):
		err = errors.New("an error growth needs a horizon, up to which the limit holds")
	case (timed || r.Differential) && p.abilities.predictor == nil:
		err = errors.New("only a disc or a polygon can plan in time")
	case timed:
		r.Timing, err = r.orDefaults()
	}
	err = cmp.Or(
		err,
		limits.Within("the clearance", r.Clearance, 0, limits.Clearance),
		limits.Within("the risk weight", r.RiskWeight, 0, limits.RiskWeight),
		limits.Within("the error growth", r.ErrorGrowth, 0, limits.ErrorGrowth),
		limits.Within("the yaw tolerance", r.YawTolerance, 0, limits.YawTolerance),
	)
	if err != nil {
		return choice.Request{}, err
	}
	var yawTolerances []float64
	if p.abilities.Wheels != nil {
		yawTolerances = r.fillInYaws()
	}
	vehicle := r.vehicle(p.abilities.Wheels)
	vehicle.BacksSlowly = p.follows()
	var moving motion.State
	if len(r.Start) >= 2 {
		moving = r.moving(vehicle, r.Start)
	}
	if r.Differential && p.abilities.Wheels == nil && len(r.Start) == 3 {
		err, r.Start = limits.Position("the start's yaw", r.Start[2]), r.Start[:2]
	}
	q := r.query(account.New(p.still.World()))
	if r.SelectedOnly && !timed {
		q.OmitSet()
	}
	q.Vehicle, q.Moving, q.LastPlan = vehicle, moving, r.History.lastPlan()
	return choice.Request{
		YawTolerances:   yawTolerances,
		Query:           q,
		Via:             r.Via,
		GoalTolerance:   r.GoalTolerance,
		LeaveShadows:    r.LeaveShadows,
		Horizon:         r.Horizon,
		ClearanceDetour: r.ClearanceDetour,
		KeepRoute:       r.KeepRoute,
		Route:           r.History.Route,
		Timed:           timed,
		Prediction:      r.prediction(),
	}, err
}

// fillInYaws returns the tolerance on the yaw of each stop and of the goal. One that has no yaw gets that of the straight line to it,
// as a first guess. It returns nil if a pose is malformed, which the solve will say.
func (r *Request) fillInYaws() (tolerances []float64) {
	poses := slices.Concat([][]float64{r.Start}, r.Via, [][]float64{r.Goal})
	if slices.ContainsFunc(poses, func(q []float64) bool { return len(q) < 2 }) {
		return nil
	}
	for i, stop := range poses[1:] {
		tolerance := r.YawTolerance
		if len(stop) == 2 {
			way := plane.Point(stop).Sub(plane.Point(poses[i]))
			poses[i+1], tolerance = []float64{stop[0], stop[1], math.Atan2(way.Y, way.X)}, trip.FreeYaw
		}
		tolerances = append(tolerances, tolerance)
	}
	last := len(poses) - 1
	r.Via, r.Goal = poses[1:last], poses[last]
	return tolerances
}

func (r *Request) query(a *account.Account) backend.Query {
	q := backend.Query{
		Start: r.Start, Goal: r.Goal, Account: a, Objective: trip.Objective{Limit: r.MaxRisk, Weight: r.RiskWeight},
		EpsRisk: r.EpsRisk, EpsLength: r.EpsLength, Shortcut: r.Shortcut, Clearance: r.Clearance, Within: r.Within,
		Algorithm: r.Algorithm, Baseline: r.Baseline, MaxMemory: r.MaxMemory, Progress: r.Progress,
	}
	if len(r.History.Hints) > 0 && len(r.Via) == 0 {
		q.Hints, q.Searched = r.History.Hints, r.History.searched
	} else if r.Previous != nil {
		q.Hints, q.Searched = r.Previous.hints, r.Previous.searched
	}
	return q
}

func choiceOf(ctx context.Context, f trip.Front) Choice {
	r := Result{
		Complete: f.Complete(), EpsProved: f.Eps, OutOfMemory: f.Stopped == trip.OutOfMemory,
		Stats: f.Stats, hints: f.Routes(), searched: f.Searched,
	}
	for _, p := range f.Paths {
		r.Paths = append(r.Paths, pathOf(p))
	}
	switch {
	case f.Stopped == trip.OutOfMemory:
		r.Stopped = "memory limit"
	case f.Stopped == trip.OutOfTime && errors.Is(ctx.Err(), context.Canceled):
		r.Stopped = "interrupted"
	case f.Stopped == trip.OutOfTime:
		r.Stopped = "time limit"
	case f.Stopped == trip.TooManyMovers:
		r.Stopped = "too many moving obstacles"
	case f.Partial == trip.LegByLeg:
		r.Stopped = "planned leg by leg"
	case f.Partial == trip.SelectedOnly:
		r.Stopped = "only the selected path was asked for"
	}
	return Choice{Result: r, Selected: f.Selected, CutShort: f.Stopped != trip.NotStopped, LacksSet: f.Partial == trip.SelectedOnly && f.Selected >= 0, blocked: f.Blocked}
}

func pathOf(p trip.Path) Path {
	return Path{Risk: p.Risk, Length: p.Length, Risks: p.Risks, Waypoints: p.Waypoints, Times: p.Times, Yaws: p.Yaws, Vertices: p.Vertices}
}

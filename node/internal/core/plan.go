package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/scene"
	"github.com/shadowplan/shadowplan/node/internal/params"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// servedAtOnce is how many requests search side by side. The standing goal does not wait for them.
const servedAtOnce = 2

// job is a request on its way to an answer.
type job struct {
	Answer
	began   time.Time
	params  params.Values
	stops   []Placed // the start, and then the goals
	floor   built
	fields  []*shadows.Field
	planner *planar
	result  planner.Result
	leg     int // the last one tried
}

// Plan answers a request. It waits for its turn, its transforms and the roadmap, and never returns nil.
func (n *Node) Plan(ctx context.Context, r Request) *Answer {
	j := &job{began: time.Now()}
	err := errors.New("internal error; see the node's log")
	n.Guard("planning", func() { err = n.serve(ctx, j, r) })
	return n.finish(ctx, j, err, false)
}

func (n *Node) serve(ctx context.Context, j *job, r Request) (err error) {
	n.locked(func() {
		n.requests++
		err = limits.Check("requests are waiting", n.requests-servedAtOnce, limits.WaitingRequests)
	})
	defer n.locked(func() { n.requests-- })
	if err = cmp.Or(err, j.settle(n.Params(), r.Settings), limits.Check("goals", len(r.Goals), limits.ThroughPoses)); err != nil {
		return err
	}
	if len(r.Goals) == 0 {
		return failure(NoGoals, "there are no goals")
	}
	n.await(ctx, seconds(j.params.TransformTimeout), func() bool {
		j.stops, err = n.place(r)
		return err == nil || codeOf(err) != TFError
	})
	if err = n.firstDoubt(err); err != nil {
		return err
	}
	j.floor = n.awaitFloor(ctx)
	select {
	case n.turns <- struct{}{}:
		defer func() { <-n.turns }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if err := n.prepare(ctx, j); err != nil {
		return err
	}
	ctx, cancel := j.limited(ctx)
	defer cancel()
	if len(j.stops) > 2 {
		return j.planThrough(ctx)
	}
	if err = j.plan(ctx, nil); codeOf(err) == GoalOccupied && r.Tolerance > 0 {
		return j.planNear(ctx, r.Tolerance, err)
	}
	return err
}

// firstDoubt puts missing obstacles before a missing transform, so that a node that has heard nothing
// at all says so.
func (n *Node) firstDoubt(err error) error {
	if err != nil {
		n.locked(func() { err = cmp.Or(n.unsure(), err) })
	}
	return err
}

// settle fills in the settings that the request leaves to the parameters.
func (j *job) settle(p params.Values, given Settings) (err error) {
	pick := func(name string, value, fallback, most float64) float64 {
		if value == UseParameter {
			return fallback
		}
		if bad := scene.Within(name, value, 0, most); bad != nil {
			err, value = fmt.Errorf("%w, or -1 for the parameter", bad), fallback
		}
		return value
	}
	j.params, j.Settings = p, Settings{
		pick("eps_risk", given.EpsRisk, p.EpsRisk, scene.MaxEps), pick("eps_length", given.EpsLength, p.EpsLength, scene.MaxEps),
		pick("time_limit", given.TimeLimit, p.TimeLimit, scene.MaxSeconds), pick("max_risk", given.MaxRisk, p.MaxRisk, 1),
	}
	return err
}

// place brings the start and the goals into the global frame. n.mu is held.
func (n *Node) place(r Request) ([]Placed, error) {
	start, err := n.robot()
	if r.Start != nil {
		start, err = convertPose("start", *r.Start, StartOutside, n.locate)
	}
	stops := []Placed{start}
	for _, g := range r.Goals {
		goal, goalErr := convertPose("goal", g, GoalOutside, n.locate)
		stops, err = append(stops, goal), cmp.Or(err, goalErr)
	}
	if err != nil {
		return nil, err
	}
	return stops, nil
}

// robot returns the robot's latest pose, or else the initial pose. n.mu is held.
func (n *Node) robot() (Placed, error) {
	at, err := convertPose("the robot's pose", Pose{Header: Header{Frame: n.params.RobotFrame}}, Unknown, n.locate)
	if err == nil {
		return at, nil
	}
	if n.initial.last != nil {
		return n.initial.value, nil
	}
	return at, fmt.Errorf("%w, and there is no initialpose", err)
}

// prepare gives the job the latest obstacles, with their edge risks.
func (n *Node) prepare(ctx context.Context, j *job) (err error) {
	n.locked(func() {
		j.fields, j.ObstaclesStamp = n.fields()
		err = cmp.Or(n.unsure(), j.floor.err)
	})
	if err == nil {
		j.planner, err = n.risks.with(ctx, j.floor.planner, j.fields)
	}
	return err
}

func (j *job) limited(ctx context.Context) (context.Context, context.CancelFunc) {
	if j.TimeLimit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, seconds(j.TimeLimit))
}

func config(p Placed) []float64 { return []float64{p.X, p.Y} }

// search plans the present leg.
func (j *job) search(ctx context.Context, previous *planner.Result, within func([]float64) bool) (planner.Result, error) {
	return j.planner.Plan(ctx, config(j.stops[j.leg]), config(j.stops[j.leg+1]), planner.Options{
		EpsRisk: j.EpsRisk, EpsLength: j.EpsLength, MaxRisk: j.MaxRisk, Shortcut: j.floor.spec.Sampled(),
		MaxMemory: int(j.params.MaxMemory) << 20, Previous: previous, Within: within,
	})
}

func (j *job) plan(ctx context.Context, previous *planner.Result) (err error) {
	j.result, err = j.search(ctx, previous, nil)
	j.Selected, j.cutShort = j.result.Shortest(j.MaxRisk), err == nil && !j.result.Complete
	return err
}

// planNear moves an occupied goal to the nearest place, on rings within the tolerance, that has a path.
func (j *job) planNear(ctx context.Context, tolerance float64, occupied error) error {
	const rings, spokes, furthest = 10, 16, 100
	goal := j.stops[1]
	for k := spokes; k < (rings+1)*spokes && ctx.Err() == nil; k++ {
		j.stops[1].Point = goal.Add(plane.Heading(2 * math.Pi * float64(k) / spokes).Mul(min(tolerance, furthest) * float64(k/spokes) / rings))
		if j.plan(ctx, nil) == nil {
			return nil
		}
	}
	j.stops[1] = goal
	return occupied
}

// finish turns a job into its answer, and reports on it.
func (n *Node) finish(ctx context.Context, j *job, err error, standing bool) *Answer {
	if err == nil && j.Selected >= 0 {
		err = limits.Check("poses would be needed", int(min(j.result.Paths[j.Selected].Length/poseSpacing, math.MaxInt32)), limits.PlanPoses)
	}
	if err != nil {
		j.Selected, j.Code, j.Message = -1, codeOf(err), err.Error()
	} else {
		j.Complete = j.result.Complete
		for _, p := range j.result.Paths {
			j.Paths = append(j.Paths, j.pathOf(p))
		}
	}
	j.PlanningTime = time.Since(j.began)
	if ctx.Err() == nil {
		n.saveReplay(j, standing)
	}
	n.locked(func() {
		j.Header = n.header()
		if n.answered++; err == nil || ctx.Err() != nil || standing && n.standing.answer != nil && n.standing.answer.Code == j.Code {
			return
		}
		var where string
		if last := len(j.stops) - 1; last > 0 {
			where = fmt.Sprintf(" from (%.2f, %.2f) to (%.2f, %.2f)", j.stops[0].X, j.stops[0].Y, j.stops[last].X, j.stops[last].Y)
		}
		n.log(Warning, "no plan%s, code %d: %v", where, j.Code, err)
	})
	answer := j.Answer // a copy, so that it does not keep the job's planner alive
	return &answer
}

func (j *job) pathOf(p planner.Path) Path {
	path := Path{Risk: p.Risk, Length: p.Length}
	for i, risk := range p.Risks {
		if risk > 0 {
			path.IDs, path.Risks = append(path.IDs, j.fields[i].ID()), append(path.Risks, risk)
		}
	}
	for i, q := range p.Waypoints {
		at := Placed{plane.Point(q), j.stops[len(j.stops)-1].Yaw}
		if i+1 < len(p.Waypoints) {
			ahead := plane.Point(p.Waypoints[i+1]).Sub(at.Point)
			at.Yaw = math.Atan2(ahead.Y, ahead.X)
		}
		path.Waypoints = append(path.Waypoints, at)
	}
	return path
}

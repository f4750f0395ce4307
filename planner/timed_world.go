package planner

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"
	"gonum.org/v1/gonum/floats"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
)

// timedQuery is a request among moving obstacles, with the choice that has been made among the still ones.
type timedQuery[O Obstacle[O]] struct {
	*Planner[O]
	Request
	choice Choice

	guides  []spacetime.Guide
	ladders []spacetime.Ladder // of the still obstacles
	// forecasts are of the moving obstacles.
	forecasts []spacetime.Mover
	// startLevels holds the level of each still obstacle at the start.
	startLevels []int
}

// faintShare is the share of the risk limit below which the search in time does not steer by a shadow. No shadow
// above faintRisk is ignored, whatever the limit is.
const (
	faintShare = 0.01
	faintRisk  = 1e-3
)

func (p *Planner[O]) newTimedQuery(r Request, c Choice) *timedQuery[O] {
	q := &timedQuery[O]{Planner: p, Request: r, choice: c, startLevels: make([]int, len(p.obstacles))}
	q.pickGuides()
	floor := min(faintShare*r.MaxRisk, faintRisk)
	for _, o := range p.obstacles {
		q.ladders = append(q.ladders, spacetime.NewLadder(o.Risks(), floor))
	}
	p.robot.Levels(r.Start, r.Start, p.obstacles, q.startLevels)

	along := spacetime.AtSpeed(q.guides[0].Poses, r.Speed)
	for _, o := range p.movers {
		m := spacetime.Mover{Forecast: p.robot.(Predictor[O]).Forecast(o, r.PredictionHorizon)}
		m.Ladder = spacetime.NewLadder(m.Risks(m.MeetingTime(along)), floor)
		m.Leaving = r.LeaveShadows && m.Level(spacetime.AtSpeed(along.Poses[:1], r.Speed)) > m.Ladder.Faint
		q.forecasts = append(q.forecasts, m)
	}
	q.ignoreDistant(along)
	return q
}

// maxSteered is how many moving obstacles the search steers by. The others are only priced.
const maxSteered = 100

// ignoreDistant makes the movers faint that a path takes least risk from, if there are too many.
func (q *timedQuery[O]) ignoreDistant(along spacetime.Path) {
	if len(q.forecasts) <= maxSteered {
		return
	}
	remoteness, order := make([]float64, len(q.forecasts)), make([]int, len(q.forecasts))
	for i, m := range q.forecasts {
		remoteness[i] = -m.RoughRisk(along.Poses, along.Times)
	}
	floats.ArgsortStable(remoteness, order)
	for _, i := range order[maxSteered:] {
		q.forecasts[i].Ladder.Faint = len(q.forecasts[i].Ladder.Risks)
	}
	q.choice.proveNothingUnless(false)
	q.choice.CutShort = true
}

// allowedPaths returns the paths among the still obstacles that the request's rules have not passed over.
func (q *timedQuery[O]) allowedPaths() []Path {
	c := q.choice
	if c.looksAhead {
		return c.Paths[c.Selected:][:1]
	}
	return slices.Concat(
		slices.DeleteFunc(slices.Clone(c.Paths[:max(c.Selected, 0)]), func(p Path) bool { return p.Risk <= max(q.MaxRisk, c.Paths[c.Selected].Risk) }),
		c.Paths[max(c.Selected, 0):],
	)
}

// pickGuides takes the selected path, the safest, and one that leaves most of the limit to the moving obstacles.
func (q *timedQuery[O]) pickGuides() {
	c := q.choice
	safest := len(c.Paths) - 1
	picked := []int{safest}
	if c.Selected >= 0 {
		picked = []int{c.Selected}
	}
	if c.Selected >= 0 && !c.looksAhead {
		for _, share := range []float64{0.3, 0} {
			i := shortestWithin(c.Paths, share*q.MaxRisk)
			if i < 0 {
				i = safest
			}
			if i > slices.Max(picked) {
				picked = append(picked, i)
			}
		}
	}
	for _, i := range picked {
		g := spacetime.Guide{Poses: rigid.PosesOf(c.Paths[i].Waypoints), Charged: math.Inf(1)}
		g.FirstStop = len(g.Poses) - 1
		for _, stop := range c.stops[:len(q.Via)] {
			if passed := slices.Index(g.Poses, rigid.PoseOf(stop)); passed > 0 {
				g.FirstStop = passed
				break
			}
		}
		if c.looksAhead {
			g.Charged = q.Horizon
		}
		q.guides = append(q.guides, g)
	}
}

// world returns the surroundings of a timed path, for use on one goroutine.
func (q *timedQuery[O]) world() *spacetime.World {
	set := configPair(q.robot.Dim())
	w := &spacetime.World{
		Speed:        q.Speed,
		Horizon:      q.PredictionHorizon,
		Steady:       q.ConstantSpeed,
		Acceleration: q.Acceleration,
		Velocity:     plane.Point(q.Velocity[:]),
		MayWait:      q.MayWait,
		Guides:       q.guides,
		Still:        q.ladders,
		Movers:       q.forecasts,
		Charge: func(from, to rigid.Pose, levels []int) {
			a, b := set(from, to)
			q.robot.Levels(a, b, q.obstacles, levels)
			for i, level := range levels {
				if level > 0 && q.isLeaving(i, a, b, level) {
					levels[i] = 0
				}
			}
		},
	}
	if q.steered != nil && q.ConstantSpeed { // its paths begin the way that it faces, and hold their own turns
		w.Acceleration = 0
	}
	if q.planar == nil { // any other robot keeps to its guides
		return w
	}
	w.Admits = func(p r2.Point) bool {
		at, _ := set(rigid.Pose{Point: p}, rigid.Pose{})
		return q.robot.Check(at) == nil && (q.Within == nil || q.Within(at))
	}
	w.Connects = func(from, to r2.Point) bool {
		return q.robot.Connects(set(rigid.Pose{Point: from}, rigid.Pose{Point: to}))
	}
	w.Cramped = func(from, to r2.Point) bool {
		const share = 0.9 // a guide keeps its clearance only just
		return q.planar.Walls() != nil && !q.planar.Walls().Clear(from, to, q.planar.Radius()+share*q.Clearance)
	}
	return w
}

// isLeaving reports whether a motion at a level is part of the way out of a still obstacle's shadows. It then begins
// within the departure's distance, and goes no deeper than the start.
func (q *timedQuery[O]) isLeaving(obstacle int, a, b []float64, level int) bool {
	d := q.choice.departure
	if d == nil || level > q.startLevels[obstacle] || q.robot.Distance(d.start, a) >= d.distance {
		return false
	}
	// A long motion must be out by its first step.
	return q.robot.Distance(d.start, b) <= 2*d.distance && d.excuses(obstacle, a) && d.excuses(obstacle, b)
}

package planning

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// Answer is a shadow_planner/ParetoSet.
type Answer struct {
	tf.Header
	Paths     []Path
	Selected  int
	Complete  bool
	EpsProved float64 // +Inf if no ε is proved
	CutShort  bool    // a search met its time or memory limit
	LacksSet  bool    // only the selected path was looked for
	Settings
	ObstaclesStamp clock.Time
	Departure      clock.Time // from which the paths' Times count
	PlanningTime   time.Duration
	Code           errcode.Code
	Message        string

	// Reason says what the selected path is the best by.
	Reason string
	// Caveat says why no path is selected, or why the selected one is over the limit. It is often empty.
	Caveat string
	// HoldsFor is the number of seconds for which the risks hold, or 0 if they hold to the goal.
	HoldsFor float64
	// Trip holds the start and then the goals, as they were asked for. It is empty if one could not be placed.
	Trip []tf.Pose2D
}

// Path is a shadow_planner/ParetoPath.
type Path struct {
	Waypoints    []tf.Pose2D
	Times        []float64 // seconds, for each waypoint; nil unless it was planned in time
	Risk, Length float64
	IDs          []string
	Risks        []float64

	steered bool    // its yaws are those of a robot on wheels, which change evenly from one waypoint to the next
	endYaw  float64 // which a disc turns to once it is there
}

// PathOf names the obstacles that a path takes risk from, and turns each of a holonomic disc's waypoints to face the next.
func PathOf(p planner.Path, obstacles []*shadows.Field, goalYaw float64) Path {
	path := Path{Risk: p.Risk, Length: p.Length, Times: p.Times, steered: len(p.Waypoints[0]) > 2 || p.Yaws != nil, endYaw: goalYaw}
	for i, risk := range p.Risks {
		if risk > 0 {
			path.IDs = append(path.IDs, obstacles[i].ID())
			path.Risks = append(path.Risks, risk)
		}
	}
	path.Waypoints = make([]tf.Pose2D, len(p.Waypoints))
	yaw := goalYaw
	for i, q := range slices.Backward(p.Waypoints) {
		at := plane.Point(q)
		switch {
		case len(q) > 2:
			yaw = q[2]
		case p.Yaws != nil:
			yaw = p.Yaws[i]
		case i+1 < len(p.Waypoints) && path.Waypoints[i+1].Point != at: // a robot that waits faces the way that it will go
			ahead := path.Waypoints[i+1].Sub(at)
			yaw = math.Atan2(ahead.Y, ahead.X)
		}
		path.Waypoints[i] = tf.Pose2D{Point: at, Yaw: yaw}
	}
	if end := p.Waypoints[len(p.Waypoints)-1]; len(end) > 2 {
		path.endYaw = end[2]
	}
	return path
}

// At returns where a timed path is after some seconds, if it has not ended by then.
func (p *Path) At(seconds float64) (at r2.Point, underWay bool) {
	i := slices.IndexFunc(p.Times, func(t float64) bool { return t > seconds })
	if i <= 0 {
		return at, false
	}
	return plane.Lerp(p.Waypoints[i-1].Point, p.Waypoints[i].Point, (seconds-p.Times[i-1])/(p.Times[i]-p.Times[i-1])), true
}

// Wait returns the seconds after which a path at constant speed sets off, or 0. It stands at its start, or where it has braked to a stop.
func (p *Path) Wait() float64 {
	for i := 1; i < len(p.Times); i++ {
		if p.Waypoints[i-1] == p.Waypoints[i] {
			return p.Times[i]
		}
	}
	return 0
}

// Line returns the waypoints' positions.
func (p *Path) Line() []r2.Point {
	line := make([]r2.Point, len(p.Waypoints))
	for i, w := range p.Waypoints {
		line[i] = w.Point
	}
	return line
}

const poseSpacing = 0.05 // metres

// Poses returns a path with a pose at least every 5 cm, and at every corner. It has no poses for an
// index that the answer does not have, or a path beyond the limit on poses.
func (a *Answer) Poses(index int) (dense Path) {
	if index < 0 || index >= len(a.Paths) || a.Paths[index].Length > poseSpacing*limits.PlanPoses {
		return dense
	}
	p := &a.Paths[index]
	add := func(from, to int, share float64) {
		a, b := p.Waypoints[from], p.Waypoints[to]
		pose := tf.Pose2D{Point: plane.Lerp(a.Point, b.Point, share), Yaw: a.Yaw}
		if p.steered {
			pose.Yaw += share * (b.Yaw - a.Yaw)
		}
		dense.Waypoints = append(dense.Waypoints, pose)
		if p.Times != nil {
			dense.Times = append(dense.Times, p.Times[from]+share*(p.Times[to]-p.Times[from]))
		}
	}
	last := len(p.Waypoints) - 1
	for i := range last {
		steps := math.Ceil(p.Waypoints[i+1].Sub(p.Waypoints[i].Point).Norm() / poseSpacing)
		if p.Times != nil || p.steered { // a wait and a turn on the spot keep their poses
			steps = max(steps, 1)
		}
		for step := range int(steps) {
			add(i, i+1, float64(step)/steps)
		}
	}
	add(last, last, 0)
	dense.Waypoints[len(dense.Waypoints)-1].Yaw = p.endYaw
	return dense
}

// Safest returns the index of the path of least risk, or -1.
func (a *Answer) Safest() int {
	safest := -1
	for i, p := range a.Paths {
		if safest < 0 || p.Risk < a.Paths[safest].Risk {
			safest = i
		}
	}
	return safest
}

// Excess says so if the selected path is over the limit, and why. Otherwise it is empty.
func (a *Answer) Excess() string {
	if a.Selected < 0 || a.Caveat == "" {
		return ""
	}
	return fmt.Sprintf("the selected path's risk of %.3g is over max_risk, %v: %s", a.Paths[a.Selected].Risk, a.MaxRisk, a.Caveat)
}

// Among returns an answer that lacks its set, with that of another to the same request. Its selected path stays.
func (a *Answer) Among(set *Answer) *Answer {
	whole, selected := *a, a.Paths[a.Selected]
	if whole.LacksSet = false; set.Code != errcode.OK {
		return &whole
	}
	whole.Complete, whole.EpsProved = set.Complete, set.EpsProved
	whole.Paths = slices.DeleteFunc(slices.Clone(set.Paths), func(p Path) bool { return p.Length >= selected.Length && p.Risk >= selected.Risk })
	whole.Selected, _ = slices.BinarySearchFunc(whole.Paths, selected, func(p, q Path) int { return cmp.Compare(p.Length, q.Length) })
	whole.Paths = slices.Insert(whole.Paths, whole.Selected, selected)
	return &whole
}

// SelectedOnly returns the answer for a caller that can take only the selected path. To such a caller,
// a set with no path within the risk limit is a failure.
func (a *Answer) SelectedOnly() *Answer {
	only := *a
	only.Paths = nil
	switch {
	case a.Code != errcode.OK:
	case a.Selected >= 0:
		only.Paths = []Path{a.Paths[a.Selected]}
		only.Selected = 0
	default:
		only.Code = errcode.NoPath
		only.Message = a.Caveat
		if a.CutShort {
			only.Code = errcode.Timeout
			only.Message += "; the search was cut short"
		}
	}
	return &only
}

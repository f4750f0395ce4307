package planning

import (
	"math"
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
	Paths    []Path
	Selected int
	Complete bool
	CutShort bool // a search met its time or memory limit
	Settings
	ObstaclesStamp clock.Time
	PlanningTime   time.Duration
	Code           errcode.Code
	Message        string

	// Caveat says why no path is selected, or why the selected one is over the limit. It is often empty.
	Caveat string
	// Trip holds the start and then the goals, as they were asked for. It is empty if one could not be placed.
	Trip []tf.Pose2D
}

// Path is a shadow_planner/ParetoPath.
type Path struct {
	Waypoints    []tf.Pose2D
	Risk, Length float64
	IDs          []string
	Risks        []float64
}

// pathOf names the obstacles that a path takes risk from, and turns each waypoint to face the next.
func pathOf(p planner.Path, obstacles []*shadows.Field, goalYaw float64) Path {
	path := Path{Risk: p.Risk, Length: p.Length}
	for i, risk := range p.Risks {
		if risk > 0 {
			path.IDs = append(path.IDs, obstacles[i].ID())
			path.Risks = append(path.Risks, risk)
		}
	}
	for i, q := range p.Waypoints {
		pose := tf.Pose2D{Point: plane.Point(q), Yaw: goalYaw}
		if i+1 < len(p.Waypoints) {
			ahead := plane.Point(p.Waypoints[i+1]).Sub(pose.Point)
			pose.Yaw = math.Atan2(ahead.Y, ahead.X)
		}
		path.Waypoints = append(path.Waypoints, pose)
	}
	return path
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

// Poses returns a path with a pose at least every 5 cm, and at every corner. It returns nil for an
// index that the answer does not have, or a path beyond the limit on poses.
func (a *Answer) Poses(index int) (poses []tf.Pose2D) {
	if index < 0 || index >= len(a.Paths) || a.Paths[index].Length > poseSpacing*limits.PlanPoses {
		return nil
	}
	waypoints := a.Paths[index].Waypoints
	for i, to := range waypoints[1:] {
		from := waypoints[i]
		steps := math.Ceil(to.Sub(from.Point).Norm() / poseSpacing)
		for step := range int(steps) {
			at := plane.Lerp(from.Point, to.Point, float64(step)/steps)
			poses = append(poses, tf.Pose2D{Point: at, Yaw: from.Yaw})
		}
	}
	return append(poses, waypoints[len(waypoints)-1])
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

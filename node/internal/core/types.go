// Package core makes the node's decisions in plain Go: what the state is, when to replan, and what
// to answer. The ROS layer only converts messages to and from its types.
package core

import (
	"errors"
	"fmt"
	"time"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/node/internal/tf"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Header is std_msgs/Header.
type Header struct {
	Frame string
	Stamp tf.Time
}

// Pose is geometry_msgs/PoseStamped.
type Pose struct {
	Header
	tf.Transform
}

// Shadow is shadow_planner/Shadow.
type Shadow struct {
	Polygon      []r3.Vector
	Margin, Risk float64
}

// Obstacle is shadow_planner/Obstacle.
type Obstacle struct {
	ID         string
	Shadows    []Shadow
	Footprint  []r3.Vector
	Covariance [4]float64
}

// Detection is a vision_msgs/Detection3D with only its likeliest hypothesis.
type Detection struct {
	Header
	ID         string
	Centre     tf.Transform
	Size       r3.Vector
	Position   r3.Vector // the hypothesis's
	Covariance [3][3]float64
}

// Map is nav_msgs/OccupancyGrid. Origin takes the place of the inner map's origin and yaw.
type Map struct {
	Header
	Origin tf.Transform
	Grid   roadmap.Map
}

// Placed is a pose on the ground, in the global frame.
type Placed struct {
	r2.Point
	Yaw float64
}

// UseParameter in a Request's setting asks for the parameter's value.
const UseParameter = -1

// Request is one query.
type Request struct {
	Start *Pose  // nil for the robot's pose
	Goals []Pose // in order; more than one gives only the selected path
	Settings
	Tolerance float64 // how far an occupied goal may be moved
}

// Settings are the parameters that a request can override.
type Settings struct{ EpsRisk, EpsLength, TimeLimit, MaxRisk float64 }

// Parameters overrides none of them.
var Parameters = Settings{UseParameter, UseParameter, UseParameter, UseParameter}

// Path is a shadow_planner/ParetoPath.
type Path struct {
	Waypoints    []Placed
	Risk, Length float64
	IDs          []string
	Risks        []float64
}

// Answer is a shadow_planner/ParetoSet.
type Answer struct {
	Header
	Paths    []Path
	Selected int
	Complete bool
	Settings
	ObstaclesStamp tf.Time
	PlanningTime   time.Duration
	Code           Code
	Message        string

	cutShort bool // a search met its time or memory limit
}

// Code is one of Nav2's error codes for compute_path_to_pose.
type Code uint16

// The codes. Those of compute_path_through_poses are 100 more.
const (
	OK      Code = 0
	Unknown Code = 199 + iota
	InvalidPlanner
	TFError
	StartOutside
	GoalOutside
	StartOccupied
	GoalOccupied
	Timeout
	NoPath
	NoGoals
)

type codedError struct {
	code Code
	error
}

func failure(code Code, format string, args ...any) error {
	return codedError{code, fmt.Errorf(format, args...)}
}

func codeOf(err error) Code {
	if coded, ok := errors.AsType[codedError](err); ok {
		return coded.code
	}
	if end, ok := errors.AsType[*roadmap.EndError](err); ok {
		code := StartOutside
		if errors.Is(err, roadmap.ErrOccupied) {
			code = StartOccupied
		}
		if end.Goal {
			code++
		}
		return code
	}
	if errors.Is(err, planner.ErrNoPath) {
		return NoPath
	}
	return Unknown
}

// Severity is a log line's or a diagnostic's level.
type Severity int

// The levels, rising.
const (
	Info Severity = iota
	Warning
	Error
)

// Status is the node's health.
type Status struct {
	Severity Severity
	Message  string
	Values   [][2]string
}

// Outputs receives what the node publishes. Its methods are called from several goroutines.
type Outputs interface {
	// Set is the answer for the standing goal.
	Set(a *Answer)
	// Draw shows the obstacles and the last answer, which may be nil.
	Draw(h Header, obstacles []*shadows.Field, a *Answer)
	// Roadmap shows a roadmap, or hides it if r is nil.
	Roadmap(h Header, r *roadmap.Roadmap)
	Status(h Header, s Status)
	Log(level Severity, text string)
}

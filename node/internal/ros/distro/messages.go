//go:build ros

package distro

import (
	"slices"

	builtin "github.com/shadowplan/shadowplan/msgs/_gen/builtin_interfaces/msg"
	geometry "github.com/shadowplan/shadowplan/msgs/_gen/geometry_msgs/msg"
	lifecycle "github.com/shadowplan/shadowplan/msgs/_gen/lifecycle_msgs/msg"
	nav2 "github.com/shadowplan/shadowplan/msgs/_gen/nav2_msgs/action"
	nav2srv "github.com/shadowplan/shadowplan/msgs/_gen/nav2_msgs/srv"
)

// StampsCommands reports whether cmd_vel is a TwistStamped by default. That came with nav_msgs/Goals, in Kilted.
func StampsCommands() bool {
	return field(&nav2.ComputePathThroughPoses_Goal{}, "Goals", "Goals").IsValid()
}

// ToPose returns the poses that a path must pass in order. Lyrical has viapoints before the goal.
func ToPose(m *nav2.ComputePathToPose_Goal) []geometry.PoseStamped {
	return append(get[[]geometry.PoseStamped](m, "Viapoints"), m.Goal)
}

// ThroughPoses is [ToPose] for the other action. Since Kilted its list has a header, for the poses that name no frame.
func ThroughPoses(m *nav2.ComputePathThroughPoses_Goal) []geometry.PoseStamped {
	goals := slices.Concat(get[[]geometry.PoseStamped](m, "Goals"), get[[]geometry.PoseStamped](m, "Goals", "Goals"))
	for i := range goals {
		if goals[i].Header.FrameId == "" {
			goals[i].Header.FrameId = get[string](m, "Goals", "Header", "FrameId")
		}
	}
	return goals
}

// WithOutcome returns an action's result with its error, for which Humble has no room. A path is never partial, which Lyrical's is told.
func WithOutcome[Result any](result *Result, code uint16, message string) *Result {
	const allGoals = -1
	values{"ErrorCode": code, "ErrorMsg": message, "LastReachedIndex": allGoals}.fill(result)
	return result
}

// Tracking is how a robot follows its path. The fields are those of Lyrical's TrackingFeedback.
type Tracking struct {
	Pose                        geometry.PoseStamped
	Index                       int
	PositionError, HeadingError float64
	Speed, ToGoal, AlongPath    float64
}

// Feedback returns that of follow_path. Before Lyrical, its distance is the one along the path.
func (t Tracking) Feedback() *nav2.FollowPath_Feedback {
	m := &nav2.FollowPath_Feedback{}
	values{"DistanceToGoal": t.AlongPath, "Speed": t.Speed, "TrackingFeedback": values{
		"Header": t.Pose.Header, "RobotPose": t.Pose, "CurrentPathIndex": t.Index,
		"PositionTrackingError": t.PositionError, "HeadingTrackingError": t.HeadingError,
		"Speed": t.Speed, "DistanceToGoal": t.ToGoal, "RemainingPathLength": t.AlongPath,
	}}.fill(m)
	return m
}

// CheckOptions is what Kilted and Lyrical add to a request of is_path_valid. The zero value asks for nothing more.
type CheckOptions struct {
	Lookahead                float64
	Footprint                string
	FirstOnly, UnknownIsWall bool
}

// OptionsOf returns those of a request.
func OptionsOf(m *nav2srv.IsPathValid_Request) CheckOptions {
	return CheckOptions{
		Lookahead:     get[float64](m, "MaxLookaheadDistance"),
		Footprint:     get[string](m, "Footprint"),
		FirstOnly:     get[bool](m, "StopAtFirstCollision"),
		UnknownIsWall: get[bool](m, "ConsiderUnknownAsObstacle"),
	}
}

// WithSuccess returns a service's response. Lyrical's say whether the work was done.
func WithSuccess[Response any](response *Response, success bool) *Response {
	values{"Success": success}.fill(response)
	return response
}

// WithStamp returns a lifecycle's event with its time, which was a count of nanoseconds before Lyrical.
func WithStamp(m *lifecycle.TransitionEvent, at builtin.Time) *lifecycle.TransitionEvent {
	values{"Stamp": at, "Timestamp": int64(at.Sec)*1e9 + int64(at.Nanosec)}.fill(m)
	return m
}

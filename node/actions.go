//go:build ros

package node

import (
	"context"

	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	nav2 "github.com/shadowplan/shadowplan/msgs/_gen/nav2_msgs/action"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/action"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
	"github.com/shadowplan/shadowplan/node/internal/server"
)

// serveActions serves Nav2's two planning actions. Nav2 follows a succeeded goal's path whatever its
// code, so every failure aborts.
func serveActions(n *rcl.Node, c *clock.Clock, s *server.Server) {
	action.Server[*nav2.ComputePathToPose_Goal, *planning.Answer]{
		Name: "compute_path_to_pose",
		Type: nav2.ComputePathToPoseTypeSupport,
		Execute: func(ctx context.Context, m *nav2.ComputePathToPose_Goal) (*planning.Answer, bool) {
			a := s.PlanAction(ctx, m.PlannerId, requestFrom(m.Start, m.UseStart, m.Goal))
			return a, a.Code == errcode.OK
		},
		Result: func(state action.State, a *planning.Answer) types.Message {
			return new(rosResult(state, a))
		},
	}.Serve(n, c)

	action.Server[*nav2.ComputePathThroughPoses_Goal, *planning.Answer]{
		Name: "compute_path_through_poses",
		Type: nav2.ComputePathThroughPosesTypeSupport,
		Execute: func(ctx context.Context, m *nav2.ComputePathThroughPoses_Goal) (*planning.Answer, bool) {
			a := s.PlanAction(ctx, m.PlannerId, requestFrom(m.Start, m.UseStart, m.Goals...))
			return a, a.Code == errcode.OK
		},
		Result: func(state action.State, a *planning.Answer) types.Message {
			result := nav2.ComputePathThroughPoses_Result(rosResult(state, a))
			result.ErrorCode = uint16(errcode.Code(result.ErrorCode).ThroughPoses())
			return &result
		},
	}.Serve(n, c)
}

func rosResult(state action.State, a *planning.Answer) nav2.ComputePathToPose_Result {
	switch {
	case a == nil:
		a = &planning.Answer{Selected: -1, Code: errcode.Unknown, Message: "there is no such goal, or its result has expired"}
	case state == action.Canceled:
		a = &planning.Answer{Selected: -1, Header: a.Header, PlanningTime: a.PlanningTime}
	}
	return nav2.ComputePathToPose_Result{
		Path:         densePath(a, a.Selected),
		PlanningTime: wire.Duration(a.PlanningTime),
		ErrorCode:    uint16(a.Code),
		ErrorMsg:     a.Message,
	}
}

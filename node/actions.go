//go:build ros

package node

import (
	"errors"

	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	action "github.com/shadowplan/shadowplan/msgs/_gen/action_msgs/msg"
	actionsrv "github.com/shadowplan/shadowplan/msgs/_gen/action_msgs/srv"
	builtin "github.com/shadowplan/shadowplan/msgs/_gen/builtin_interfaces/msg"
	nav2 "github.com/shadowplan/shadowplan/msgs/_gen/nav2_msgs/action"
	uuid "github.com/shadowplan/shadowplan/msgs/_gen/unique_identifier_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/core"
)

// actionServer is the part of an action that does not depend on its type.
type actionServer struct {
	*server
	prefix string
	goals  *core.Goals
}

func rosGoalInfo(g core.GoalInfo) action.GoalInfo {
	return action.GoalInfo{GoalId: uuid.UUID{Uuid: g.ID}, Stamp: rosTime(g.Stamp)}
}

func (s *server) newAction(args []string, name string, feedback types.MessageTypeSupport) *actionServer {
	name, err := remapped(args, name, s.ros)
	s.err = errors.Join(s.err, err)
	a := &actionServer{server: s, prefix: name + "/_action/"}
	s.publisher(a.prefix+"feedback", feedback, reliable(1)) // there is none, but clients wait for the topic
	status := s.publisher(a.prefix+"status", action.GoalStatusArrayTypeSupport, latched(1))
	a.goals = &core.Goals{Node: s.core, Publish: func(goals []core.GoalInfo) {
		status(&action.GoalStatusArray{StatusList: each(goals, func(g core.GoalInfo) action.GoalStatus {
			return action.GoalStatus{GoalInfo: rosGoalInfo(g), Status: int8(g.State)}
		})})
	}}
	serve(s, a.prefix+"cancel_goal", actionsrv.CancelGoalTypeSupport, func(m *actionsrv.CancelGoal_Request) *actionsrv.CancelGoal_Response {
		code, goals := a.goals.Cancel(m.GoalInfo.GoalId.Uuid, timeFrom(m.GoalInfo.Stamp))
		return &actionsrv.CancelGoal_Response{ReturnCode: int8(code), GoalsCanceling: each(goals, rosGoalInfo)}
	})
	return a
}

// accept registers a goal. The function that it returns starts the work and gives the acknowledgement.
func accept[Response any](a *actionServer, id uuid.UUID, plannerID string, r core.Request, reply func(bool, builtin.Time) Response) func() Response {
	stamp := a.core.Stamp().Stamp
	work := a.goals.Accept(a.ctx, id.Uuid, stamp, plannerID, r)
	return func() Response {
		if work != nil {
			a.later("serving an action", work)
		}
		return reply(work != nil, rosTime(stamp))
	}
}

func (a *actionServer) result(id uuid.UUID) (int8, nav2.ComputePathToPose_Result) {
	state, answer := a.goals.Result(id.Uuid)
	return int8(state), nav2.ComputePathToPose_Result{
		Path: rosPath(answer.Header, answer.Poses(answer.Selected)), PlanningTime: rosDuration(answer.PlanningTime),
		ErrorCode: uint16(answer.Code), ErrorMsg: answer.Message,
	}
}

func (s *server) serveActions(args []string) {
	to := s.newAction(args, "compute_path_to_pose", nav2.ComputePathToPose_FeedbackMessageTypeSupport)
	serveInTurn(s, to.prefix+"send_goal", nav2.ComputePathToPose_SendGoalTypeSupport,
		func(m *nav2.ComputePathToPose_SendGoal_Request) func() types.Message {
			r := requestFrom(m.Goal.Start, m.Goal.UseStart, m.Goal.Goal)
			return accept(to, m.GoalID, m.Goal.PlannerId, r, func(ok bool, at builtin.Time) types.Message {
				return &nav2.ComputePathToPose_SendGoal_Response{Accepted: ok, Stamp: at}
			})
		})
	serve(s, to.prefix+"get_result", nav2.ComputePathToPose_GetResultTypeSupport, func(m *nav2.ComputePathToPose_GetResult_Request) types.Message {
		state, result := to.result(m.GoalID)
		return &nav2.ComputePathToPose_GetResult_Response{Status: state, Result: result}
	})

	through := s.newAction(args, "compute_path_through_poses", nav2.ComputePathThroughPoses_FeedbackMessageTypeSupport)
	serveInTurn(s, through.prefix+"send_goal", nav2.ComputePathThroughPoses_SendGoalTypeSupport,
		func(m *nav2.ComputePathThroughPoses_SendGoal_Request) func() types.Message {
			r := requestFrom(m.Goal.Start, m.Goal.UseStart, m.Goal.Goals...)
			return accept(through, m.GoalID, m.Goal.PlannerId, r, func(ok bool, at builtin.Time) types.Message {
				return &nav2.ComputePathThroughPoses_SendGoal_Response{Accepted: ok, Stamp: at}
			})
		})
	serve(s, through.prefix+"get_result", nav2.ComputePathThroughPoses_GetResultTypeSupport, func(m *nav2.ComputePathThroughPoses_GetResult_Request) types.Message {
		state, result := through.result(m.GoalID)
		if result.ErrorCode != 0 {
			result.ErrorCode += 100
		}
		return &nav2.ComputePathThroughPoses_GetResult_Response{Status: state, Result: nav2.ComputePathThroughPoses_Result(result)}
	})
}

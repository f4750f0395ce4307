//go:build ros

package action

import (
	"context"
	"reflect"
	"time"

	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	actionmsg "github.com/shadowplan/shadowplan/msgs/_gen/action_msgs/msg"
	actionsrv "github.com/shadowplan/shadowplan/msgs/_gen/action_msgs/srv"
	uuid "github.com/shadowplan/shadowplan/msgs/_gen/unique_identifier_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

// Server describes an action. Its results are kept as values of type R, which may be
// much smaller than their messages.
type Server[Goal types.Message, R any] struct {
	Name string // with any remapping applied: see rcl.Node.Remapped
	Type types.ActionTypeSupport
	// Accepts reports whether goals are taken now.
	Accepts func() bool
	// Execute serves a goal on a goroutine of its own. Its context ends if the goal is cancelled.
	Execute func(context.Context, Goal, Handle) (result R, succeeded bool)
	// Result makes the message for a client. It gets the zero R if Execute has not returned one.
	Result func(State, R) types.Message
}

// Handle is what Execute knows of its goal beside the message.
type Handle struct {
	// Number rises with each goal, in the order in which they have come.
	Number   uint64
	Feedback func(types.Message)
}

// headStart lets the client read the acknowledgement, before the work takes every core of a busy machine.
const headStart = time.Millisecond

// The generated requests of every action have these methods.
type (
	getResultRequest interface {
		types.Message
		GetGoalID() *types.GoalID
	}
	sendGoalRequest interface {
		getResultRequest
		GetGoalDescription() types.Message
	}
)

// Serve makes the action's three services and two topics.
func (s Server[Goal, R]) Serve(n *rcl.Node, c *clock.Clock) {
	prefix := s.Name + "/_action/"
	feedback := n.Advertise(prefix+"feedback", s.Type.FeedbackMessage(), wire.Reliable(1))
	statuses := n.Advertise(prefix+"status", s.Type.GoalStatusArray(), wire.Latched(1))
	all := &goals[R]{publish: func(listed []status) {
		statuses(&actionmsg.GoalStatusArray{StatusList: wire.Each(listed, status.message)})
	}}

	rcl.Serve(n, prefix+"cancel_goal", s.Type.CancelGoal(), func(m *actionsrv.CancelGoal_Request) types.Message {
		code, cancelled := all.cancel(m.GoalInfo.GoalId.Uuid, clock.TimeFrom(m.GoalInfo.Stamp))
		return &actionsrv.CancelGoal_Response{ReturnCode: int8(code), GoalsCanceling: wire.Each(cancelled, status.info)}
	})
	var goalsSoFar uint64
	// A goal is registered before the next request is read, since that may be the one for its result.
	rcl.ServeAtOnce(n, prefix+"send_goal", s.Type.SendGoal(), func(m sendGoalRequest, reply func(types.Message)) {
		now := c.Now()
		var work func()
		if s.Accepts() {
			goalsSoFar++
			h := Handle{goalsSoFar, func(news types.Message) { feedback(s.Type.NewFeedbackMessage(m.GetGoalID(), news)) }}
			work = all.accept(n.Context, *m.GetGoalID(), now, func(ctx context.Context) (R, bool) {
				return s.Execute(ctx, m.GetGoalDescription().(Goal), h)
			})
		}
		reply(s.acknowledgement(work != nil, now))
		if work != nil {
			n.Go("serving an action", func() {
				time.Sleep(headStart)
				work()
			})
		}
	})
	rcl.Serve(n, prefix+"get_result", s.Type.GetResult(), func(m getResultRequest) types.Message {
		state, result := all.result(*m.GetGoalID())
		return s.Type.NewGetResultResponse(int8(state), s.Result(state, result))
	})
}

// acknowledgement sets the stamp itself, because the generated constructor garbles its seconds.
func (s Server[Goal, R]) acknowledgement(accepted bool, at clock.Time) types.Message {
	response := s.Type.NewSendGoalResponse(accepted, 0)
	reflect.ValueOf(response).Elem().FieldByName("Stamp").Set(reflect.ValueOf(wire.Time(at)))
	return response
}

func (s status) info() actionmsg.GoalInfo {
	return actionmsg.GoalInfo{GoalId: uuid.UUID{Uuid: s.id}, Stamp: wire.Time(s.stamp)}
}

func (s status) message() actionmsg.GoalStatus {
	return actionmsg.GoalStatus{GoalInfo: s.info(), Status: int8(s.state)}
}

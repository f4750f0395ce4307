//go:build ros

package lifecycle

import (
	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	msg "github.com/shadowplan/shadowplan/msgs/_gen/lifecycle_msgs/msg"
	srv "github.com/shadowplan/shadowplan/msgs/_gen/lifecycle_msgs/srv"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/distro"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

const namesake = "another node is also called %s, and a lifecycle manager cannot tell the two apart. With replace_planner_server, take " +
	"planner_server out of Nav2's launch file. To leave that file as it is, use bringup.launch.py, or run beside planner_server"

// Serve makes the five services, ~/transition_event and the bond. With autostart the node begins active, and
// otherwise unconfigured. setActive is told of each change after that, before the service answers.
func Serve(n *rcl.Node, c *clock.Clock, autostart bool, setActive func(bool)) {
	events := n.Advertise("~/transition_event", msg.TransitionEventTypeSupport, wire.Reliable(10))
	m := &machine{current: unconfigured}
	if autostart {
		m.current = active
	}
	m.made = func(t transition) {
		if t.from == active || t.to == active {
			setActive(t.to == active)
		}
		if t.label == success {
			n.Log.Printf(rosout.Info, "the node is %s", t.to.label)
		}
		d := t.message()
		events(distro.WithStamp(&msg.TransitionEvent{Transition: d.Transition, StartState: d.StartState, GoalState: d.GoalState}, wire.Time(c.Now())))
	}
	keepBond(n, c, func() bool { return m.state() == active })

	rcl.Serve(n, "~/change_state", srv.ChangeStateTypeSupport, func(r *srv.ChangeState_Request) types.Message {
		changed := m.change(r.Transition.Id, r.Transition.Label)
		if n.HasNamesake() {
			n.Log.Throttledf(rosout.Error, namesake, n.FullName())
		}
		if !changed {
			hint := ""
			if autostart {
				hint = "; under a lifecycle manager, start it with autostart:=false"
			}
			n.Log.Printf(rosout.Warning, "the node is %s, and has no transition %d %.40q%s", m.state().label, r.Transition.Id, r.Transition.Label, hint)
		}
		return &srv.ChangeState_Response{Success: changed}
	})
	rcl.Serve(n, "~/get_state", srv.GetStateTypeSupport, func(*srv.GetState_Request) types.Message {
		return &srv.GetState_Response{CurrentState: m.state().message()}
	})
	rcl.Serve(n, "~/get_available_states", srv.GetAvailableStatesTypeSupport, func(*srv.GetAvailableStates_Request) types.Message {
		states := []state{unconfigured, inactive, active, finalized, configuring, cleaningUp, shuttingDown, activating, deactivating}
		return &srv.GetAvailableStates_Response{AvailableStates: wire.Each(states, state.message)}
	})
	list := func(name string, transitions func() []transition) {
		rcl.Serve(n, name, srv.GetAvailableTransitionsTypeSupport, func(*srv.GetAvailableTransitions_Request) types.Message {
			return &srv.GetAvailableTransitions_Response{AvailableTransitions: wire.Each(transitions(), transition.message)}
		})
	}
	list("~/get_available_transitions", func() []transition { return m.state().available() })
	list("~/get_transition_graph", func() []transition { return graph })
}

func (s state) message() msg.State { return msg.State{Id: s.id, Label: s.label} }

func (t transition) message() msg.TransitionDescription {
	return msg.TransitionDescription{Transition: msg.Transition{Id: t.id, Label: t.label}, StartState: t.from.message(), GoalState: t.to.message()}
}

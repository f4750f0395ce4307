// Package lifecycle makes a node a managed one, which Nav2's lifecycle manager can start, stop and watch.
package lifecycle

import (
	"slices"
	"sync"
)

// NotActive is what a node says while its lifecycle holds it back.
const NotActive = "the node is not active; its lifecycle has not started it"

// state is a lifecycle_msgs/State.
type state struct {
	id    uint8
	label string
}

// The states. A node rests in the first four, and passes through the others.
var (
	unconfigured = state{1, "unconfigured"}
	inactive     = state{2, "inactive"}
	active       = state{3, "active"}
	finalized    = state{4, "finalized"}
	configuring  = state{10, "configuring"}
	cleaningUp   = state{11, "cleaningup"}
	shuttingDown = state{12, "shuttingdown"}
	activating   = state{13, "activating"}
	deactivating = state{14, "deactivating"}
)

// transition is a lifecycle_msgs/TransitionDescription.
type transition struct {
	id       uint8
	label    string
	from, to state
}

const success = "transition_success"

// graph has each transition that can be asked for, and the one that completes it. None can fail.
var graph = []transition{
	{1, "configure", unconfigured, configuring},
	{2, "cleanup", inactive, cleaningUp},
	{3, "activate", inactive, activating},
	{4, "deactivate", active, deactivating},
	{5, "shutdown", unconfigured, shuttingDown},
	{6, "shutdown", inactive, shuttingDown},
	{7, "shutdown", active, shuttingDown},
	{10, success, configuring, inactive},
	{20, success, cleaningUp, unconfigured},
	{30, success, activating, active},
	{40, success, deactivating, inactive},
	{50, success, shuttingDown, finalized},
}

// available returns the transitions out of a state.
func (s state) available() []transition {
	return slices.DeleteFunc(slices.Clone(graph), func(t transition) bool { return t.from != s })
}

// machine is safe for concurrent use.
type machine struct {
	made func(transition) // is told of each, one at a time

	mu      sync.Mutex
	current state
}

func (m *machine) state() state {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.current
}

// change makes a transition, and reports whether the state has one like it. A label overrides the id, as in rclcpp.
func (m *machine) change(id uint8, label string) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, asked := range m.current.available() {
		if asked.label == label || label == "" && asked.id == id {
			completion := asked.to.available()[0]
			m.current = completion.to
			m.made(asked)
			m.made(completion)
			return true
		}
	}
	return false
}

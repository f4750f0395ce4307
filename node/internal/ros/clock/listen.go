//go:build ros

package clock

import (
	builtin "github.com/shadowplan/shadowplan/msgs/_gen/builtin_interfaces/msg"
	rosgraph "github.com/shadowplan/shadowplan/msgs/_gen/rosgraph_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

// TimeFrom reads a stamp.
func TimeFrom(t builtin.Time) Time { return Time(t.Sec)*1e9 + Time(t.Nanosec) }

// Listen feeds the clock from /clock.
func (c *Clock) Listen(n *rcl.Node) {
	handle := func(m *rosgraph.Clock) { c.SetSimulated(TimeFrom(m.Clock)) }
	rcl.Subscribe(n, "/clock", rosgraph.ClockTypeSupport, handle, wire.BestEffort(1))
}

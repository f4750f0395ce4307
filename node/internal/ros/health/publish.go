//go:build ros

package health

import (
	msg "github.com/shadowplan/shadowplan/msgs/_gen/diagnostic_msgs/msg"
	std "github.com/shadowplan/shadowplan/msgs/_gen/std_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

// Advertise makes /diagnostics, and returns what publishes on it.
func Advertise(n *rcl.Node) func(clock.Time, ...Status) {
	publish := n.Advertise("/diagnostics", msg.DiagnosticArrayTypeSupport, wire.Reliable(10))
	message := func(s Status) msg.DiagnosticStatus {
		return msg.DiagnosticStatus{
			Level:      byte(s.Level),
			Name:       n.Name() + ": " + s.Part,
			Message:    s.Message,
			HardwareId: n.FullName(),
			Values:     wire.Each(s.Values, func(v KeyValue) msg.KeyValue { return msg.KeyValue(v) }),
		}
	}
	return func(now clock.Time, all ...Status) {
		publish(&msg.DiagnosticArray{Header: std.Header{Stamp: wire.Time(now)}, Status: wire.Each(all, message)})
	}
}

//go:build ros

package tf

import (
	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/num/quat"

	geometry "github.com/shadowplan/shadowplan/msgs/_gen/geometry_msgs/msg"
	std "github.com/shadowplan/shadowplan/msgs/_gen/std_msgs/msg"
	tf2 "github.com/shadowplan/shadowplan/msgs/_gen/tf2_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

// Listen feeds the buffer from /tf and /tf_static.
func (b *Buffer) Listen(n *rcl.Node) {
	handler := func(static bool) func(*tf2.TFMessage) {
		return func(m *tf2.TFMessage) {
			for _, t := range m.Transforms {
				pose := geometry.Pose{Position: geometry.Point(t.Transform.Translation), Orientation: t.Transform.Rotation}
				err := b.Add(t.Header.FrameId, t.ChildFrameId, clock.TimeFrom(t.Header.Stamp), TransformFrom(pose), static)
				if err != nil {
					n.Log.Throttledf(rosout.Warning, "ignored the transform of frame %.80q: %v", t.ChildFrameId, err)
				}
			}
		}
	}
	const depth = 100
	rcl.Subscribe(n, "/tf", tf2.TFMessageTypeSupport, handler(false), wire.Reliable(depth), wire.BestEffort(depth))
	rcl.Subscribe(n, "/tf_static", tf2.TFMessageTypeSupport, handler(true), wire.Latched(depth), wire.BestEffort(depth))
}

// HeaderFrom reads a header.
func HeaderFrom(h std.Header) Header { return Header{Frame: h.FrameId, Stamp: clock.TimeFrom(h.Stamp)} }

// Message is the inverse of HeaderFrom.
func (h Header) Message() std.Header { return std.Header{FrameId: h.Frame, Stamp: wire.Time(h.Stamp)} }

// TransformFrom reads a pose, without checking it.
func TransformFrom(p geometry.Pose) Transform {
	q := p.Orientation
	return Transform{Translation: r3.Vector(p.Position), Rotation: quat.Number{Real: q.W, Imag: q.X, Jmag: q.Y, Kmag: q.Z}}
}

// PoseFrom reads a stamped pose, without checking it.
func PoseFrom(p geometry.PoseStamped) Pose { return Pose{HeaderFrom(p.Header), TransformFrom(p.Pose)} }

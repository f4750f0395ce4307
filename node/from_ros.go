//go:build ros

package node

import (
	"cmp"
	"slices"

	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/num/quat"

	builtin "github.com/shadowplan/shadowplan/msgs/_gen/builtin_interfaces/msg"
	geometry "github.com/shadowplan/shadowplan/msgs/_gen/geometry_msgs/msg"
	nav "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/msg"
	own "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/msg"
	std "github.com/shadowplan/shadowplan/msgs/_gen/std_msgs/msg"
	tf2 "github.com/shadowplan/shadowplan/msgs/_gen/tf2_msgs/msg"
	vision "github.com/shadowplan/shadowplan/msgs/_gen/vision_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/core"
	"github.com/shadowplan/shadowplan/node/internal/tf"
	"github.com/shadowplan/shadowplan/roadmap"
)

func each[From, To any](items []From, convert func(From) To) []To {
	out := make([]To, len(items))
	for i, item := range items {
		out[i] = convert(item)
	}
	return out
}

func timeFrom(t builtin.Time) tf.Time { return tf.Time(t.Sec)*1e9 + tf.Time(t.Nanosec) }

func headerFrom(h std.Header) core.Header {
	return core.Header{Frame: h.FrameId, Stamp: timeFrom(h.Stamp)}
}

func pointFrom(p geometry.Point) r3.Vector { return r3.Vector(p) }

func transformFrom(p geometry.Pose) tf.Transform {
	q := p.Orientation
	return tf.Transform{Shift: pointFrom(p.Position), Turn: quat.Number{Real: q.W, Imag: q.X, Jmag: q.Y, Kmag: q.Z}}
}

func poseFrom(p geometry.PoseStamped) core.Pose {
	return core.Pose{Header: headerFrom(p.Header), Transform: transformFrom(p.Pose)}
}

func linksFrom(m *tf2.TFMessage) []core.Link {
	return each(m.Transforms, func(t geometry.TransformStamped) core.Link {
		pose := geometry.Pose{Position: geometry.Point(t.Transform.Translation), Orientation: t.Transform.Rotation}
		return core.Link{Header: headerFrom(t.Header), Child: t.ChildFrameId, Transform: transformFrom(pose)}
	})
}

func mapFrom(m *nav.OccupancyGrid) core.Map {
	return core.Map{Header: headerFrom(m.Header), Origin: transformFrom(m.Info.Origin), Grid: roadmap.Map{
		Width: int(m.Info.Width), Height: int(m.Info.Height), Resolution: float64(m.Info.Resolution), Cells: m.Data,
	}}
}

func obstacleFrom(o own.Obstacle) core.Obstacle {
	shadows := each(o.Shadows, func(s own.Shadow) core.Shadow {
		return core.Shadow{Polygon: each(s.Polygon, pointFrom), Margin: s.Margin, Risk: s.Risk}
	})
	return core.Obstacle{ID: o.Id, Shadows: shadows, Footprint: each(o.Footprint, pointFrom), Covariance: o.Covariance}
}

func detectionFrom(d vision.Detection3D) core.Detection {
	out := core.Detection{Header: headerFrom(d.Header), ID: d.Id, Centre: transformFrom(d.Bbox.Center), Size: r3.Vector(d.Bbox.Size)}
	if len(d.Results) > 0 {
		likeliest := slices.MaxFunc(d.Results, func(a, b vision.ObjectHypothesisWithPose) int {
			return cmp.Compare(a.Hypothesis.Score, b.Hypothesis.Score)
		}).Pose
		out.Position = pointFrom(likeliest.Pose.Position)
		for row := range out.Covariance {
			out.Covariance[row] = [3]float64(likeliest.Covariance[6*row:])
		}
	}
	return out
}

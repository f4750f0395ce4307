//go:build ros

package node

import (
	"image/color"
	"math"
	"time"

	"github.com/golang/geo/r3"

	builtin "github.com/shadowplan/shadowplan/msgs/_gen/builtin_interfaces/msg"
	geometry "github.com/shadowplan/shadowplan/msgs/_gen/geometry_msgs/msg"
	nav "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/msg"
	own "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/msg"
	std "github.com/shadowplan/shadowplan/msgs/_gen/std_msgs/msg"
	visualization "github.com/shadowplan/shadowplan/msgs/_gen/visualization_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/core"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/tf"
)

func rosTime(t tf.Time) builtin.Time {
	exact := time.Unix(0, int64(t))
	return builtin.Time{Sec: int32(exact.Unix()), Nanosec: uint32(exact.Nanosecond())}
}

func rosDuration(d time.Duration) builtin.Duration { return builtin.Duration(rosTime(tf.Time(d))) }

func rosHeader(h core.Header) std.Header {
	return std.Header{FrameId: h.Frame, Stamp: rosTime(h.Stamp)}
}

func rosPath(h core.Header, poses []core.Placed) nav.Path {
	header := rosHeader(h)
	return nav.Path{Header: header, Poses: each(poses, func(p core.Placed) geometry.PoseStamped {
		sin, cos := math.Sincos(p.Yaw / 2)
		return geometry.PoseStamped{Header: header, Pose: geometry.Pose{
			Position: geometry.Point{X: p.X, Y: p.Y}, Orientation: geometry.Quaternion{Z: sin, W: cos},
		}}
	})}
}

func rosSet(a *core.Answer) own.ParetoSet {
	return own.ParetoSet{
		Header: rosHeader(a.Header), Selected: int32(a.Selected), Complete: a.Complete, EpsRisk: a.EpsRisk, EpsLength: a.EpsLength,
		ObstaclesStamp: rosTime(a.ObstaclesStamp), PlanningTime: rosDuration(a.PlanningTime), ErrorCode: uint16(a.Code), ErrorMsg: a.Message,
		Paths: each(a.Paths, func(p core.Path) own.ParetoPath {
			return own.ParetoPath{Path: rosPath(a.Header, p.Waypoints), Risk: p.Risk, Length: p.Length, ObstacleIds: p.IDs, ObstacleRisks: p.Risks}
		}),
	}
}

func rosColour(c color.NRGBA) std.ColorRGBA {
	return std.ColorRGBA{R: float32(c.R) / 255, G: float32(c.G) / 255, B: float32(c.B) / 255, A: float32(c.A) / 255}
}

func rosMarkers(h core.Header, all []markers.Marker) *visualization.MarkerArray {
	return &visualization.MarkerArray{Markers: each(all, func(m markers.Marker) visualization.Marker {
		out := visualization.Marker{
			Header: rosHeader(h), Ns: m.Namespace, Id: int32(m.ID), Type: int32(m.Kind), Text: m.Text,
			Pose:  geometry.Pose{Position: geometry.Point(m.At), Orientation: geometry.Quaternion{W: 1}},
			Scale: geometry.Vector3{X: m.Scale, Y: m.Scale, Z: m.Scale}, Color: rosColour(m.Colour), Colors: each(m.Colours, rosColour),
			Points: each(m.Points, func(p r3.Vector) geometry.Point { return geometry.Point(p) }),
		}
		if m.Kind == markers.Clear {
			out.Action = visualization.Marker_DELETEALL
		}
		return out
	})}
}

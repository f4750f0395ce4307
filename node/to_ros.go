//go:build ros

package node

import (
	"image/color"
	"math"

	"github.com/golang/geo/r3"

	geometry "github.com/shadowplan/shadowplan/msgs/_gen/geometry_msgs/msg"
	nav "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/msg"
	own "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/msg"
	std "github.com/shadowplan/shadowplan/msgs/_gen/std_msgs/msg"
	visualization "github.com/shadowplan/shadowplan/msgs/_gen/visualization_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

func rosPose(p tf.Pose2D) geometry.Pose {
	sin, cos := math.Sincos(p.Yaw / 2)
	return geometry.Pose{Position: geometry.Point{X: p.X, Y: p.Y}, Orientation: geometry.Quaternion{Z: sin, W: cos}}
}

// rosPath returns a path of an answer. If it is timed, its stamp is its departure, and each pose has that of its own time.
func rosPath(a *planning.Answer, p planning.Path) nav.Path {
	h := a.Header
	if p.Times != nil {
		h.Stamp = a.Departure
	}
	path := nav.Path{Header: h.Message(), Poses: make([]geometry.PoseStamped, len(p.Waypoints))}
	for i, pose := range p.Waypoints {
		if p.Times != nil {
			h.Stamp = a.Departure + clock.Time(clock.Seconds(p.Times[i]))
		}
		path.Poses[i] = geometry.PoseStamped{Header: h.Message(), Pose: rosPose(pose)}
	}
	return path
}

// densePath returns one path of an answer for a controller to follow. It is empty if there is no such path.
func densePath(a *planning.Answer, index int) nav.Path { return rosPath(a, a.Poses(index)) }

func rosParetoPath(a *planning.Answer, p planning.Path) own.ParetoPath {
	return own.ParetoPath{Path: rosPath(a, p), Risk: p.Risk, Length: p.Length, ObstacleIds: p.IDs, ObstacleRisks: p.Risks}
}

func rosSet(a *planning.Answer) own.ParetoSet {
	path := func(p planning.Path) own.ParetoPath { return rosParetoPath(a, p) }
	return own.ParetoSet{
		Header:         a.Header.Message(),
		Paths:          wire.Each(a.Paths, path),
		Selected:       int32(a.Selected),
		Complete:       a.Complete,
		EpsRisk:        a.EpsRisk,
		EpsLength:      a.EpsLength,
		ObstaclesStamp: wire.Time(a.ObstaclesStamp),
		PlanningTime:   wire.Duration(a.PlanningTime),
		ErrorCode:      uint16(a.Code),
		ErrorMsg:       a.Message,
	}
}

func rosColour(c color.NRGBA) std.ColorRGBA {
	return std.ColorRGBA{R: float32(c.R) / 255, G: float32(c.G) / 255, B: float32(c.B) / 255, A: float32(c.A) / 255}
}

func rosMarkers(h tf.Header, all []markers.Marker) *visualization.MarkerArray {
	// With a stamp, RViz would want the transform of that instant. With a lock, the markers stay put as the fixed frame moves.
	header := std.Header{FrameId: h.Frame}
	marker := func(m markers.Marker) visualization.Marker {
		out := visualization.Marker{
			Header: header,
			Ns:     m.Namespace,
			Id:     int32(m.ID),
			Type:   int32(m.Kind),
			Pose:   geometry.Pose{Position: geometry.Point(m.At), Orientation: geometry.Quaternion{W: 1}},
			Scale:  geometry.Vector3{X: m.Scale, Y: m.Scale, Z: m.Scale},
			Color:  rosColour(m.Colour),
			Colors: wire.Each(m.Colours, rosColour),
			Points: wire.Each(m.Points, func(p r3.Vector) geometry.Point { return geometry.Point(p) }),
			Text:   m.Text,

			FrameLocked: true,
		}
		switch m.Kind {
		case markers.Clear:
			out.Action = visualization.Marker_DELETEALL
		case markers.Text:
			out.Scale.X = 0.55 * m.Scale // the width of a space
		}
		return out
	}
	return &visualization.MarkerArray{Markers: wire.Each(all, marker)}
}

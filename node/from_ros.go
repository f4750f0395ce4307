//go:build ros

package node

import (
	"cmp"
	"slices"

	"github.com/golang/geo/r3"

	geometry "github.com/shadowplan/shadowplan/msgs/_gen/geometry_msgs/msg"
	maps "github.com/shadowplan/shadowplan/msgs/_gen/map_msgs/msg"
	nav "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/msg"
	own "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/msg"
	vision "github.com/shadowplan/shadowplan/msgs/_gen/vision_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
	"github.com/shadowplan/shadowplan/node/internal/server"
	"github.com/shadowplan/shadowplan/roadmap"
)

func pointFrom(p geometry.Point) r3.Vector { return r3.Vector(p) }

func mapFrom(m *nav.OccupancyGrid) input.Map {
	grid := roadmap.Map{Width: int(m.Info.Width), Height: int(m.Info.Height), Resolution: float64(m.Info.Resolution), Cells: m.Data}
	return input.Map{Header: tf.HeaderFrom(m.Header), Origin: tf.TransformFrom(m.Info.Origin), Grid: grid}
}

func mapUpdateFrom(m *maps.OccupancyGridUpdate) input.MapUpdate {
	return input.MapUpdate{Header: tf.HeaderFrom(m.Header), X: int(m.X), Y: int(m.Y), Width: int(m.Width), Height: int(m.Height), Cells: m.Data}
}

func shadowFrom(s own.Shadow) input.Shadow {
	return input.Shadow{Polygon: wire.Each(s.Polygon, pointFrom), Margin: s.Margin, Risk: s.Risk}
}

func obstacleFrom(o own.Obstacle) input.Obstacle {
	return input.Obstacle{
		ID:         o.Id,
		Shadows:    wire.Each(o.Shadows, shadowFrom),
		Footprint:  wire.Each(o.Footprint, pointFrom),
		Covariance: o.Covariance,
	}
}

func trackFrom(t own.Track) input.Track {
	return input.Track{
		ID:                 t.Id,
		Footprint:          wire.Each(t.Footprint, pointFrom),
		Margin:             t.Margin,
		Covariance:         t.Covariance,
		Velocity:           r3.Vector(t.Velocity),
		VelocityCovariance: t.VelocityCovariance,
	}
}

func detectionFrom(d vision.Detection3D) input.Detection {
	out := input.Detection{
		Header: tf.HeaderFrom(d.Header),
		ID:     d.Id,
		Centre: tf.TransformFrom(d.Bbox.Center),
		Size:   r3.Vector(d.Bbox.Size),
	}
	if len(d.Results) == 0 {
		return out
	}
	byScore := func(a, b vision.ObjectHypothesisWithPose) int {
		return cmp.Compare(a.Hypothesis.Score, b.Hypothesis.Score)
	}
	likeliest := slices.MaxFunc(d.Results, byScore).Pose
	out.Hypothesis = tf.TransformFrom(likeliest.Pose)
	for row := range out.Covariance {
		out.Covariance[row] = [3]float64(likeliest.Covariance[6*row:]) // the upper left of 6 × 6
	}
	return out
}

// posesFrom returns a path's poses, each in the path's frame as that lies now.
func posesFrom(path nav.Path) []tf.Pose {
	return wire.Each(path.Poses, func(p geometry.PoseStamped) tf.Pose {
		return tf.Pose{Header: tf.Header{Frame: cmp.Or(path.Header.FrameId, p.Header.FrameId)}, Transform: tf.TransformFrom(p.Pose)}
	})
}

func requestFrom(start geometry.PoseStamped, useStart bool, goals ...geometry.PoseStamped) server.Request {
	r := server.Request{Goals: wire.Each(goals, tf.PoseFrom), Settings: planning.Parameters}
	if useStart {
		r.Start = new(tf.PoseFrom(start))
	}
	return r
}

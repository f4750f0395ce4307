//go:build ros

package node

import (
	"context"

	"github.com/golang/geo/r2"

	geometry "github.com/shadowplan/shadowplan/msgs/_gen/geometry_msgs/msg"
	sensor "github.com/shadowplan/shadowplan/msgs/_gen/sensor_msgs/msg"
	own "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/msg"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/lifecycle"
	"github.com/shadowplan/shadowplan/node/internal/ros/param"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
	"github.com/shadowplan/shadowplan/node/internal/tracker"
	"github.com/shadowplan/shadowplan/tracking"
)

// RunTracker is [Run] for the node that turns scans and detections into tracks. docs/reference/tracker.md describes it.
func RunTracker(ctx context.Context, args []string) error {
	program := rcl.Program{Executable: "tracker_node", Node: "shadow_tracker"}
	return run(ctx, args, program, config.LoadUnmanaged, setUpTracker)
}

func setUpTracker(n *rcl.Node, values config.Values) error {
	publish := n.Advertise("tracks", own.TrackArrayTypeSupport, wire.Reliable(10))
	publishError := n.Advertise("pose_error", geometry.PoseStampedTypeSupport, wire.Reliable(1))
	t := tracker.New(values, n.Log, tracker.Outputs{
		Tracks: func(h tf.Header, tracks []tracking.Track) {
			publish(&own.TrackArray{Header: h.Message(), Tracks: wire.Each(tracks, rosTrack)})
		},
		PoseError: func(h tf.Header, e tf.Pose2D) {
			publishError(&geometry.PoseStamped{Header: h.Message(), Pose: rosPose(e)})
		},
		Diagnostics: health.Advertise(n),
	})

	t.Clock.Listen(n)
	t.Frames.Listen(n)
	subscribeToGrid(n, "map", t.Map, t.MapUpdate)
	rcl.SubscribeToSenders(n, "scan", sensor.LaserScanTypeSupport, func(m *sensor.LaserScan, from rcl.Sender) { t.Scan(from, scanFrom(m)) }, stream...)
	subscribeToDetections(n, t.Detections)
	param.Serve(n, t.Clock, values, (*config.Values).TrackerTable, t.Configure)
	lifecycle.Serve(n, t.Clock, values.Autostart, t.SetActive)

	n.Go("tracking", func() { t.Run(n.Context) })
	return nil
}

func scanFrom(m *sensor.LaserScan) input.Scan {
	return input.Scan{
		Header:         tf.HeaderFrom(m.Header),
		AngleMin:       float64(m.AngleMin),
		AngleIncrement: float64(m.AngleIncrement),
		TimeIncrement:  float64(m.TimeIncrement),
		RangeMin:       float64(m.RangeMin),
		RangeMax:       float64(m.RangeMax),
		Ranges:         m.Ranges,
	}
}

func rosTrack(t tracking.Track) own.Track {
	return own.Track{
		Id:                 t.ID,
		Footprint:          wire.Each(t.Footprint, func(p r2.Point) geometry.Point { return geometry.Point{X: p.X, Y: p.Y} }),
		Margin:             t.Margin,
		Covariance:         t.Covariance,
		Velocity:           geometry.Vector3{X: t.Velocity.X, Y: t.Velocity.Y},
		VelocityCovariance: t.VelocityCovariance,
	}
}

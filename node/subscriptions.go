//go:build ros

package node

import (
	"encoding/binary"

	"github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	geometry "github.com/shadowplan/shadowplan/msgs/_gen/geometry_msgs/msg"
	maps "github.com/shadowplan/shadowplan/msgs/_gen/map_msgs/msg"
	nav2 "github.com/shadowplan/shadowplan/msgs/_gen/nav2_msgs/msg"
	nav "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/msg"
	own "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/msg"
	vision "github.com/shadowplan/shadowplan/msgs/_gen/vision_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// The qualities of service with which the nodes listen.
var (
	stream       = []rclgo.QosProfile{wire.Reliable(10), wire.BestEffort(10)}
	maybeLatched = []rclgo.QosProfile{wire.Latched(2), wire.Reliable(2), wire.BestEffort(2)}
)

// subscribeToSurroundings feeds a world with some layers of walls, the obstacles, the tracks and the error of its pose.
func subscribeToSurroundings(n *rcl.Node, w *world.World, layers ...world.Layer) {
	for _, layer := range layers {
		subscribeToGrid(n, world.GridTopics[layer], func(m input.Map) { w.Grid(layer, m) }, func(u input.MapUpdate) { w.GridUpdate(layer, u) })
	}
	rcl.Subscribe(n, "pose_error", geometry.PoseStampedTypeSupport, func(m *geometry.PoseStamped) { w.PoseError(tf.PoseFrom(*m)) }, wire.BestEffort(1))
	rcl.Subscribe(n, "amcl_pose", geometry.PoseWithCovarianceStampedTypeSupport, func(m *geometry.PoseWithCovarianceStamped) {
		w.LocaliserCovariance(m.Pose.Covariance)
	}, maybeLatched...)
	subscribeToArrays(n, "obstacles", own.ObstacleArrayTypeSupport, w.Obstacles, func(m *own.ObstacleArray) (tf.Header, []input.Obstacle) {
		return tf.HeaderFrom(m.Header), wire.Each(m.Obstacles, obstacleFrom)
	})
	subscribeToArrays(n, "tracks", own.TrackArrayTypeSupport, w.Tracks, func(m *own.TrackArray) (tf.Header, []input.Track) {
		return tf.HeaderFrom(m.Header), wire.Each(m.Tracks, trackFrom)
	})
}

// subscribeToArrays leaves it to the world when to decode a message.
func subscribeToArrays[M types.Message, T any](n *rcl.Node, topic string, ts types.MessageTypeSupport, take func(world.Encoded[T]), itemsOf func(M) (tf.Header, []T)) {
	rcl.SubscribeToEncoded(n, topic, ts, func(encoded []byte, decode func() (M, error)) {
		const stampAt, stampEnd = 4, 12 // an array begins with its header, after four bytes that name the encoding
		stamped := len(encoded) >= stampEnd && binary.NativeEndian.Uint64(encoded[stampAt:]) != 0
		take(world.Encoded[T]{Bytes: len(encoded), Stamped: stamped, Decode: func() (h tf.Header, items []T, err error) {
			m, err := decode()
			if err == nil {
				h, items = itemsOf(m)
			}
			return h, items, err
		}})
	}, stream...)
}

// subscribe feeds the planner's world.
func subscribe(n *rcl.Node, w *world.World) {
	subscribeToSurroundings(n, w, world.StaticMap, world.GlobalCostmap, world.LocalCostmap, world.Keepout)
	subscribeToDetections(n, w.Detections)
	rcl.Subscribe(n, "initialpose", geometry.PoseWithCovarianceStampedTypeSupport, func(m *geometry.PoseWithCovarianceStamped) {
		w.InitialPose(tf.PoseFrom(geometry.PoseStamped{Header: m.Header, Pose: m.Pose.Pose}))
	}, stream...)
	rcl.Subscribe(n, "goal_pose", geometry.PoseStampedTypeSupport, func(m *geometry.PoseStamped) {
		w.Goal(tf.PoseFrom(*m))
	}, stream...)
}

// subscribeToGrid listens to an OccupancyGrid and to its updates.
func subscribeToGrid(n *rcl.Node, topic string, grid func(input.Map), update func(input.MapUpdate)) {
	rcl.Subscribe(n, topic, nav.OccupancyGridTypeSupport, func(m *nav.OccupancyGrid) { grid(mapFrom(m)) }, maybeLatched...)
	rcl.Subscribe(n, topic+"_updates", maps.OccupancyGridUpdateTypeSupport, func(m *maps.OccupancyGridUpdate) {
		update(mapUpdateFrom(m))
	}, wire.Reliable(100), wire.BestEffort(100)) // no later message makes up for a lost one
}

// subscribeToSpeedLimit asks for a latched limit only if that is wanted, since Nav2's own publishers log a warning about it.
func subscribeToSpeedLimit(n *rcl.Node, take func(input.SpeedLimit), latchedToo bool) {
	qualities := stream
	if latchedToo {
		qualities = maybeLatched
	}
	rcl.Subscribe(n, "speed_limit", nav2.SpeedLimitTypeSupport, func(m *nav2.SpeedLimit) {
		limit := input.SpeedLimit{Limit: m.SpeedLimit, Percentage: m.Percentage}
		if err := limit.Check(); err != nil {
			n.Log.Throttledf(rosout.Error, "refused a message on speed_limit, and kept the last limit: %v", err)
			return
		}
		take(limit)
	}, qualities...)
}

func subscribeToDetections(n *rcl.Node, take func(input.Publisher, tf.Header, []input.Detection)) {
	rcl.SubscribeToSenders(n, "detections", vision.Detection3DArrayTypeSupport, func(m *vision.Detection3DArray, from rcl.Sender) {
		take(from, tf.HeaderFrom(m.Header), wire.Each(m.Detections, detectionFrom))
	}, stream...)
}

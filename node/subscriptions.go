//go:build ros

package node

import (
	"errors"

	"github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	geometry "github.com/shadowplan/shadowplan/msgs/_gen/geometry_msgs/msg"
	nav "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/msg"
	rosgraph "github.com/shadowplan/shadowplan/msgs/_gen/rosgraph_msgs/msg"
	own "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/msg"
	tf2 "github.com/shadowplan/shadowplan/msgs/_gen/tf2_msgs/msg"
	vision "github.com/shadowplan/shadowplan/msgs/_gen/vision_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/core"
)

// subscribe listens with each quality of service, and handles every message once. No single one
// both hears best-effort publishers and gets a reliable one's lost or latched messages.
func subscribe[M types.Message](s *server, topic string, ts types.MessageTypeSupport, handle func(M), qualities ...rclgo.QosProfile) {
	var copies core.Copies
	for channel, q := range qualities {
		_, err := s.ros.NewSubscription(topic, ts, &rclgo.SubscriptionOptions{Qos: q}, func(sub *rclgo.Subscription) {
			s.core.Guard("reading "+topic, func() {
				message := ts.New()
				// The callback also fires when there is nothing to take.
				if info, err := sub.TakeMessage(message); err == nil && copies.Fresh(channel, info.SourceTimestamp.UnixNano()) {
					handle(message.(M))
				}
			})
		})
		s.err = errors.Join(s.err, err)
	}
}

func (s *server) subscribeAll() {
	const depth, tfDepth = 10, 100
	n := s.core
	subscribe(s, "/clock", rosgraph.ClockTypeSupport, func(m *rosgraph.Clock) { n.Clock(timeFrom(m.Clock)) }, bestEffort(1))
	subscribe(s, "/tf", tf2.TFMessageTypeSupport, func(m *tf2.TFMessage) { n.Transforms(linksFrom(m), false) },
		reliable(tfDepth), bestEffort(tfDepth))
	subscribe(s, "/tf_static", tf2.TFMessageTypeSupport, func(m *tf2.TFMessage) { n.Transforms(linksFrom(m), true) },
		latched(tfDepth), bestEffort(tfDepth))
	subscribe(s, "map", nav.OccupancyGridTypeSupport, func(m *nav.OccupancyGrid) { n.Map(mapFrom(m)) },
		latched(2), reliable(2), bestEffort(2))
	subscribe(s, "obstacles", own.ObstacleArrayTypeSupport, func(m *own.ObstacleArray) {
		n.Obstacles(headerFrom(m.Header), each(m.Obstacles, obstacleFrom))
	}, reliable(depth), bestEffort(depth))
	subscribe(s, "detections", vision.Detection3DArrayTypeSupport, func(m *vision.Detection3DArray) {
		n.Detections(headerFrom(m.Header), each(m.Detections, detectionFrom))
	}, reliable(depth), bestEffort(depth))
	subscribe(s, "initialpose", geometry.PoseWithCovarianceStampedTypeSupport, func(m *geometry.PoseWithCovarianceStamped) {
		n.InitialPose(poseFrom(geometry.PoseStamped{Header: m.Header, Pose: m.Pose.Pose}))
	}, reliable(depth), bestEffort(depth))
	subscribe(s, "goal_pose", geometry.PoseStampedTypeSupport, func(m *geometry.PoseStamped) { n.Goal(poseFrom(*m)) },
		reliable(depth), bestEffort(depth))
}

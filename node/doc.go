// Package node is the shadow_planner ROS 2 node, the tracker's and the controller's. docs/reference/node.md, docs/reference/tracker.md and
// docs/reference/controller.md describe their interfaces.
//
// The files here need the build tag ros, and the bindings that scripts/build-node.sh generates. They
// only move messages. The decisions are plain Go under internal, where data flows one way:
//
//	messages → world → snapshot → planning → answer → messages, markers, diagnostics, replay
//
// Package server drives that flow, and the packages under internal/ros supply what rclgo lacks.
// docs/internals/architecture.md describes each stage.
package node

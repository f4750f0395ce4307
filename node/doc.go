// Package node is the shadow_planner ROS 2 node. docs/node.md describes its interfaces.
//
// The files here need the build tag ros, and the bindings that scripts/build-node.sh generates. They
// only move messages: the decisions are in internal/core, which is plain Go and is tested without ROS.
package node

// Package ros groups what a ROS 2 node needs and rclgo lacks. Nothing under it knows of planning, so
// any node can use it.
//
//	rcl        runs a node: its publishers, subscriptions, services and goroutines
//	param      declares parameters, reads their files, and serves them
//	action     serves actions
//	lifecycle  serves the lifecycle, and keeps the bond to its manager
//	tf         keeps the tree of frames
//	clock      gives the wall's or the simulation's time
//	rosout     logs, and turns a panic into a log line
//	health     publishes diagnostics
//	transport  picks the middleware's transport
//	wire       holds qualities of service, and helpers for filling in messages
//
// In each package, only the files with the build tag ros touch rclgo. The rest is tested without ROS.
package ros

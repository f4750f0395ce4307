// Package controller is all of controller_node but ROS. It takes goals (goal.go), and drives one at a time (drive.go) by the decisions of
// package control. It gives that only inputs which are fresh (sense.go), and shows what it is doing (display.go).
package controller

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// Outputs is where the node publishes.
type Outputs struct {
	Command func(tf.Header, control.Twist)
	// Trajectory takes an answer of one path.
	Trajectory  func(*planning.Answer)
	Markers     func(tf.Header, []markers.Marker)
	HasViewer   func() bool
	Diagnostics func(clock.Time, ...health.Status)
}

// Node is safe for concurrent use.
type Node struct {
	world *world.World
	out   Outputs
	log   *rosout.Logger

	// orders are carried out by the goroutine that drives, between two commands.
	orders  chan func(*driver)
	stopped chan struct{} // closed when that has ended

	// launch runs a search beside the driver.
	launch func(search func())

	odometry   atomic.Pointer[odometry]
	speedLimit atomic.Pointer[input.SpeedLimit]
	shown      atomic.Pointer[progress] // nil without a goal
}

// New returns a node that has no goal.
func New(w *world.World, out Outputs, log *rosout.Logger) *Node {
	n := &Node{world: w, out: out, log: log, orders: make(chan func(*driver)), stopped: make(chan struct{})}
	n.launch = func(search func()) { go search() }
	n.speedLimit.Store(&input.SpeedLimit{})
	return n
}

// Run works until ctx ends. It then stops a robot that it is driving.
func (n *Node) Run(ctx context.Context) {
	var wg sync.WaitGroup
	defer wg.Wait()
	wg.Go(func() { n.display(ctx) })
	defer close(n.stopped)
	(&driver{Node: n}).run(ctx)
}

// order returns once the driver has done some work, and reports false if it has ended.
func (n *Node) order(work func(*driver)) bool {
	done := make(chan struct{})
	select {
	case n.orders <- func(d *driver) { defer close(done); work(d) }:
		<-done
		return true
	case <-n.stopped:
		return false
	}
}

// SetActive takes the lifecycle's state. The robot has been stopped when it returns, if the node is no longer active.
func (n *Node) SetActive(active bool) {
	n.world.SetActive(active)
	if !active {
		n.order(func(d *driver) { d.end(Result{Code: Unknown, Message: "the controller has been deactivated"}) })
	}
}

// Configure replaces the parameters.
func (n *Node) Configure(values config.Values) error {
	if values.StampedCommands != n.world.Latest().Config.StampedCommands {
		return errors.New("enable_stamped_cmd_vel sets the type of cmd_vel, so it is read only at start-up")
	}
	return n.world.Configure(values)
}

// SpeedLimit takes a message on speed_limit.
func (n *Node) SpeedLimit(limit input.SpeedLimit) { n.speedLimit.Store(&limit) }

// lastWords is how long the last zero gets to leave, before the middleware closes.
const lastWords = 100 * time.Millisecond

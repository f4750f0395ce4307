//go:build ros

package rcl

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/tiiuae/rclgo/pkg/rclgo"

	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/transport"
)

// Node is a running ROS node.
type Node struct {
	// Context ends when the node stops.
	Context context.Context
	Log     *rosout.Logger

	ros      *rclgo.Node
	inbox    *inbox
	services []*rclgo.Service
	args     []string
	tasks    sync.WaitGroup
	err      error // of making the publishers, subscriptions and services
}

// Program names an executable and its node.
type Program struct{ Executable, Node string }

// Run makes a node, and serves it until ctx ends. args is the command line without the executable.
// setUp must make every publisher, subscription and service, since rclgo serves none made later.
func (p Program) Run(ctx context.Context, args []string, setUp func(*Node) error) (err error) {
	rosArgs, rest, err := rclgo.ParseArgs(args)
	if err != nil {
		return fmt.Errorf("bad ROS arguments: %w", err)
	}
	if len(rest) > 0 {
		const usage = "[--ros-args [--params-file FILE] [-p NAME:=VALUE] [-r FROM:=TO]]"
		return fmt.Errorf("unknown argument %q; usage: %s %s", rest[0], p.Executable, usage)
	}
	returnLargeBuffers()
	cleanUp, err := transport.AvoidSharedMemory(middleware())
	defer cleanUp()
	if err != nil {
		return err
	}
	rosContext, err := rclgo.NewContext(0, rosArgs)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rosContext.Close()) }()
	node, err := rosContext.NewNode(p.Node, "")
	if err != nil {
		return err
	}
	cleanUp() // the middleware has read its settings
	log, err := rosout.Open(node, logsToRosout(args))
	if err != nil {
		return err
	}

	inbox, err := newInbox()
	if err != nil {
		return err
	}
	defer inbox.close()

	ctx, stop := context.WithCancel(ctx)
	n := &Node{Context: ctx, Log: log, ros: node, inbox: inbox, args: append([]string{p.Executable}, args...)}
	defer n.tasks.Wait() // nothing may publish once rcl has closed
	defer stop()
	err = setUp(n)
	if err != nil || n.err != nil {
		return errors.Join(err, n.err)
	}
	requests, err := rosContext.NewWaitSet()
	if err != nil {
		return err
	}
	requests.AddServices(n.services...)
	n.Go("reading messages", func() { inbox.serve(ctx) })
	err = requests.Run(ctx)
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// logsToRosout follows the last of the two flags that say so.
func logsToRosout(args []string) bool {
	enabled := true
	for _, arg := range args {
		enabled = arg == "--enable-rosout-logs" || enabled && arg != "--disable-rosout-logs"
	}
	return enabled
}

// Name returns the node's name without its namespace.
func (n *Node) Name() string { return n.ros.Name() }

// FullName returns the node's name with its namespace.
func (n *Node) FullName() string { return n.ros.FullyQualifiedName() }

// Go runs work on a goroutine of its own, since callbacks run one at a time. The node waits for
// it before it closes, so work must end soon after Context does.
func (n *Node) Go(what string, work func()) {
	n.tasks.Go(func() { n.Log.Guard(what, work) })
}

// fail keeps an error of the set-up, for Run to return.
func (n *Node) fail(err error) { n.err = errors.Join(n.err, err) }

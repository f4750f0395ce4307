//go:build ros

// Command tracker_node is the ROS 2 node that turns a laser's scans, or detections, into tracks.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/shadowplan/shadowplan/node"
)

func main() {
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM) // never released, as in planner_node
	if err := node.RunTracker(ctx, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "tracker_node:", err)
		os.Exit(1)
	}
}

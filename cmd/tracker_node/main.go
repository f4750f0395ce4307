//go:build ros

// Command tracker_node is the ROS 2 node that turns a laser's scans, or detections, into tracks.
package main

import (
	"fmt"
	"os"

	"github.com/shadowplan/shadowplan/internal/signals"
	"github.com/shadowplan/shadowplan/node"
)

func main() {
	ctx := signals.UntilStopped()
	if err := node.RunTracker(ctx, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "tracker_node:", err)
		os.Exit(1)
	}
}

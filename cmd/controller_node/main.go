//go:build ros

// Command controller_node is the ROS 2 node that serves Nav2's follow_path, and drives the robot past people.
package main

import (
	"fmt"
	"os"
	"runtime/debug"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/signals"
	"github.com/shadowplan/shadowplan/node"
)

func main() {
	ctx := signals.UntilStopped()
	parallel.KeepResponsive(1) // a command must leave on time, whatever the search is doing
	debug.SetGCPercent(400)    // its heap is small, and each search makes much garbage
	if err := node.RunController(ctx, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "controller_node:", err)
		os.Exit(1)
	}
}

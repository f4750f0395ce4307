//go:build ros

// Command planner_node is the shadow_planner ROS 2 node.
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
	// Nav2 wants a goal acknowledged within 20 ms, while two requests, the standing goal and the roadmap are at work.
	parallel.KeepResponsive(4)
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(50) // most of its heap is scratch that is kept, and holds no pointers
	}
	if err := node.Run(ctx, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "planner_node:", err)
		os.Exit(1)
	}
}

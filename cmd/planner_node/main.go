//go:build ros

// Command planner_node is the shadow_planner ROS 2 node.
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
	// ros2 launch can deliver SIGINT twice, so the handler is never released.
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	if err := node.Run(ctx, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "planner_node:", err)
		os.Exit(1)
	}
}

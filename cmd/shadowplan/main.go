// Command shadowplan plans among uncertain obstacles, without ROS. Run it with --help.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/cli"
)

func main() {
	// The first signal ends the search and prints its best set. A second one kills.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

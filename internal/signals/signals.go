// Package signals says which signals end a node.
package signals

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// UntilStopped returns a context that ends on SIGINT, SIGTERM or SIGHUP. The last is left alone under nohup. ros2 launch
// can deliver SIGINT twice, so the handler is never released.
func UntilStopped() context.Context {
	ending := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		ending = append(ending, syscall.SIGHUP)
	}
	ctx, _ := signal.NotifyContext(context.Background(), ending...)
	return ctx
}

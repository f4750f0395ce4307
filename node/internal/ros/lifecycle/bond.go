//go:build ros

package lifecycle

import (
	"crypto/rand"
	"time"

	bond "github.com/shadowplan/shadowplan/msgs/_gen/bond/msg"
	std "github.com/shadowplan/shadowplan/msgs/_gen/std_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

// These are the values of Nav2's own servers.
const (
	heartbeatPeriod  = 100 * time.Millisecond
	heartbeatTimeout = 4 * time.Second
)

// keepBond sends a heartbeat under the node's name while it is active, and breaks the bond when that ends.
// The manager stops the robot if the bond breaks or falls silent.
func keepBond(n *rcl.Node, c *clock.Clock, isActive func() bool) {
	publish := n.Advertise("bond", bond.StatusTypeSupport, wire.Reliable(10))
	instance := rand.Text()
	n.Go("keeping the bond", func() {
		ticker := time.NewTicker(heartbeatPeriod)
		defer ticker.Stop()
		for bonded := false; n.Context.Err() == nil || bonded; {
			select {
			case <-ticker.C:
			case <-n.Context.Done():
			}
			alive := isActive() && n.Context.Err() == nil
			if alive || bonded {
				publish(&bond.Status{
					Header:           std.Header{Stamp: wire.Time(c.Now())},
					Id:               n.Name(),
					InstanceId:       instance,
					Active:           alive,
					HeartbeatTimeout: float32(heartbeatTimeout.Seconds()),
					HeartbeatPeriod:  float32(heartbeatPeriod.Seconds()),
				})
			}
			bonded = alive
		}
	})
}

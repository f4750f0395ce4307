package core

import (
	"math"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/tf"
	"github.com/shadowplan/shadowplan/shadows"
)

// clock is the last time from /clock, and the last time that the node saw at all.
type clock struct{ simulated, seen tf.Time }

// minJump is the least step back that counts as a new run, and not as messages out of order.
const minJump = tf.Time(50 * time.Millisecond)

// Clock takes a time from /clock.
func (n *Node) Clock(t tf.Time) {
	n.locked(func() {
		n.clock.simulated = t
		n.now()
	})
}

// Stamp returns the global frame and the time.
func (n *Node) Stamp() (h Header) {
	n.locked(func() { h = n.header() })
	return h
}

func (n *Node) header() Header { return Header{tf.Name(n.params.GlobalFrame), n.now()} }

// now returns the time, and notices if it has jumped back. n.mu is held.
func (n *Node) now() tf.Time {
	now := tf.Time(time.Now().UnixNano())
	if n.params.UseSimTime {
		now = n.clock.simulated
	}
	before := n.clock.seen
	if n.clock.seen = now; now < before-minJump {
		n.forgetTime()
		n.log(Warning, "the clock jumped back from %v to %v; dropped the moving transforms", before, now)
	}
	return now
}

// forgetTime drops what is tied to the old clock. The obstacles stay, but their age is unknown, so
// they are stale under any max_age.
func (n *Node) forgetTime() {
	n.clock.seen = 0
	n.frames.ForgetMotion()
	for _, b := range n.sources() {
		if b.last != nil {
			b.last.received = math.MinInt64 / 4
		}
	}
}

func (n *Node) sources() [2]*inbox[[]*shadows.Field] {
	return [2]*inbox[[]*shadows.Field]{&n.obstacles, &n.detections}
}

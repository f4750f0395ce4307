// Package rcl runs a node on rclgo: its publishers, subscriptions, services and goroutines. A panic in
// any of them is logged, and the node lives on.
package rcl

import "slices"

// copyFilter tells a topic's messages from their copies, where several subscriptions hear one
// publisher. A message is known by the time at which it was sent. The zero value is ready.
type copyFilter struct {
	recent [512]int64 // a ring
	next   int        // its oldest entry

	// The message that was last let through.
	lastSent         int64
	lastSubscription int
}

// admit reports whether to handle a message. A copy is handled again only if its own subscription has
// since delivered an older message that the others lost, which would otherwise stay as the latest.
func (c *copyFilter) admit(subscription int, sent int64) bool {
	if sent == 0 { // the middleware does not say
		return true
	}
	if slices.Contains(c.recent[:], sent) {
		overtaken := subscription == c.lastSubscription && sent > c.lastSent
		if !overtaken {
			return false
		}
	} else {
		c.recent[c.next] = sent
		c.next = (c.next + 1) % len(c.recent)
	}
	c.lastSent = sent
	c.lastSubscription = subscription
	return true
}

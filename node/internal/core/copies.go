package core

import "slices"

// Copies tells a topic's messages from their copies, where several subscriptions hear one publisher.
// A message is known by the time at which it was sent. The zero value is ready.
type Copies struct {
	recent  [512]int64
	next    int
	last    int64 // the message last let through,
	channel int   // and its subscription
}

// Fresh reports whether to handle a message. A copy is handled again only if its own subscription has
// since delivered an older message that the others lost, which would otherwise stay as the latest.
func (c *Copies) Fresh(channel int, sent int64) bool {
	if sent == 0 { // the middleware does not say
		return true
	}
	if !slices.Contains(c.recent[:], sent) {
		c.recent[c.next], c.next = sent, (c.next+1)%len(c.recent)
	} else if sent == c.last || channel != c.channel || sent < c.last {
		return false
	}
	c.last, c.channel = sent, channel
	return true
}

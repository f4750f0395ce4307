package clock

import (
	"context"
	"time"
)

// Alarm returns a channel that is closed at a time, or once the clock has jumped since a reading. cancel frees it.
func (c *Clock) Alarm(at Time, since Reading) (rings <-chan struct{}, cancel func()) {
	ctx, cancel := context.WithCancel(context.Background())
	ring := make(chan struct{})
	go func() {
		for ctx.Err() == nil {
			now, changed := c.watch()
			if now.Time >= at || now.JumpedSince(since) {
				close(ring)
				return
			}
			var timeUp <-chan time.Time
			if !now.simulated {
				timeUp = time.After(time.Duration(at - now.Time))
			}
			select {
			case <-changed:
			case <-timeUp:
			case <-ctx.Done():
			}
		}
	}()
	return ring, cancel
}

// watch is Read, with a channel that is closed when the time changes other than by the wall's.
func (c *Clock) watch() (Reading, <-chan struct{}) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.advance(); c.changed == nil {
		c.changed = make(chan struct{})
	}
	return c.last, c.changed
}

// wake tells those who watch. c.mu is held.
func (c *Clock) wake() {
	if c.changed != nil {
		close(c.changed)
		c.changed = nil
	}
}

// Package clock gives a node's time, from the wall or from /clock, and notices when that time jumps.
package clock

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"time"
)

// Time is nanoseconds on the node's clock. As a stamp, 0 means "the latest".
type Time int64

func (t Time) String() string { return fmt.Sprintf("%.3f s", t.Seconds()) }

// Seconds returns the time in seconds.
func (t Time) Seconds() float64 { return float64(t) / 1e9 }

// Seconds returns a duration that is given in seconds, as parameters are.
func Seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// Reading is a time, with the number of jumps before it. Times across a jump cannot be compared.
type Reading struct {
	Time  Time
	jumps int

	simulated  bool // the time is that of /clock
	heardClock bool
}

// JumpedSince reports whether the clock has jumped between an earlier reading and r.
func (r Reading) JumpedSince(earlier Reading) bool { return r.jumps != earlier.jumps }

// Age returns how old a message is at r. It counts from the stamp, but from no later than the message's
// arrival. If the clock has jumped since then, the age is unknown, and is given as the longest duration.
func (r Reading) Age(stamp Time, arrival Reading) time.Duration {
	if r.JumpedSince(arrival) {
		return math.MaxInt64
	}
	since := arrival.Time // 0 if /clock had not spoken yet
	if stamp != 0 && (stamp < since || since == 0) {
		since = stamp
	}
	return time.Duration(r.Time - since)
}

// Mismatch returns an error if use_sim_time looks wrong, judged by /clock and by a message's stamp. That may be 0.
func (r Reading) Mismatch(stamp Time) error {
	const year = Time(365 * 24 * time.Hour)
	switch {
	case r.simulated && !r.heardClock:
		return errors.New("use_sim_time is set, but nothing has come on /clock")
	case !r.simulated && r.heardClock:
		return errors.New("/clock is published, but use_sim_time is not set")
	case !r.simulated && stamp != 0 && stamp < r.Time-year:
		return fmt.Errorf("the stamp %v looks like simulated time, but use_sim_time is not set", stamp)
	}
	return nil
}

// Explain adds the Mismatch, if there is one, to an error about a message's time.
func (r Reading) Explain(err error, stamp Time) error {
	if mismatch := r.Mismatch(stamp); mismatch != nil {
		return fmt.Errorf("%w; %w", err, mismatch)
	}
	return err
}

// Jump is a step back in time, or a change between the wall's time and the simulation's.
type Jump struct {
	From, To  Time // of a step back
	NewSource bool
}

// minJump is the least step back that counts as a new run, and not as messages out of order.
const minJump = Time(50 * time.Millisecond)

// Clock is safe for concurrent use.
type Clock struct {
	onJump func(Jump)

	mu           sync.Mutex
	useSimulated bool
	simulated    Time
	last         Reading
	changed      chan struct{} // closed at the next message on /clock or change of source; nil if nobody waits
}

// New returns a clock. It calls onJump before anyone can read a time after the jump, so onJump must
// not use the clock.
func New(useSimulated bool, onJump func(Jump)) *Clock {
	return &Clock{useSimulated: useSimulated, onJump: onJump}
}

// Now returns the time.
func (c *Clock) Now() Time { return c.Read().Time }

// Read returns the time as a Reading.
func (c *Clock) Read() Reading {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.advance()
	return c.last
}

// SetSimulated takes a time from /clock.
func (c *Clock) SetSimulated(t Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.simulated = t
	c.advance()
	c.wake()
}

// UseSimulated says whether the time is that of /clock.
func (c *Clock) UseSimulated(use bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if use != c.useSimulated {
		c.useSimulated = use
		c.last = Reading{jumps: c.last.jumps + 1}
		c.onJump(Jump{NewSource: true})
		c.wake()
	}
}

// advance brings c.last up to date. c.mu is held.
func (c *Clock) advance() {
	now := c.simulated
	if !c.useSimulated {
		now = Time(time.Now().UnixNano())
	}
	if now < c.last.Time-minJump {
		c.last.jumps++
		c.onJump(Jump{From: c.last.Time, To: now})
	}
	c.last.Time = now
	c.last.simulated = c.useSimulated
	c.last.heardClock = c.simulated != 0
}

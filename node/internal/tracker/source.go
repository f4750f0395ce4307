package tracker

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/internal/cadence"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

// source is one sensor: what one publisher sends on one topic, in one frame.
type source struct {
	topic, frame string
	publisher    input.Publisher
	laser        string // what the tracker calls it

	first, heard *message                    // its first and its last
	gaps         cadence.Gaps[time.Duration] // between arrivals
	waiting      []*message                  // for their transforms, oldest first
	older        int                         // how many messages in a row have been well before the tracker's time

	// placed is the last message that the tracker has taken from it, in any run of the clock.
	placed *message
	// seen is the stamp of the last in which it could see, or 0 if there has been none in this run. since is when that
	// arrived, or else when the wait for it began.
	seen  clock.Time
	since clock.Reading

	problem          error // why its last message has shown nothing
	refused, skipped int
	failing          bool // as last reported
}

func (s *source) String() string { return fmt.Sprintf("%s in frame %.80q", s.topic, s.frame) }

func (s *source) isOptional(v *config.Values) bool {
	return slices.ContainsFunc(v.OptionalSources, func(name string) bool { return name == s.topic || tf.Name(name) == s.frame })
}

// isStray reports whether the source is no more than a bad message or two, which the robot does not rely on.
func (s *source) isStray() bool {
	const enough = 3
	return s.placed == nil && s.refused < enough
}

func (s *source) waits() bool { return len(s.waiting) > 0 }

// isAwaited reports whether the source has yet to show its part of the world, in this run of the clock.
func (s *source) isAwaited() bool { return s.seen == 0 && (!s.isStray() || s.waits()) }

// hear notes the arrival of a message.
func (s *source) hear(m *message) {
	if s.heard != nil && !m.arrival.JumpedSince(s.heard.arrival) {
		s.gaps.Add(time.Duration(m.arrival.Time - s.heard.arrival.Time))
	}
	s.heard = m
}

func (s *source) enqueue(m *message) {
	const most = 32
	if len(s.waiting) == most { // the older ones are nearer to their transforms
		s.waiting, s.skipped = s.waiting[:most-1], s.skipped+1
	}
	s.waiting = append(s.waiting, m)
}

// note takes a message that the tracker has taken. A driver that hangs may send the same one again and again.
func (s *source) note(m *message, blindness error) {
	s.placed, s.problem = m, nil
	switch {
	case blindness != nil:
		s.problem = fmt.Errorf("it is blind: %w", blindness)
	case m.stamp > s.seen || s.seen == 0:
		s.seen, s.since = max(m.stamp, 1), m.arrival
	default:
		s.problem = fmt.Errorf("its stamp has stopped at %v", m.stamp)
	}
}

func (s *source) startAfresh(now clock.Reading) {
	s.waiting, s.older, s.seen, s.since, s.problem = nil, 0, 0, now, nil
}

// period returns the usual time between its messages.
func (s *source) period() time.Duration { return s.gaps.Usual(time.Second) }

// patience returns for how long the source may show nothing. It ends before the planner's would.
func (s *source) patience(v *config.Values) time.Duration {
	const least = 500 * time.Millisecond
	patience := max(least, s.period()*5/2)
	return min(patience, cmp.Or(clock.Seconds(0.8*v.MaxAge), patience))
}

func (s *source) isSilent(now clock.Reading, v *config.Values) bool {
	return now.Age(0, s.heard.arrival) > s.patience(v)
}

// fault returns why the source does not show its part of the world, or nil.
func (s *source) fault(now clock.Reading, v *config.Values) error {
	isOverdue := now.Age(0, s.since) > s.patience(v)
	switch {
	case s.isStray() || !isOverdue && (s.seen != 0 || s.problem == nil):
		return nil
	case isOverdue && s.isSilent(now, v):
		return fmt.Errorf("it has sent nothing since %v", s.heard.arrival.Time)
	}
	return cmp.Or(s.problem, fmt.Errorf("TF has not placed its messages since %v", s.since.Time))
}

// seenUntil returns the stamp that tracks may have while the source is at fault. If it has shown nothing yet, they are stale at once.
func (s *source) seenUntil(newest clock.Time, v *config.Values) clock.Time {
	if s.seen != 0 {
		return s.seen
	}
	return max(newest-clock.Time(clock.Seconds(v.MaxAge)+time.Second), 1)
}

package tracker

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
)

// sources holds every source that has been heard. One that dies stays, until another takes its place.
type sources []*source

// of returns the source of a message, which may be a new one. A detector may leave the frame of an empty array empty.
func (all *sources) of(m *message, v *config.Values) *source {
	i := slices.IndexFunc(*all, func(s *source) bool {
		return s.topic == m.topic && s.publisher == m.from && (s.frame == m.frame || s.frame == "" || m.frame == "")
	})
	if i < 0 {
		s := &source{topic: m.topic, publisher: m.from, laser: m.frame, first: m, since: m.arrival}
		for slices.ContainsFunc(*all, func(other *source) bool { return other.topic == s.topic && other.laser == s.laser }) {
			s.laser += "'"
		}
		i, *all = len(*all), append(*all, s)
	}
	s := (*all)[i]
	s.frame = cmp.Or(s.frame, m.frame)
	s.hear(m)
	*all = slices.DeleteFunc(*all, func(other *source) bool {
		return other != s && (s.succeed(other, v) || other.isStray() && !other.waits() && other.isSilent(m.arrival, v))
	})
	return s
}

// succeed lets the source take the place of a dead one, if it is that one's driver started anew, and reports whether it is.
// A driver that had never worked may have been given another frame.
func (s *source) succeed(dead *source, v *config.Values) bool {
	if dead.topic != s.topic || dead.frame != s.frame && dead.placed != nil || dead.heard.received.After(s.first.received) {
		return false
	}
	if !dead.isSilent(s.heard.arrival, v) && !input.Replaces(s.publisher, dead.publisher) {
		return false
	}
	if dead.frame == s.frame {
		s.laser = dead.laser
	}
	if s.placed == nil {
		s.placed, s.seen, s.since, s.refused, s.failing = dead.placed, dead.seen, dead.since, dead.refused, dead.failing
	}
	return true
}

// byStamp returns the sources that have a message waiting, the one with the oldest first.
func (all sources) byStamp() sources {
	waiting := slices.DeleteFunc(slices.Clone(all), func(s *source) bool { return !s.waits() })
	slices.SortFunc(waiting, func(a, b *source) int {
		return cmp.Compare(a.waiting[len(a.waiting)-1].stamp, b.waiting[len(b.waiting)-1].stamp)
	})
	return waiting
}

// A stamp may be mostAhead of the node's clock, and mostBehind the newest input.
const (
	mostAhead  = clock.Time(250 * time.Millisecond)
	mostBehind = clock.Time(time.Second)
)

func (m *message) isAhead() bool { return m.arrival.Time != 0 && m.stamp > m.arrival.Time+mostAhead }

// checkStamp returns an error if a message cannot be placed in time beside the others. newest is the tracker's time.
// If all sources are ahead of the node's clock, it is that which is wrong.
func (all sources) checkStamp(s *source, m *message, newest clock.Time) error {
	if m.stamp < newest-mostBehind {
		s.older++
		return fmt.Errorf("its stamp is %.1f s before that of the newest input; is its clock behind?", (newest - m.stamp).Seconds())
	}
	s.older = 0
	hasLeapt := s.placed != nil && m.stamp > m.arrival.Time+mostBehind && m.arrival.Age(0, s.placed.arrival) < time.Second
	isOnTime := func(other *source) bool {
		return other.seen != 0 && !other.placed.isAhead() && (other != s || hasLeapt)
	}
	if m.isAhead() && slices.ContainsFunc(all, isOnTime) {
		return fmt.Errorf("its stamp is %.1f s in the future; is its clock ahead?", (m.stamp - m.arrival.Time).Seconds())
	}
	return nil
}

// haveGoneBack reports whether a message that is well before the tracker's time is right, and that time wrong. It is so if
// that was set by a clock that is ahead, or if every source has gone back, as when a bag starts again.
func (all sources) haveGoneBack(s *source, m *message, newest clock.Time, v *config.Values) bool {
	const inARow = 3
	if s.older > 0 && !m.isAhead() && m.arrival.Time != 0 && newest > m.arrival.Time+mostAhead {
		return true
	}
	goesOn := func(other *source) bool { return other.older == 0 && other.seen != 0 && !other.isSilent(m.arrival, v) }
	return s.older >= inARow && m.stamp < s.seen && !slices.ContainsFunc(all, goesOn)
}

package tracker

import (
	"time"

	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/lifecycle"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
)

// report logs each source that has failed or has recovered. It publishes the diagnostics then, and once a second.
func (n *Node) report(now clock.Reading) {
	changed := false
	for _, s := range n.sources {
		fault := s.fault(now, n.values)
		switch {
		case fault != nil && !s.failing:
			n.log.Throttledf(n.levelOf(s), "%s", n.explain(s, fault))
		case fault == nil && s.failing && s.seen != 0:
			n.log.Throttledf(rosout.Info, "%v works again", s)
		default:
			continue
		}
		s.failing, changed = !s.failing, true
	}
	if changed || time.Since(n.reported) >= time.Second {
		n.reported = time.Now()
		n.out.Diagnostics(now.Time, n.statuses(now)...)
	}
}

func (n *Node) levelOf(s *source) rosout.Level {
	if s.isOptional(n.values) {
		return rosout.Warning
	}
	return rosout.Error
}

func (n *Node) explain(s *source, fault error) string {
	failure := s.String() + " has failed: " + fault.Error()
	if s.isOptional(n.values) {
		return failure + "; it is optional"
	}
	return failure + "; the tracks are stale until it works, or is among tracker.optional_sources"
}

// statuses returns that of the whole node, and then each source's.
func (n *Node) statuses(now clock.Reading) []health.Status {
	all := []health.Status{{Part: "tracking", Message: "ready"}}
	if !n.active.Load() {
		all[0].Raise(rosout.Warning, lifecycle.NotActive)
	}
	if err := now.Mismatch(0); err != nil {
		all[0].Raise(rosout.Warning, err.Error())
	}
	if len(n.sources) == 0 {
		all[0].Raise(rosout.Warning, "no scan or detections have arrived yet")
	}
	for _, s := range n.sources {
		status := health.Status{Part: s.topic + " " + s.laser, Message: "working"}
		if fault := s.fault(now, n.values); fault != nil {
			status.Raise(n.levelOf(s), n.explain(s, fault))
		} else if s.problem != nil {
			status.Raise(rosout.Warning, "the last message on "+s.String()+" was not used: "+s.problem.Error())
		}
		status.Add("period", s.period().Round(time.Millisecond))
		status.Add("messages refused", s.refused)
		status.Add("messages skipped", s.skipped)
		all[0].Raise(status.Level, status.Message)
		all = append(all, status)
	}
	return all
}

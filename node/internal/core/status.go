package core

import (
	"fmt"
	"time"
)

// status reports the gravest thing that is amiss, and the figures behind it.
func (n *Node) status() (h Header, s Status) {
	n.locked(func() {
		h, s.Message = n.header(), "ready"
		raise := func(level Severity, problem any) {
			if level > s.Severity {
				s.Severity, s.Message = level, fmt.Sprint(problem)
			}
		}
		value := func(key string, v any) { s.Values = append(s.Values, [2]string{key, fmt.Sprint(v)}) }
		if err := n.unsure(); err != nil && n.obstacles.last == nil && n.detections.last == nil {
			raise(Warning, err)
		} else if err != nil {
			raise(Error, err)
		}
		if b := n.floor.built; b.version < n.floor.version {
			raise(Warning, "building the roadmap")
		} else if b.err != nil {
			raise(Warning, b.err)
		} else {
			value("roadmap vertices", b.planner.Roadmap().Graph().Vertices())
		}
		for _, problem := range []error{n.obstacles.problem, n.detections.problem, n.floorMap.problem} {
			if problem != nil {
				raise(Warning, fmt.Sprint("the last message was not used: ", problem))
			}
		}
		if a := n.standing.answer; a != nil {
			if code, message := a.Verdict(); code != OK {
				raise(Warning, message)
			}
			value("paths", len(a.Paths))
			value("complete", a.Complete)
			value("planning time", a.PlanningTime.Round(time.Microsecond))
		}
		value("obstacles", len(n.obstacles.value)+len(n.detections.value))
		value("answers", n.answered)
		value("requests under way", n.requests)
		value("messages refused", n.refused)
	})
	return h, s
}

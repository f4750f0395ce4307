// Package health is what a node says on /diagnostics.
package health

import (
	"fmt"

	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
)

// Status is a diagnostic_msgs/DiagnosticStatus: the gravest thing that is amiss with one part, and some figures.
type Status struct {
	Part    string
	Level   rosout.Level
	Message string
	Values  []KeyValue
}

// KeyValue is one figure.
type KeyValue struct{ Key, Value string }

// Raise reports a problem, unless one as grave has been reported.
func (s *Status) Raise(level rosout.Level, message string) {
	if level > s.Level {
		s.Level = level
		s.Message = message
	}
}

// Add reports a figure.
func (s *Status) Add(key string, value any) {
	s.Values = append(s.Values, KeyValue{key, fmt.Sprint(value)})
}

// Package errcode gives each reason for having no plan the code that Nav2 uses for it.
package errcode

import (
	"context"
	"errors"
	"fmt"

	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Code is one of Nav2's error codes for compute_path_to_pose.
type Code uint16

// The codes.
const (
	OK             Code = 0
	Unknown        Code = 200
	InvalidPlanner Code = 201
	TFError        Code = 202
	StartOutside   Code = 203
	GoalOutside    Code = 204
	StartOccupied  Code = 205
	GoalOccupied   Code = 206
	Timeout        Code = 207
	NoPath         Code = 208
	NoGoals        Code = 209
)

// ErrInternal is what a client is told when the work for it has panicked.
var ErrInternal = errors.New("internal error; see the node's log")

// ThroughPoses returns the code that compute_path_through_poses has for c.
func (c Code) ThroughPoses() Code {
	if c == OK {
		return OK
	}
	return c + 100
}

type codedError struct {
	code Code
	error
}

// Errorf returns an error that has the code c.
func (c Code) Errorf(format string, args ...any) error {
	return codedError{c, fmt.Errorf(format, args...)}
}

// Of returns the code of an error, which may be nil.
func Of(err error) Code {
	if coded, ok := errors.AsType[codedError](err); ok {
		return coded.code
	}
	if end, ok := errors.AsType[*roadmap.EndError](err); ok {
		return ofEnd(end)
	}
	switch {
	case err == nil:
		return OK
	case errors.Is(err, planner.ErrNoPath) && errors.Is(err, context.DeadlineExceeded):
		return Timeout
	case errors.Is(err, planner.ErrNoPath):
		return NoPath
	}
	return Unknown
}

func ofEnd(end *roadmap.EndError) Code {
	occupied := errors.Is(end, roadmap.ErrOccupied)
	switch {
	case end.Goal && occupied:
		return GoalOccupied
	case end.Goal:
		return GoalOutside
	case occupied:
		return StartOccupied
	}
	return StartOutside
}

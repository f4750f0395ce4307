// Package input has the node's incoming messages as plain Go. It checks each, and converts it to what
// the planner takes, in the global frame.
package input

import (
	"errors"
	"fmt"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Publisher is whoever has sent a message. Values are compared with ==.
type Publisher interface {
	// Gone reports whether it is known to have ended.
	Gone() bool
}

// Replaces reports whether a publisher that speaks is known to have outlived another. A middleware whose graph does not
// know the one that speaks cannot tell who has gone.
func Replaces(speaking, other Publisher) bool { return other.Gone() && !speaking.Gone() }

// Lookup returns the transform from a header's frame to the global one. Its errors have the code TFError.
type Lookup func(tf.Header) (tf.Transform, error)

// LookupIn returns the lookup into a global frame. An empty frame means that one.
func LookupIn(frames *tf.Buffer, global string) Lookup {
	return func(h tf.Header) (tf.Transform, error) {
		if h.Frame == "" {
			return tf.Identity, nil
		}
		t, err := frames.Lookup(global, h.Frame, h.Stamp)
		if err != nil {
			return t, errcode.TFError.Errorf("%w", err)
		}
		return t, nil
	}
}

// Once returns a lookup that remembers its last answer, for the many poses of one path.
func Once(lookup Lookup) Lookup {
	var asked *tf.Header
	var t tf.Transform
	var err error
	return func(h tf.Header) (tf.Transform, error) {
		if asked == nil || *asked != h {
			asked = &h
			t, err = lookup(h)
		}
		return t, err
	}
}

// Untransformed is a Lookup that lets a message be checked before its transform is known.
func Untransformed(tf.Header) (tf.Transform, error) { return tf.Identity, nil }

// onGround moves points into the global frame, and drops their heights.
func onGround(t tf.Transform, points []r3.Vector) []r2.Point {
	flat := make([]r2.Point, len(points))
	for i, p := range points {
		if t != tf.Identity { // z is then of no account, even if it is NaN
			p = t.Apply(p)
		}
		flat[i] = r2.Point{X: p.X, Y: p.Y}
	}
	return flat
}

// Pose converts a pose. If the pose is malformed, the error has its name and the given code.
func Pose(name string, p tf.Pose, malformed errcode.Code, lookup Lookup) (tf.Pose2D, error) {
	own, err := p.Checked()
	if err != nil {
		return tf.Pose2D{}, malformed.Errorf("%s.pose.%w", name, err)
	}
	t, err := lookup(p.Header)
	if err != nil {
		return tf.Pose2D{}, fmt.Errorf("%s: %w", name, err)
	}
	return t.Mul(own).OnGround(), nil
}

// Map is nav_msgs/OccupancyGrid. Origin takes the place of the inner map's origin and yaw.
type Map struct {
	tf.Header
	Origin tf.Transform
	Grid   roadmap.Map
}

// Convert returns the map in the global frame.
func (m Map) Convert(lookup Lookup) (*roadmap.Map, error) {
	origin, err := m.Origin.Checked()
	if err != nil {
		return nil, fmt.Errorf("info.origin.%w", err)
	}
	t, err := lookup(m.Header)
	if err != nil { // a latched map is often older than all transforms
		t, err = lookup(tf.Header{Frame: m.Frame})
	}
	if err != nil {
		return nil, err
	}
	origin = t.Mul(origin)
	if origin.CosTilt() < 0.9999 {
		return nil, errors.New("info.origin.orientation tilts the map out of the ground plane")
	}
	corner := origin.OnGround()
	m.Grid.Origin = corner.Point
	m.Grid.Yaw = corner.Yaw
	return &m.Grid, m.Grid.Check()
}

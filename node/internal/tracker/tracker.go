// Package tracker is all of tracker_node but ROS. It brings scans, detections and the map into the global frame, gives
// them to a tracking.Tracker, and hands on the tracks. It watches each source, so that the tracks never seem fresher than
// what a source that the robot relies on has last shown.
package tracker

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/tracking"
)

// Outputs is where the node publishes.
type Outputs struct {
	Tracks func(tf.Header, []tracking.Track)
	// PoseError, if set, is told of that before the tracks.
	PoseError   func(tf.Header, tf.Pose2D)
	Diagnostics func(clock.Time, ...health.Status)
}

// Node is safe for concurrent use.
type Node struct {
	// Clock and Frames are to be fed directly.
	Clock  *clock.Clock
	Frames *tf.Buffer

	log    *rosout.Logger
	out    Outputs
	config atomic.Pointer[config.Values]
	active atomic.Bool
	jumped atomic.Bool
	inbox  chan *message
	maps   maps

	// The rest is Run's own.
	tracker   tracking.Tracker
	values    *config.Values // that it has been set up for
	sources   sources
	stamp     clock.Time // of the newest input in use
	published bool       // in this run of the clock
	reported  time.Time  // when the last diagnostics were published
}

// inboxSize is how many messages may arrive while one is worked on. All but each source's newest are then skipped.
const inboxSize = 256

// New returns a node that publishes tracks after each scan, and after each array of detections.
func New(values config.Values, log *rosout.Logger, out Outputs) *Node {
	n := &Node{Frames: new(tf.Buffer), log: log, out: out, inbox: make(chan *message, inboxSize)}
	n.Clock = clock.New(values.UseSimTime, func(clock.Jump) {
		n.Frames.ForgetMotion()
		n.jumped.Store(true)
	})
	n.Frames.Clock = n.Clock
	n.config.Store(&values)
	n.active.Store(values.Autostart)
	return n
}

// Configure replaces the parameters.
func (n *Node) Configure(values config.Values) error {
	if err := values.CheckChange(n.config.Load()); err != nil {
		return err
	}
	n.Clock.UseSimulated(values.UseSimTime)
	n.config.Store(&values)
	return nil
}

// SetActive takes the lifecycle's state. A node that is not active goes on tracking, and publishes no tracks.
func (n *Node) SetActive(active bool) { n.active.Store(active) }

// Run works until ctx ends.
func (n *Node) Run(ctx context.Context) {
	ticker := time.NewTicker(sweepWait)
	defer ticker.Stop()
	for ctx.Err() == nil {
		added := n.Frames.Added()
		n.log.Guard("tracking", n.step)
		if !slices.ContainsFunc(n.sources, (*source).waits) {
			added = nil
		}
		select {
		case m := <-n.inbox:
			n.log.Guard("tracking", func() { n.admit(m) })
		case <-added:
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}

// step takes the newest message of each source that can be placed, and publishes the tracks after each.
func (n *Node) step() {
	for range len(n.inbox) {
		select {
		case m := <-n.inbox:
			n.admit(m)
		default:
		}
	}
	now := n.catchUp()
	n.placeMap()
	for _, s := range n.sources.byStamp() {
		if n.takeNewest(s) {
			n.publish(now)
		}
	}
	n.report(now)
}

// catchUp applies what has changed: the clock and the parameters. It returns the time.
func (n *Node) catchUp() clock.Reading {
	now, before := n.Clock.Read(), n.values
	n.values = n.config.Load()
	if n.jumped.Swap(false) || before != nil && before.GlobalFrame != n.values.GlobalFrame {
		n.startAfresh(now)
	}
	if before != n.values {
		n.tracker.RobotRadius, n.tracker.RobotFootprint = n.values.Radius, nil
		if n.values.RobotType == config.Polygon {
			n.tracker.RobotFootprint = config.Corners(n.values.Footprint)
		}
	}
	if before != nil && (before.GlobalFrame != n.values.GlobalFrame || before.WallThreshold != n.values.WallThreshold) {
		n.maps.placed = nil
	}
	return now
}

// startAfresh forgets the tracks, and waits for each source to show its part of the world again.
func (n *Node) startAfresh(now clock.Reading) {
	n.tracker.Forget()
	n.stamp, n.published = 0, false
	for _, s := range n.sources {
		s.startAfresh(now)
	}
}

// admit lets a message wait for its transform, unless its stamp cannot be true.
func (n *Node) admit(m *message) {
	now := n.catchUp()
	if now.JumpedSince(m.arrival) {
		return
	}
	s := n.sources.of(m, n.values)
	if err := limits.Check("sources", len(n.sources), limits.Detectors); err != nil {
		n.sources = n.sources[:limits.Detectors] // without the new one
		n.refuse(s, m, err)
		return
	}
	err := n.sources.checkStamp(s, m, n.stamp)
	if err != nil && n.sources.haveGoneBack(s, m, n.stamp, n.values) {
		n.log.Printf(rosout.Warning, "the stamps have gone back from %v to %v, so the tracks are forgotten", n.stamp, m.stamp)
		n.startAfresh(now)
		err = nil
	}
	if err != nil {
		n.refuse(s, m, err)
		return
	}
	s.enqueue(m)
}

// takeNewest gives the tracker a source's newest message that TF can place, and reports whether it has shown anything.
func (n *Node) takeNewest(s *source) (shown bool) {
	lookup := input.LookupIn(n.Frames, n.values.GlobalFrame)
	for i := len(s.waiting) - 1; i >= 0; i-- {
		m := s.waiting[i]
		blindness, err := m.take(s, lookup)
		if errcode.Of(err) == errcode.TFError && time.Since(m.received) < clock.Seconds(n.values.TransformTimeout) {
			continue
		}
		if err != nil {
			s.waiting = slices.Delete(s.waiting, i, i+1)
			n.refuse(s, m, err)
			continue
		}
		s.waiting, s.skipped = slices.Delete(s.waiting, 0, i+1), s.skipped+i
		n.stamp = max(n.stamp, m.stamp)
		s.note(m, blindness)
		return blindness == nil
	}
	return false
}

func (n *Node) refuse(s *source, m *message, err error) {
	s.problem = m.arrival.Explain(err, m.stamp)
	s.refused++
	n.log.Throttledf(rosout.Error, "refused a message on %v: %v", s, s.problem)
}

// publish sends the tracks, with the stamp up to which every source that is relied on has seen. The planner then finds them
// stale by its own rule, and one that is told to go on regardless still gets what the other sources see.
func (n *Node) publish(now clock.Reading) {
	stamp := n.stamp
	for _, s := range n.sources {
		switch {
		case s.isOptional(n.values):
		case s.fault(now, n.values) != nil:
			stamp = min(stamp, s.seenUntil(n.stamp, n.values))
		case !n.published && s.isAwaited():
			return
		}
	}
	if !n.active.Load() {
		return
	}
	tracks := n.tracker.Tracks()
	earlier := min(time.Duration(n.stamp-stamp).Seconds(), limits.Age)
	for _, track := range tracks {
		for i, p := range track.Footprint { // whoever carries it forward from the stamp finds it where it is
			track.Footprint[i] = p.Sub(track.Velocity.Mul(earlier))
		}
	}
	n.published = true
	h := tf.Header{Frame: tf.Name(n.values.GlobalFrame), Stamp: stamp}
	if shift, turn := n.tracker.PoseError(); n.out.PoseError != nil {
		n.out.PoseError(h, tf.Pose2D{Point: shift, Yaw: turn})
	}
	n.out.Tracks(h, tracks)
}

// Package tracker is all of tracker_node but ROS. It brings scans, detections and the map into the global frame, gives
// them to a tracking.Tracker in the order of their arrival, and hands on the tracks.
package tracker

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/tracking"
)

// Node is safe for concurrent use.
type Node struct {
	// Clock and Frames are to be fed directly.
	Clock  *clock.Clock
	Frames *tf.Buffer

	log     *rosout.Logger
	publish func(tf.Header, []tracking.Track)
	config  atomic.Pointer[config.Values]
	newMap  atomic.Pointer[input.Map]
	jumped  atomic.Bool
	queue   chan message

	// The rest is Run's own.
	tracker tracking.Tracker
	values  *config.Values // that it has been set up for
	lastMap *input.Map
	placed  bool       // lastMap has been dealt with
	stamp   clock.Time // of the newest input in use
	older   int        // how many inputs in a row have been well before that
}

// message is a scan or some detections. take gives it to the tracker, or fails for want of a transform and changes nothing.
type message struct {
	topic    string
	stamp    clock.Time
	arrival  clock.Reading
	deadline time.Time // for its transform
	take     func(stamp clock.Time, lookup input.Lookup) error
}

// queued is how many messages may wait. That is over a second of a fast laser.
const queued = 64

// New returns a node that calls publish after each scan, and after each array of detections.
func New(values config.Values, log *rosout.Logger, publish func(tf.Header, []tracking.Track)) *Node {
	n := &Node{Frames: new(tf.Buffer), log: log, publish: publish, queue: make(chan message, queued)}
	n.Clock = clock.New(values.UseSimTime, func(clock.Jump) {
		n.Frames.ForgetMotion()
		n.jumped.Store(true)
	})
	n.Frames.Clock = n.Clock
	n.config.Store(&values)
	return n
}

// Configure replaces the parameters.
func (n *Node) Configure(values config.Values) error {
	n.Clock.UseSimulated(values.UseSimTime)
	n.config.Store(&values)
	return nil
}

// Map takes the map. It is used from the next scan on.
func (n *Node) Map(m input.Map) { n.newMap.Store(&m) }

// Scan takes a LaserScan.
func (n *Node) Scan(m input.Scan) {
	n.post("scan", m.Stamp, func(stamp clock.Time, lookup input.Lookup) error {
		scan, err := m.Convert(n.values.RobotFrame, lookup)
		if err != nil {
			return err
		}
		scan.Time = seconds(stamp)
		return n.tracker.Scan(scan)
	})
}

// Detections takes a Detection3DArray. A bad detection does not cost the good ones.
func (n *Node) Detections(h tf.Header, all []input.Detection) {
	n.post("detections", h.Stamp, func(stamp clock.Time, lookup input.Lookup) error {
		found, err := input.Detections(h, all, input.DetectionRules{FallbackSigma: n.values.FallbackSigma, MaxSize: n.values.MaxSize}, lookup)
		if err != nil {
			return err
		}
		if len(found.Faults) > 0 {
			n.log.Throttledf(rosout.Warning, "%d of the detections have a fault; the first is in %v", len(found.Faults), found.Faults[0])
		}
		detections := make([]tracking.Detection, len(found.Fields))
		for i, field := range found.Fields {
			detections[i] = tracking.Detection{Footprint: field.Obstacle().Footprint, Covariance: field.Obstacle().Covariance}
		}
		return n.tracker.Detections(seconds(stamp), detections)
	})
}

func seconds(t clock.Time) float64 { return float64(t) / 1e9 }

func (n *Node) post(topic string, stamp clock.Time, take func(clock.Time, input.Lookup) error) {
	m := message{topic: topic, arrival: n.Clock.Read(), take: take}
	m.stamp = cmp.Or(stamp, m.arrival.Time)
	m.deadline = time.Now().Add(clock.Seconds(n.config.Load().TransformTimeout))
	select {
	case n.queue <- m:
	default:
		n.log.Throttledf(rosout.Warning, "dropped a message on %s, since %d are waiting", topic, queued)
	}
}

// Run works until ctx ends.
func (n *Node) Run(ctx context.Context) {
	for {
		select {
		case m := <-n.queue:
			n.log.Guard("tracking", func() { n.handle(ctx, m) })
		case <-ctx.Done():
			return
		}
	}
}

func (n *Node) handle(ctx context.Context, m message) {
	n.catchUp(m.stamp)
	if err := n.takeOncePlaced(ctx, m); err != nil {
		n.log.Throttledf(rosout.Error, "refused a message on %s: %v", m.topic, m.arrival.Explain(err, m.stamp))
		return
	}
	n.stamp = max(n.stamp, m.stamp)
	n.publish(tf.Header{Frame: tf.Name(n.values.GlobalFrame), Stamp: n.stamp}, n.tracker.Tracks())
}

// takeOncePlaced tries a message after each new transform, until its deadline.
func (n *Node) takeOncePlaced(ctx context.Context, m message) error {
	ctx, cancel := context.WithDeadline(ctx, m.deadline)
	defer cancel()
	for {
		added := n.Frames.Added()
		err := m.take(m.stamp, input.LookupIn(n.Frames, n.values.GlobalFrame))
		if errcode.Of(err) != errcode.TFError || ctx.Err() != nil {
			return err
		}
		select {
		case <-added:
		case <-ctx.Done():
		}
	}
}

// catchUp applies what has changed since the last message: the parameters, the clock and the map.
func (n *Node) catchUp(stamp clock.Time) {
	// A bag that starts again, or one stamp from the far future, must not leave the tracker refusing all that follows.
	const longAgo, inARow = clock.Time(time.Second), 3
	if n.older++; stamp >= n.stamp-longAgo {
		n.older = 0
	}
	before := n.values
	n.values = n.config.Load()
	if n.jumped.Swap(false) || n.older >= inARow || before != nil && before.GlobalFrame != n.values.GlobalFrame {
		n.tracker.Forget()
		n.stamp, n.older = 0, 0
	}
	n.tracker.RobotRadius = n.values.Radius
	if m := n.newMap.Swap(nil); m != nil {
		n.lastMap, n.placed = m, false
	}
	if n.lastMap != nil && (!n.placed || before != n.values) {
		n.placeMap()
	}
}

// placeMap gives the tracker the last map's walls. If that map is bad, the tracker keeps those that it has.
func (n *Node) placeMap() {
	m, err := n.lastMap.Convert(input.LookupIn(n.Frames, n.values.GlobalFrame))
	var walls *roadmap.Grid
	if err == nil {
		_, walls, err = roadmap.Workspace{Map: m, UnknownIsFree: true, WallThreshold: int(n.values.WallThreshold)}.Extent()
	}
	n.placed = errcode.Of(err) != errcode.TFError
	if err != nil {
		n.log.Throttledf(rosout.Error, "cannot use the message on map: %v", err)
		return
	}
	n.tracker.SetWalls(walls)
}

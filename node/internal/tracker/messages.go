package tracker

import (
	"cmp"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/tracking"
)

// message is a scan or some detections.
type message struct {
	topic, frame string
	from         input.Publisher
	stamp        clock.Time
	arrival      clock.Reading
	received     time.Time // by the wall's clock
	// take gives it to the tracker, and returns why its sensor is blind, if it is. After an error nothing has changed.
	take func(*source, input.Lookup) (blindness, err error)
}

func (n *Node) newMessage(topic string, from input.Publisher, h tf.Header) *message {
	m := &message{topic: topic, frame: tf.Name(h.Frame), from: from, arrival: n.Clock.Read(), received: time.Now()}
	m.stamp = cmp.Or(h.Stamp, m.arrival.Time)
	return m
}

// sweepWait is how long a scan waits for the transforms of its last beams. The robot is then taken to have gone on as before.
const sweepWait = 40 * time.Millisecond

// Scan takes a LaserScan.
func (n *Node) Scan(from input.Publisher, laserScan input.Scan) {
	m := n.newMessage("scan", from, laserScan.Header)
	m.take = func(s *source, lookup input.Lookup) (blindness, err error) {
		if time.Since(m.received) < min(sweepWait, clock.Seconds(n.values.TransformTimeout)) {
			if _, err := lookup(tf.Header{Frame: m.frame, Stamp: laserScan.End(m.arrival.Time)}); err != nil {
				return nil, err
			}
		}
		scan, err := laserScan.Convert(n.values.RobotFrame, n.values.RobotType == config.Polygon, lookup)
		if err != nil {
			return nil, err
		}
		scan.Time, scan.Source = m.stamp.Seconds(), s.laser
		err = n.tracker.Scan(scan)
		return n.tracker.Blindness(s.laser), err
	}
	n.post(m)
}

// Detections takes a Detection3DArray. A bad detection does not cost the good ones.
func (n *Node) Detections(from input.Publisher, h tf.Header, all []input.Detection) {
	m := n.newMessage("detections", from, h)
	m.take = func(_ *source, lookup input.Lookup) (blindness, err error) {
		found, err := input.Detections(h, all, input.DetectionRules{FallbackSigma: n.values.FallbackSigma, MaxSize: n.values.MaxSize}, lookup)
		if err != nil {
			return nil, err
		}
		if len(found.Faults) > 0 {
			n.log.Throttledf(rosout.Warning, "%d of the detections have a fault; the first is in %v", len(found.Faults), found.Faults[0])
		}
		detections := make([]tracking.Detection, len(found.Fields))
		for i, field := range found.Fields {
			detections[i] = tracking.Detection{Footprint: field.Obstacle().Footprint, Covariance: field.Obstacle().Covariance}
		}
		return nil, n.tracker.Detections(m.stamp.Seconds(), detections)
	}
	n.post(m)
}

// post never waits. If the inbox is full, the oldest message makes room.
func (n *Node) post(m *message) {
	for {
		select {
		case n.inbox <- m:
			return
		default:
		}
		select {
		case <-n.inbox:
		default:
		}
	}
}

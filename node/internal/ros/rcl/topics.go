//go:build ros

package rcl

import (
	"math"
	"slices"

	"github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/transport"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

// Publisher publishes a message. It is safe for concurrent use.
type Publisher func(types.Message)

// Advertise makes a topic.
func (n *Node) Advertise(topic string, ts types.MessageTypeSupport, qos rclgo.QosProfile) Publisher {
	publish, _ := n.AdvertiseOnDemand(topic, ts, qos)
	return publish
}

// AdvertiseOnDemand is Advertise for messages that are costly to make. It also returns the test of whether anyone listens.
func (n *Node) AdvertiseOnDemand(topic string, ts types.MessageTypeSupport, qos rclgo.QosProfile) (publish Publisher, isHeard func() bool) {
	p, err := n.ros.NewPublisher(topic, wire.Outgoing{MessageTypeSupport: ts}, &rclgo.PublisherOptions{Qos: qos})
	n.fail(err)
	publish = func(m types.Message) {
		if err := p.Publish(m); err != nil {
			_ = n.ros.Logger().Errorf("could not publish on %s: %v", topic, err) // /rosout would fail too
		}
	}
	return publish, func() bool {
		count, err := p.GetSubscriptionCount()
		return count > 0 || err != nil
	}
}

// Subscribe listens with each quality of service, and handles every message once. No single one both
// hears best-effort publishers and gets a reliable one's lost or latched messages.
func Subscribe[M types.Message](n *Node, topic string, ts types.MessageTypeSupport, handle func(M), qualities ...rclgo.QosProfile) {
	SubscribeToSenders(n, topic, ts, func(m M, _ Sender) { handle(m) }, qualities...)
}

// SubscribeToSenders is Subscribe for a handler that tells a topic's publishers apart.
func SubscribeToSenders[M types.Message](n *Node, topic string, ts types.MessageTypeSupport, handle func(M, Sender), qualities ...rclgo.QosProfile) {
	n.listen(topic, ts, qualities, func(encoded []byte, from Sender) {
		if message, err := decode[M](encoded, ts); err != nil {
			n.Log.Throttledf(rosout.Error, "refused a message on %s: %v", topic, err)
		} else {
			handle(message, from)
		}
	})
}

// SubscribeToEncoded is Subscribe for a handler that decodes a message only if it needs it. It may do so later, on any goroutine.
func SubscribeToEncoded[M types.Message](n *Node, topic string, ts types.MessageTypeSupport, handle func(encoded []byte, decode func() (M, error)), qualities ...rclgo.QosProfile) {
	n.listen(topic, ts, qualities, func(encoded []byte, _ Sender) {
		kept := slices.Clone(encoded)
		handle(kept, func() (M, error) { return decode[M](kept, ts) })
	})
}

// listen makes a subscription for each quality of service, and hands on one copy of each message.
func (n *Node) listen(topic string, ts types.MessageTypeSupport, qualities []rclgo.QosProfile, handle func(encoded []byte, from Sender)) {
	var copies copyFilter
	var heard *heardTopic
	what, largest := "reading "+topic, transport.SocketLimit()
	for i, qos := range qualities {
		s, err := n.ros.NewSubscription(topic, ts, &rclgo.SubscriptionOptions{Qos: qos}, nil)
		if err != nil {
			n.fail(err)
			return
		}
		heard = heardThrough(n.ros, s)
		once := func(encoded []byte, from Sender, sent int64) {
			if len(encoded) > largest {
				n.Log.Printf(rosout.Warning, "a message on %s has %d bytes, which is more than a socket may hold, so the next may come seconds late; "+
					"run sysctl -w net.core.rmem_max=%d before the node starts", topic, len(encoded), transport.SocketSize)
				largest = math.MaxInt
			}
			if copies.admit(i, sent) {
				n.Log.Guard(what, func() { handle(encoded, from) })
			}
		}
		n.fail(n.inbox.add(s, func() bool { return heard.take(s, once) }))
	}
}

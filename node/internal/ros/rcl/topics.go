//go:build ros

package rcl

import (
	"github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"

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
	var copies copyFilter
	var heard *heardTopic
	n.listen(topic, ts, qualities, func(i int, s *rclgo.Subscription) bool {
		if heard == nil {
			heard = heardThrough(n.ros, s)
		}
		message, from, sent := heard.take(s)
		if message != nil && copies.admit(i, sent) {
			handle(message.(M), from)
		}
		return message != nil
	})
}

// SubscribeToEncoded is Subscribe for a handler that decodes a message only if it needs it. It may do so later, on any goroutine.
func SubscribeToEncoded[M types.Message](n *Node, topic string, ts types.MessageTypeSupport, handle func(bytes int, decode func() (M, error)), qualities ...rclgo.QosProfile) {
	var copies copyFilter
	n.listen(topic, ts, qualities, func(i int, s *rclgo.Subscription) bool {
		encoded, sent := takeEncoded(s)
		if encoded != nil && copies.admit(i, sent) {
			handle(len(encoded), func() (M, error) {
				decoded, err := rclgo.Deserialize(encoded, ts)
				message, _ := decoded.(M)
				return message, err
			})
		}
		return encoded != nil
	})
}

// listen makes a subscription for each quality of service. take is told which of them may have a message, and reports whether it had.
func (n *Node) listen(topic string, ts types.MessageTypeSupport, qualities []rclgo.QosProfile, take func(int, *rclgo.Subscription) bool) {
	for i, qos := range qualities {
		s, err := n.ros.NewSubscription(topic, ts, &rclgo.SubscriptionOptions{Qos: qos}, nil)
		if err != nil {
			n.fail(err)
			return
		}
		what := "reading " + topic
		n.fail(n.inbox.add(s, func() bool {
			found := true // if it panics
			n.Log.Guard(what, func() { found = take(i, s) })
			return found
		}))
	}
}

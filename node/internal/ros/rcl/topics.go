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
	p, err := n.ros.NewPublisher(topic, wire.Outgoing{MessageTypeSupport: ts}, &rclgo.PublisherOptions{Qos: qos})
	n.fail(err)
	return func(m types.Message) {
		if err := p.Publish(m); err != nil {
			_ = n.ros.Logger().Errorf("could not publish on %s: %v", topic, err) // /rosout would fail too
		}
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
	heard := new(heardTopic)
	for i, qos := range qualities {
		take := func(s *rclgo.Subscription) {
			if message, from, sent := heard.take(s); message != nil && copies.admit(i, sent) {
				handle(message.(M), from)
			}
		}
		subscription, err := n.ros.NewSubscription(topic, ts, &rclgo.SubscriptionOptions{Qos: qos}, func(s *rclgo.Subscription) {
			n.Log.Guard("reading "+topic, func() { take(s) })
		})
		if err != nil {
			n.fail(err)
			return
		}
		heard.bind(n.ros, subscription)
	}
}

//go:build ros

package rosout

import (
	"strings"
	"time"

	"github.com/tiiuae/rclgo/pkg/rclgo"

	interfaces "github.com/shadowplan/shadowplan/msgs/_gen/rcl_interfaces/msg"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

var severities = [...]rclgo.LogSeverity{
	Info:    rclgo.LogSeverityInfo,
	Warning: rclgo.LogSeverityWarn,
	Error:   rclgo.LogSeverityError,
}

// Open returns the logger of a node. It writes only to the console unless onTopic is set.
func Open(node *rclgo.Node, onTopic bool) (_ *Logger, err error) {
	var topic *rclgo.Publisher
	if onTopic {
		qos := wire.Latched(1000)
		qos.Lifespan = 10 * time.Second
		outgoing := wire.Outgoing{MessageTypeSupport: interfaces.LogTypeSupport}
		if topic, err = node.NewPublisher("/rosout", outgoing, &rclgo.PublisherOptions{Qos: qos}); err != nil {
			return nil, err
		}
	}
	console := node.Logger()
	return New(func(level Level, text string) {
		severity := severities[level]
		if !console.IsEnabledFor(severity) {
			return
		}
		text = strings.ToValidUTF8(strings.ReplaceAll(text, "\n", "; "), "?")
		_ = console.Log(severity, text) // it cannot fail
		if topic == nil {
			return
		}
		line := &interfaces.Log{Stamp: wire.Time(time.Now().UnixNano()), Level: uint8(severity), Name: console.Name(), Msg: text}
		if err := topic.Publish(line); err != nil {
			_ = console.Errorf("could not publish on /rosout: %v", err)
		}
	}), nil
}

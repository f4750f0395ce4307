//go:build ros

package node

import (
	"errors"
	"strings"
	"time"

	"github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	diagnostic "github.com/shadowplan/shadowplan/msgs/_gen/diagnostic_msgs/msg"
	nav "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/msg"
	rcl "github.com/shadowplan/shadowplan/msgs/_gen/rcl_interfaces/msg"
	own "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/msg"
	visualization "github.com/shadowplan/shadowplan/msgs/_gen/visualization_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/core"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/tf"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// publisher makes a topic, and returns the function that publishes on it.
func (s *server) publisher(topic string, ts types.MessageTypeSupport, q rclgo.QosProfile) func(types.Message) {
	p, err := s.ros.NewPublisher(topic, outgoing{ts}, &rclgo.PublisherOptions{Qos: q})
	s.err = errors.Join(s.err, err)
	return func(m types.Message) {
		if err := p.Publish(m); err != nil {
			_ = s.ros.Logger().Errorf("could not publish on %s: %v", topic, err) // not on /rosout, which may be the one
		}
	}
}

// outputs implements core.Outputs.
type outputs struct {
	node                                                               *rclgo.Node
	set, plan, shortest, safest, markers, roadmap, diagnostics, rosout func(types.Message)
}

func (s *server) newOutputs() *outputs {
	logs := latched(1000)
	logs.Lifespan = 10 * time.Second
	return &outputs{
		node:        s.ros,
		rosout:      s.publisher("/rosout", rcl.LogTypeSupport, logs),
		set:         s.publisher("pareto_set", own.ParetoSetTypeSupport, latched(1)),
		plan:        s.publisher("plan", nav.PathTypeSupport, latched(1)),
		shortest:    s.publisher("shortest_path", nav.PathTypeSupport, latched(1)),
		safest:      s.publisher("safest_path", nav.PathTypeSupport, latched(1)),
		markers:     s.publisher("markers", visualization.MarkerArrayTypeSupport, latched(1)),
		roadmap:     s.publisher("roadmap_markers", visualization.MarkerArrayTypeSupport, latched(1)),
		diagnostics: s.publisher("/diagnostics", diagnostic.DiagnosticArrayTypeSupport, reliable(10)),
	}
}

func (o *outputs) Set(a *core.Answer) {
	o.set(new(rosSet(a)))
	o.plan(new(rosPath(a.Header, a.Poses(a.Selected))))
	o.shortest(new(rosPath(a.Header, a.Poses(0))))
	o.safest(new(rosPath(a.Header, a.Poses(a.Safest()))))
}

func (o *outputs) Draw(h core.Header, obstacles []*shadows.Field, a *core.Answer) {
	o.markers(rosMarkers(h, markers.Scene(obstacles, a)))
}

func (o *outputs) Roadmap(h core.Header, r *roadmap.Roadmap) {
	o.roadmap(rosMarkers(h, markers.Roadmap(r)))
}

func (o *outputs) Status(h core.Header, s core.Status) {
	o.diagnostics(&diagnostic.DiagnosticArray{Header: rosHeader(core.Header{Stamp: h.Stamp}), Status: []diagnostic.DiagnosticStatus{{
		Level: byte(s.Severity), Name: o.node.Name() + ": planning", Message: s.Message, HardwareId: o.node.FullyQualifiedName(),
		Values: each(s.Values, func(v [2]string) diagnostic.KeyValue { return diagnostic.KeyValue{Key: v[0], Value: v[1]} }),
	}}})
}

// Log also publishes on /rosout, which rclgo does not do on Jazzy.
func (o *outputs) Log(level core.Severity, text string) {
	severity := [...]rclgo.LogSeverity{rclgo.LogSeverityInfo, rclgo.LogSeverityWarn, rclgo.LogSeverityError}[level]
	logger := o.node.Logger()
	if !logger.IsEnabledFor(severity) {
		return
	}
	text = strings.ToValidUTF8(strings.ReplaceAll(text, "\n", "; "), "?")
	_ = logger.Log(severity, text) // it cannot fail
	o.rosout(&rcl.Log{Stamp: rosTime(tf.Time(time.Now().UnixNano())), Level: uint8(severity), Name: logger.Name(), Msg: text})
}

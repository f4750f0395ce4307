//go:build ros

package node

import (
	nav2 "github.com/shadowplan/shadowplan/msgs/_gen/nav2_msgs/msg"
	nav "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/msg"
	own "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/msg"
	visualization "github.com/shadowplan/shadowplan/msgs/_gen/visualization_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

// outputs implements server.Outputs.
type outputs struct {
	set, plan, shortest, safest rcl.Publisher
	actionSet, speedLimit       rcl.Publisher
	markers, roadmap            rcl.Publisher
	hasSetListener, hasViewer   func() bool
	limiters                    func() []string
	diagnostics                 func(clock.Time, ...health.Status)
}

func newOutputs(n *rcl.Node) *outputs {
	o := &outputs{
		set:         n.Advertise("pareto_set", own.ParetoSetTypeSupport, wire.Latched(1)),
		plan:        n.Advertise("plan", nav.PathTypeSupport, wire.Latched(1)),
		shortest:    n.Advertise("shortest_path", nav.PathTypeSupport, wire.Latched(1)),
		safest:      n.Advertise("safest_path", nav.PathTypeSupport, wire.Latched(1)),
		speedLimit:  n.Advertise("speed_limit", nav2.SpeedLimitTypeSupport, wire.Reliable(10)),
		roadmap:     n.Advertise("roadmap_markers", visualization.MarkerArrayTypeSupport, wire.Latched(1)),
		limiters:    n.OtherPublishers("speed_limit"),
		diagnostics: health.Advertise(n),
	}
	o.actionSet, o.hasSetListener = n.AdvertiseOnDemand("action_set", own.ParetoSetTypeSupport, wire.Latched(1))
	o.markers, o.hasViewer = n.AdvertiseOnDemand("markers", visualization.MarkerArrayTypeSupport, wire.Latched(1))
	return o
}

func (o *outputs) ParetoSet(a *planning.Answer) {
	o.set(new(rosSet(a)))
	o.plan(new(densePath(a, a.Selected)))
	o.shortest(new(densePath(a, 0)))
	o.safest(new(densePath(a, a.Safest())))
}

func (o *outputs) Plan(a *planning.Answer) { o.plan(new(densePath(a, a.Selected))) }

func (o *outputs) ActionSet(a *planning.Answer) { o.actionSet(new(rosSet(a))) }

func (o *outputs) HasSetListener() bool { return o.hasSetListener() }

func (o *outputs) HasViewer() bool { return o.hasViewer() }

func (o *outputs) SpeedLimit(limit input.SpeedLimit) {
	o.speedLimit(&nav2.SpeedLimit{SpeedLimit: limit.Limit, Percentage: limit.Percentage})
}

func (o *outputs) SpeedLimiters() []string { return o.limiters() }

func (o *outputs) Markers(h tf.Header, all []markers.Marker) { o.markers(rosMarkers(h, all)) }

func (o *outputs) RoadmapMarkers(h tf.Header, all []markers.Marker) { o.roadmap(rosMarkers(h, all)) }

func (o *outputs) Diagnostics(h tf.Header, s health.Status) { o.diagnostics(h.Stamp, s) }

package pedestrians

import (
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/drive"
	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
	"github.com/shadowplan/shadowplan/tracking"
)

// rule is one way to plan among tracks.
type rule struct {
	name string
	// change turns the shipped settings into the rule's.
	change func(*drive.Pilot)
}

// rules begins with the shipped settings.
var rules = []rule{
	{"in-time", func(*drive.Pilot) {}},
	{"no-hidden", func(p *drive.Pilot) { p.Request.Hidden = 0 }},
	{"margin", func(p *drive.Pilot) { p.Perceive = byMargin }},
	{"pursuit", func(p *drive.Pilot) { p.Request.ConstantSpeed, p.Request.MayWait, p.Request.Hidden = true, true, 0 }},
}

// Rules returns their names.
func Rules() (names []string) {
	for _, r := range rules {
		names = append(names, r.name)
	}
	return names
}

// These and shipped are the settings of params/nav2.yaml, which a test checks. params/controller.yaml adds the blind corners.
const trackingError = 0.1 // metres

var (
	whims = defaults.Whims{Scale: 2, Sigma: 0.2}
	model = shadows.Model{Tight: true, TailDOF: 4}
)

func shipped(speed float64) planner.Request {
	r := planner.Request{LeaveShadows: true, Horizon: 2, GoalTolerance: 0.5, YawTolerance: 0.25, ClearanceDetour: 5, KeepRoute: 0.1}
	r.Options = planner.Options{EpsRisk: defaults.Eps, EpsLength: defaults.Eps, MaxRisk: 0.05, RiskWeight: 20, Shortcut: true, Clearance: 0.3}
	r.Timing = planner.Timing{
		Speed: speed, Acceleration: 2.5, Differential: true, TurnRate: 1.9, TurnAcceleration: 3.2,
		PredictionHorizon: 1, Fade: 2, KeepToFloor: true, Hidden: 0.05,
	}
	return r
}

// byMargin takes each track's prediction for certain, and keeps a margin round it. That is soft, so that a robot which cannot keep
// all of it keeps the most.
func byMargin(tracks []tracking.Track) (all []shadows.Obstacle) {
	const margin = 0.5 // metres
	for _, t := range tracks {
		o := shadows.Obstacle{ID: t.ID, Velocity: t.Velocity}
		if t.Velocity == (r2.Point{}) {
			o.Footprint, o.Margin, o.Covariance = t.Footprint, t.Margin, t.Covariance
		}
		for i := 0; o.Footprint == nil && i < 4; i++ {
			grown := t.Margin + margin*float64(3-i)/3
			o.Shadows = append(o.Shadows, shadows.Shadow{Polygon: slices.Clone(t.Footprint), Margin: grown, Risk: []float64{0.02, 0.1, 0.4, 0.9}[i]})
		}
		all = append(all, o)
	}
	return all
}

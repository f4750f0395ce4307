package margins

import (
	"context"
	"errors"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// The rules that are compared. The first three are this planner's, and the others are its rivals.
const (
	byRisk        = "max_risk"
	byWeight      = "risk_weight"
	byWeightAhead = "risk_weight, looking ahead"
	byMargin      = "fixed margin"
	bySigmas      = "k·σ margin"
	bySigmasAhead = "k·σ, looking ahead"
	bySoftMargin  = "soft margin"
)

var rivals = []string{byMargin, bySigmas, bySigmasAhead, bySoftMargin}

const (
	// weight is the one that serves every kind of world, in metres. The soft margin has it too.
	weight = 20
	// errorGrowth fits the looks. From a stride away it gives a box at 2 to 6 m about a third of its first standard deviation.
	errorGrowth = 2
)

// setting is a rule with its value.
type setting struct {
	rule  string
	value float64
}

// settings lists each rule's values from the boldest on.
var settings = func() (all []setting) {
	add := func(rule string, values ...float64) {
		for _, v := range values {
			all = append(all, setting{rule, v})
		}
	}
	add(byRisk, 0.2, 0.1, 0.05, 0.02, 0.005)
	add(byWeight, weight)
	add(byWeightAhead, 5, weight, 80)
	add(byMargin, 0, 0.07, 0.14, 0.22, 0.32, 0.45, 0.65, 0.9, 1.3)
	add(bySigmas, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5.5)
	add(bySigmasAhead, 1, 2, 2.5, 3, 3.5, 4, 5, 7)
	add(bySoftMargin, 0.03, 0.045, 0.06, 0.08, 0.11, 0.15, 0.22)
	return all
}()

// statesRisk reports whether the rule plans among the boxes' true covariances.
func (s setting) statesRisk() bool {
	return s.rule == byRisk || s.rule == byWeight || s.rule == byWeightAhead
}

// answer returns the choice of the driver's rule, from where the robot is. No rule may refuse to drive.
func (d *driver) answer(ctx context.Context) (planner.Choice, error) {
	model, r := shadows.Model{Tight: true, TailDOF: d.dof}, d.request()
	switch d.rule {
	case byRisk:
		r.MaxRisk = d.value
	case byWeight:
		r.MaxRisk, r.RiskWeight = defaults.MaxRisk, d.value
	case byWeightAhead:
		r.MaxRisk, r.RiskWeight = defaults.MaxRisk, d.value
		r.Horizon, r.ErrorGrowth = stride, errorGrowth
	case bySoftMargin:
		r.MaxRisk, r.RiskWeight = 1, weight
	default:
		return d.keepMargins(ctx, r)
	}
	return d.choose(ctx, d.footprints(model), r)
}

// keepMargins halves margins that shut the robot in, until they do not.
func (d *driver) keepMargins(ctx context.Context, r planner.Request) (planner.Choice, error) {
	for share := 1.0; ; share /= 2 {
		c, err := d.choose(ctx, d.grownBoxes(share), r)
		if !errors.Is(err, planner.ErrNoPath) || share < 0.01 {
			return c, err
		}
	}
}

func (d *driver) footprints(m shadows.Model) (fields []*shadows.Field) {
	for i, b := range d.boxes {
		centre, sigma := d.estimate(i)
		if d.rule == bySoftMargin {
			sigma = d.value
		}
		if d.room(i) > 0 {
			o := shadows.Obstacle{ID: b.id, Footprint: b.at(centre), Covariance: [4]float64{sigma * sigma, 0, 0, sigma * sigma}}
			fields = append(fields, compile(o).Under(m, defaults.Radius))
		}
	}
	return fields
}

// grownBoxes returns the boxes as walls, with a share of their margins. A margin shrinks to spare the robot and the goal.
func (d *driver) grownBoxes(share float64) (fields []*shadows.Field) {
	for i, b := range d.boxes {
		centre, sigma := d.estimate(i)
		margin := d.value
		switch d.rule {
		case bySigmas:
			margin *= sigma
		case bySigmasAhead: // it is told exactly how well the box will be known
			margin *= b.sigma * looks[len(looks)-1].share
		}
		if room := d.room(i); room > 0 {
			wall := shadows.Shadow{Polygon: b.at(centre), Margin: min(share*margin, room), Risk: 1}
			fields = append(fields, compile(shadows.Obstacle{ID: b.id, Shadows: []shadows.Shadow{wall}}))
		}
	}
	return fields
}

func compile(o shadows.Obstacle) *shadows.Field {
	fields, err := shadows.Compile(o)
	if err != nil {
		panic(err) // the worlds have no bad box
	}
	return fields[0]
}

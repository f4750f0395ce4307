package margins

import (
	"context"
	"errors"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// The rules that are compared.
const (
	byRisk   = "max_risk"
	byMargin = "fixed margin"
	bySigmas = "k·σ margin"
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
	add(byMargin, 0, 0.07, 0.14, 0.22, 0.32, 0.45, 0.65, 0.9, 1.3)
	add(bySigmas, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5.5)
	return all
}()

type planar = planner.Planner[*shadows.Field]

// emptyFloor returns a planner without obstacles. Few samples do, since each obstacle brings vertices of its own.
func emptyFloor(ctx context.Context) (*planar, error) {
	disc, err := robot.NewDisc(defaults.Radius, floor, nil)
	if err != nil {
		return nil, err
	}
	r, err := roadmap.Build(ctx, disc, roadmap.Options{Samples: 40, Seed: defaults.Seed})
	if err != nil {
		return nil, err
	}
	return planner.NewPlanar[*shadows.Field](disc, r), nil
}

// driver is a robot on its trip.
type driver struct {
	*world
	setting
	planner *planar
	at      r2.Point
	look    [boxes]int // the nearest so far
}

func (d *driver) estimate(i int) (centre r2.Point, sigma float64) {
	return d.boxes[i].seenAt[d.look[i]], d.boxes[i].sigma * looks[d.look[i]].share
}

// plan returns the way from where the robot is to the goal. No rule may refuse to drive.
func (d *driver) plan(ctx context.Context) ([]r2.Point, error) {
	if d.rule == byRisk {
		return d.choose(ctx, d.footprints(shadows.Model{Tight: true, TailDOF: d.dof}))
	}
	// Margins that shut the robot in are halved until they do not.
	for share := 1.0; ; share /= 2 {
		way, err := d.choose(ctx, d.grownBoxes(share))
		if !errors.Is(err, planner.ErrNoPath) || share < 0.01 {
			return way, err
		}
	}
}

// choose takes the safest path if none is within the limit.
func (d *driver) choose(ctx context.Context, obstacles []*shadows.Field) ([]r2.Point, error) {
	p, err := d.planner.With(ctx, obstacles, nil)
	if err != nil {
		return nil, err
	}
	d.planner = p
	r := planner.Request{Start: plane.Config(d.at), Goal: plane.Config(goal), LeaveShadows: d.at != start}
	r.Options = planner.Options{EpsRisk: defaults.Eps, EpsLength: defaults.Eps, Shortcut: true}
	if d.rule == byRisk {
		r.MaxRisk = d.value
	}
	c, err := p.Choose(ctx, r)
	if err != nil {
		return nil, err
	}
	if c.Selected < 0 {
		c.Selected = len(c.Paths) - 1
	}
	return plane.Points(c.Paths[c.Selected].Waypoints), nil
}

// room returns the gap from a box's estimate to the robot or to the goal, whichever is less. Every rule ignores a
// box that leaves none, since no margin could be kept to it. A box that the robot has left far behind has none.
func (d *driver) room(i int) float64 {
	const behind = 2.5 // metres
	centre, _ := d.estimate(i)
	if centre.X < d.at.X-behind {
		return 0
	}
	return min(d.boxes[i].gap(centre, d.at), d.boxes[i].gap(centre, goal)) - 0.001
}

func (d *driver) footprints(m shadows.Model) (fields []*shadows.Field) {
	for i, b := range d.boxes {
		if centre, sigma := d.estimate(i); d.room(i) > 0 {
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
		if d.rule == bySigmas {
			margin *= sigma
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

// drive follows a first plan and plans again after each stride. It returns the way that the robot has come.
func (d *driver) drive(ctx context.Context, ahead []r2.Point) []r2.Point {
	const maxPlans = 40 // after which a robot that dithers keeps to its plan
	trail := []r2.Point{d.at}
	for range maxPlans {
		var driven []r2.Point
		if driven, ahead = cut(ahead, stride); ahead == nil {
			return append(trail, driven[1:]...)
		}
		trail = append(trail, driven[1:]...)
		d.at = ahead[0]
		if d.lookRound() {
			if way, err := d.plan(ctx); err == nil { // or else the last plan stands
				ahead = way
			}
		}
	}
	return append(trail, ahead[1:]...)
}

// lookRound reports whether any box is now better known.
func (d *driver) lookRound() (learnt bool) {
	for i := range d.boxes {
		centre, _ := d.estimate(i)
		for d.look[i]+1 < len(looks) && plane.Norm(centre.Sub(d.at)) < looks[d.look[i]+1].within {
			d.look[i]++
			learnt = true
		}
	}
	return learnt
}

// cut divides a way after a length. The rest is nil if the way is no longer than that.
func cut(way []r2.Point, length float64) (first, rest []r2.Point) {
	for i, to := range way[1:] {
		step := plane.Norm(to.Sub(way[i]))
		if step > length {
			at := plane.Lerp(way[i], to, length/step)
			return append(way[:i+1:i+1], at), append([]r2.Point{at}, way[i+1:]...)
		}
		length -= step
	}
	return way, nil
}

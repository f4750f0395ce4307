package margins

import (
	"context"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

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

// plan returns the way from where the robot is to the goal. It is the safest if none is within the limit.
func (d *driver) plan(ctx context.Context) ([]r2.Point, error) {
	c, err := d.answer(ctx)
	if err != nil {
		return nil, err
	}
	if c.Selected < 0 {
		c.Selected = len(c.Paths) - 1
	}
	return plane.Points(c.Paths[c.Selected].Waypoints), nil
}

// request returns what all the rules have in common.
func (d *driver) request() planner.Request {
	r := planner.Request{Start: plane.Config(d.at), Goal: plane.Config(goal), LeaveShadows: d.at != start}
	r.Options = planner.Options{EpsRisk: defaults.Eps, EpsLength: defaults.Eps, Shortcut: true}
	return r
}

func (d *driver) choose(ctx context.Context, obstacles []*shadows.Field, r planner.Request) (planner.Choice, error) {
	p, err := d.planner.With(ctx, obstacles, nil)
	if err != nil {
		return planner.Choice{}, err
	}
	d.planner = p
	return p.Choose(ctx, r)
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

// cut divides a way after a length. The rest is nil if the way is no longer than that. The robot keeps to its path exactly, so that
// only the errors of the boxes are measured.
func cut(way []r2.Point, length float64) (first, rest []r2.Point) {
	driven := motion.AtSpeed(rigid.Unturned(way...), 1)
	if driven.Arrival() <= length {
		return way, nil
	}
	return rigid.Points(driven.Until(length).Poses), rigid.Points(driven.From(length).Poses)
}

package planner

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
)

// departure is the way out of the shadows that a start is in. A first motion that goes no deeper into an
// obstacle is charged for it only from a distance on. So a path must be out by then, and one that goes
// deeper pays in full. That is why replanning cannot creep into an obstacle a little at a time.
type departure struct {
	start    []float64
	recedes  []func(to []float64) bool // per obstacle; nil for one that the start does not touch
	distance float64
	exits    [][]float64 // places at that distance, which the search gets as vertices
}

// A path must be out within nearestExit metres. If none can be, the distance doubles up to furthestExit.
const (
	nearestExit  = 0.5
	furthestExit = 16
	exitBearings = 24
)

// chooseLeaving is chooseAhead under Request.LeaveShadows.
func (p *Planner[O]) chooseLeaving(ctx context.Context, r Request) (c Choice, err error) {
	for _, r.departure = range p.departures(r) {
		c, err = p.chooseAhead(ctx, r)
		if c.Selected >= 0 || err == nil && !r.departure.burdens(c.Paths[len(c.Paths)-1], r.MaxRisk) {
			break
		}
	}
	if r.departure == nil {
		return p.chooseAhead(ctx, r)
	}
	p.reprice(&c)
	c.departure = r.departure
	return c, err
}

// departures returns the nearest few ways out that end within the limit, if the request needs any.
func (p *Planner[O]) departures(r Request) (all []*departure) {
	const most = 3
	leaver, canLeave := p.robot.(Leaver[O])
	if !r.LeaveShadows || !canLeave || !p.isConfig(r.Start) {
		return nil
	}
	standing := p.estimate(nil, [][]float64{r.Start})
	if standing.Risk == 0 {
		return nil
	}
	recedes := make([]func([]float64) bool, len(p.obstacles))
	for i, risk := range standing.Risks {
		if risk > 0 {
			recedes[i] = leaver.Recedes(r.Start, p.obstacles[i])
		}
	}
	for distance := nearestExit; distance <= furthestExit && len(all) < most; distance *= 2 {
		d := &departure{start: r.Start, recedes: recedes, distance: distance}
		for _, exit := range p.exitsAt(r.Start, distance) {
			if p.robot.Check(exit) == nil && p.estimate(d, [][]float64{r.Start, exit}).Risk <= r.MaxRisk {
				d.exits = append(d.exits, exit)
			}
		}
		if len(d.exits) > 0 {
			all = append(all, d)
		}
	}
	return all
}

// exitsAt returns the configurations that a first motion of some length may lead to.
func (p *Planner[O]) exitsAt(start []float64, distance float64) [][]float64 {
	if p.steered != nil {
		return rigid.Configs(maneuver.Ring(p.steered.steering, rigid.PoseOf(start), distance), 3)
	}
	return ringRound(start, distance, exitBearings)
}

// excuses reports whether the first motion to a configuration is a way out of an obstacle.
func (d *departure) excuses(obstacle int, to []float64) bool {
	return d.recedes[obstacle] != nil && d.recedes[obstacle](to)
}

// charged returns the part of a path that is charged for an obstacle. d may be nil.
func (p *Planner[O]) charged(d *departure, obstacle int, waypoints [][]float64) [][]float64 {
	if d == nil || len(waypoints) < 2 || !slices.Equal(waypoints[0], d.start) || !d.excuses(obstacle, waypoints[1]) {
		return waypoints
	}
	return append([][]float64{p.toward(d.start, waypoints[1], d.distance)}, waypoints[1:]...)
}

// burdens reports whether a path is charged a share of the limit for an obstacle that the start touches.
func (d *departure) burdens(path Path, limit float64) bool {
	for i, recedes := range d.recedes {
		if recedes != nil && path.Risks[i] > limit/100 {
			return true
		}
	}
	return false
}

// ringRound returns configurations that lie evenly round one in the plane.
func ringRound(centre []float64, radius float64, count int) [][]float64 {
	places := make([][]float64, count)
	for i := range places {
		places[i] = shifted(centre, plane.Heading(2*math.Pi*float64(i)/float64(count)).Mul(radius))
	}
	return places
}

// toward returns the configuration at a distance on the way from a to b in the plane, or b if that is nearer.
func (p *Planner[O]) toward(a, b []float64, distance float64) []float64 {
	if p.steered != nil {
		if arc := rigid.Between(rigid.PoseOf(a), rigid.PoseOf(b)); arc.Length > distance {
			return arc.At(distance / arc.Length).Config(3)
		}
		return b
	}
	way := plane.Point(b).Sub(plane.Point(a))
	if plane.Norm(way) <= distance {
		return b
	}
	return shifted(a, way.Normalize().Mul(distance))
}

func shifted(q []float64, by r2.Point) []float64 {
	moved := slices.Clone(q)
	moved[0] += by.X
	moved[1] += by.Y
	return moved
}

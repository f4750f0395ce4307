package timed

import (
	"context"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// faint returns the risk up to which a shadow is too small to steer by. Under a weight it is also worth next to no time.
func (q *query) faint() float64 {
	const negligible = 0.02 // seconds
	return min(account.Faint(q.Limit), negligible/q.Weight)
}

// pickMovers takes those that the search steers by. It says why, if those are not all.
func (q *query) pickMovers(ctx context.Context) (stop trip.Stop) {
	floor := q.faint()
	for _, o := range q.Account.Obstacles {
		q.ladders = append(q.ladders, spacetime.NewLadder(o.Risks, floor))
	}
	along, forecasts := motion.AtSpeed(q.guides[0].Poses, q.Vehicle.Speed), q.Account.Forecasts
	if len(forecasts) > account.MaxSteered {
		stop = trip.TooManyMovers
	}
	nearest := q.Account.Nearest(along)
	movers := make([]spacetime.Mover, len(nearest))
	err := parallel.For(q.patience(ctx), len(movers), func(i int) {
		m := &movers[i]
		m.Forecast = forecasts[nearest[i]]
		m.Ladder = spacetime.NewLadder(m.Risks(m.MeetingTime(along)), floor)
	})
	if err != nil {
		return trip.OutOfTime
	}
	q.movers = movers
	return stop
}

// world returns the surroundings of a timed path, for use on one goroutine.
func (q *query) world() *spacetime.World {
	a, configs := q.Account, rigid.ConfigPair(q.Account.Dim())
	w := &spacetime.World{
		Vehicle: q.Vehicle,
		Horizon: q.horizon,
		Charged: a.Horizon,
		Guides:  q.guides,
		Still:   q.ladders,
		Movers:  q.movers,
		Charge: func(from, to rigid.Pose, levels []int) {
			first, second := configs(from, to)
			a.EstimateStep(first, second, levels)
		},
	}
	if a.Wheels != nil && w.ConstantSpeed { // its paths begin the way that it faces, and hold their own turns
		w.Acceleration = 0
	}
	if !q.lattice {
		return w
	}
	isBarred := func(from, to r2.Point) bool {
		return q.Barred != nil && q.IsBarred(configs(rigid.Pose{Point: from}, rigid.Pose{Point: to}))
	}
	w.Admits = func(p r2.Point) bool {
		at, _ := configs(rigid.Pose{Point: p}, rigid.Pose{})
		return a.Check(at) == nil && q.Admits(at)
	}
	w.Connects = func(from, to r2.Point) bool {
		return !isBarred(from, to) && a.Connects(configs(rigid.Pose{Point: from}, rigid.Pose{Point: to}))
	}
	walls, room := a.Disc.Walls(), a.Disc.Radius()+0.9*q.Clearance // a guide keeps its clearance only just
	w.NearWall = func(from, to r2.Point) bool {
		return walls != nil && !walls.Clear(from, to, room) || isBarred(from, to)
	}
	return w
}

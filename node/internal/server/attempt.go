package server

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// attempt is a request or a replan on its way to an answer.
type attempt struct {
	began    time.Time
	request  planning.Request // it has no Goals until all of its poses are located
	snapshot *world.Snapshot  // that it was answered from
	anchor   world.Route      // of the route that it plans
	planning.Outcome
	answer *planning.Answer // to a request, once it is finished
}

// route returns that of the selected path. It has no waypoints if none is.
func (a *attempt) route() world.Route {
	r := a.anchor
	r.Waypoints = a.History.Route
	return r
}

func newAttempt(settings planning.Settings) *attempt {
	return &attempt{began: time.Now(), request: planning.Request{Settings: settings}}
}

// search plans an attempt from a snapshot. It withdraws the answer if that has gone stale meanwhile.
func (s *Server) search(ctx context.Context, a *attempt, from *world.Snapshot) {
	if a.request.RouteOnly {
		from = from.AmongStanding()
	}
	a.snapshot = from
	a.Outcome = planning.Plan(ctx, from, a.request)
	if err := s.world.Sync().CheckPlanFrom(from); err != nil && a.Code == errcode.OK {
		query, stamp := a.Query, a.ObstaclesStamp
		a.refuse(from, err)
		a.Query, a.ObstaclesStamp = query, stamp
	}
}

func (a *attempt) refuse(s *world.Snapshot, err error) {
	a.snapshot = s
	a.Outcome = planning.Refuse(s, a.request.Settings, err)
}

// crossesNewWall reports whether a map that came during the search has a wall on one of the paths.
func (s *Server) crossesNewWall(a *attempt) bool {
	now := s.world.Sync()
	return slices.ContainsFunc(a.Paths, func(p planning.Path) bool { return now.Blocks(a.snapshot.Roadmap, p.Waypoints) })
}

// guard runs work, which must answer the attempt. If it panics, the answer says so.
func (s *Server) guard(what string, a *attempt, work func()) {
	if !s.log.Guard(what, work) {
		a.refuse(s.world.Latest(), errcode.ErrInternal)
	}
}

// finish counts an attempt, and returns its answer with the time filled in.
func (s *Server) finish(a *attempt) *planning.Answer {
	s.answered.Add(1)
	a.PlanningTime = time.Since(a.began)
	a.Header = a.snapshot.Header()
	a.Stamp = s.world.Clock.Now()
	if len(a.request.Goals) > 0 {
		a.Trip = slices.Concat([]tf.Pose2D{a.request.Start}, a.request.Goals)
	}
	return new(a.Answer) // a copy, which does not keep the snapshot alive
}

// logTrouble logs an answer that selects no path, or one that is over the limit.
func (s *Server) logTrouble(a *planning.Answer) {
	if excess := a.Excess(); excess != "" {
		s.excess.note(excess, s.log)
	}
	if a = a.SelectedOnly(); a.Code == errcode.OK {
		return
	}
	var trip string
	if len(a.Trip) > 0 {
		from, to := a.Trip[0], a.Trip[len(a.Trip)-1]
		trip = fmt.Sprintf(" from (%.2f, %.2f) to (%.2f, %.2f)", from.X, from.Y, to.X, to.Y)
	}
	s.log.Throttledf(rosout.Warning, "no plan%s, code %d: %s", trip, a.Code, a.Message)
}

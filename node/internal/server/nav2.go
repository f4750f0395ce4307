package server

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// actionAnswer is the last answer to an action. Nav2 replans by sending the same goal again.
type actionAnswer struct {
	*planning.Answer
	confirmed time.Time // when it was given, or Nav2 was last told that its path is valid

	route world.Route // the last that was selected; it outlasts a refusal
	goal  r2.Point    // of that route
}

// sameGoal is how far, in metres, a goal may drift between two replans. One in a moving frame does.
const sameGoal = 0.5

// routeFor returns the route to keep for a request, if any. last may be nil.
func (last *actionAnswer) routeFor(r planning.Request) world.Route {
	if last == nil || r.Goals[len(r.Goals)-1].Sub(last.goal).Norm() > sameGoal {
		return world.Route{}
	}
	return last.route
}

// PlanAction is Plan for one of Nav2's actions. The answer holds the selected path, or an error.
func (s *Server) PlanAction(ctx context.Context, plannerID string, r Request) *planning.Answer {
	now := s.world.Latest()
	if known := now.Config.PlannerIDs; plannerID != "" && !slices.Contains(known, plannerID) {
		message := fmt.Sprintf("planner_id %.80q is not among planner_ids, %q", plannerID, known)
		refusal := &planning.Answer{Header: now.Header(), Selected: -1, Code: errcode.InvalidPlanner, Message: message}
		s.logTrouble(refusal)
		return refusal
	}
	r.Tolerance = now.Config.GoalTolerance
	r.ConstantSpeed, r.selectedOnly, r.routeOnly = true, true, now.Config.ControllerDrives
	r.mayWait = now.Config.MayWait && !r.routeOnly && r.Start == nil && s.mayHold() // a path from elsewhere is not for the robot to drive now
	r.follows = s.lastAction.Load()
	a := s.answer(ctx, r)
	answer, route := a.answer, a.route()
	if ctx.Err() != nil {
		return answer.SelectedOnly()
	}
	next := actionAnswer{Answer: answer, confirmed: time.Now()}
	switch {
	case route.Waypoints != nil:
		next.route, next.goal = route, answer.Trip[len(answer.Trip)-1].Point
	case r.follows != nil:
		next.route, next.goal = r.follows.route, r.follows.goal
	}
	s.lastAction.Store(&next)
	if r.Start == nil {
		s.holdFor(answer)
	}
	select {
	case s.actions <- a:
	case <-ctx.Done():
	}
	return answer.SelectedOnly()
}

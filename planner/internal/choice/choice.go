// Package choice answers a request, by running the list of stages below.
//
// Each rule of choice is one stage in one file. It changes a copy of the request, solves that, and takes the answer if it is
// better. It never asks what the robot is. From planInTime on, a solve also plans among the movers.
package choice

import (
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// stages is a request from beginning to end.
func stages(p Planner, r *Request) []stage {
	movers := len(r.Account.Movers) > 0
	return []stage{
		{predict, trip.Predicting, r.Timed},
		{solveFirst, trip.Solving, true},
		// These relax the request, if no path qualifies.
		{limitToHorizon, trip.Relaxing, r.Horizon > 0},
		{leaveFurther, trip.Relaxing, r.LeaveShadows},
		{ignoreLingering, trip.Relaxing, movers},
		// The route is now known to be open.
		{avoidTightGaps, trip.Rerouting, r.ClearanceDetour > 0},
		{planInTime, trip.InTime, r.Timed},
		{acceptStandingRisk, trip.Challenging, movers && r.LeaveShadows},
		{lookAhead, trip.Challenging, p.Approached != nil},
		{keepRoute, trip.Challenging, r.KeepRoute > 0 && len(r.Route) > 0},
		{reportWholeRisk, trip.Challenging, r.LeaveShadows || r.Horizon > 0},
	}
}

type stage struct {
	run    func(context.Context, *choice)
	share  trip.Share
	wanted bool
}

// Planner holds the builders that a request may use.
type Planner struct {
	Still backend.Still
	// InTime and Lingering are needed if it is Timed. Lingering returns the builder that also has those of some
	// movers which linger, or nil.
	InTime    backend.Builder
	Lingering func(ctx context.Context, movers []int, horizon float64) backend.Still
	// Approached is set for a request that looks ahead. It returns the builders among the obstacles as they will be known from
	// nearby, unless those are the same.
	Approached func(ctx context.Context) (Planner, bool)
}

// Request is a planner.Request. Its Account forgives nothing.
type Request struct {
	backend.Query
	Via           [][]float64
	GoalTolerance float64
	// YawTolerances has one for each stop and for the goal. It is nil unless the robot has wheels.
	YawTolerances   []float64
	LeaveShadows    bool
	Horizon         float64
	ClearanceDetour float64
	KeepRoute       float64
	Route           [][]float64
	// Timed asks for paths in time.
	Timed      bool
	Prediction account.Prediction
}

// choice is a request on its way to an answer. A copy can be changed and solved by itself.
type choice struct {
	Planner
	// Request is as the stages so far have changed it, and asked as it was.
	Request
	asked *Request
	front trip.Front
	err   error

	upToHorizon      bool                  // the limit holds only up to the horizon
	routeIsHasty     bool                  // there was no time to count the movers that linger
	withoutLingering backend.Still         // set while Still has them
	inTime           *terms                // set from planInTime on
	legs             map[string]trip.Front // planned so far under these terms; a patrol repeats its legs
}

// Choose plans a trip and selects a path. Its context must come from trip.Begin.
func Choose(ctx context.Context, p Planner, r Request) (trip.Front, error) {
	c := &choice{Planner: p, Request: r, asked: &r, front: trip.NoFront(trip.Proof{})}
	wanted := slices.DeleteFunc(stages(p, &r), func(s stage) bool { return !s.wanted })
	for i, s := range wanted {
		if i+1 == len(wanted) {
			s.share = trip.All
		}
		limited, cancel := s.share.Of(ctx)
		s.run(limited, c)
		cancel()
	}
	return c.front, c.err
}

// solveFirst finds the first answer, under the nearest way out of the start's shadows.
func solveFirst(ctx context.Context, c *choice) {
	for c.Account = range c.departures() {
		break
	}
	c.legs = map[string]trip.Front{}
	c.solve(ctx)
}

// solve replaces the front by that of the request as it now is.
func (c *choice) solve(ctx context.Context) {
	c.front, c.err = c.solveTrip(ctx)
	if c.inTime != nil {
		c.solveInTime(ctx)
	}
}

// hasSelected reports whether a path qualifies.
func (c *choice) hasSelected() bool { return c.front.Selected >= 0 }

// rival returns a copy that looks for another way to the places at which this one stops.
func (c *choice) rival() *choice {
	rival, last := *c, len(c.front.Stops)-1
	rival.Via, rival.Goal = c.front.Stops[:last], c.front.Stops[last]
	rival.GoalTolerance, rival.YawTolerances = 0, nil
	if c.inTime == nil { // or else the set is needed for its guides
		rival.OmitSet()
	}
	return &rival
}

// relaxTo takes the answer of a relaxed request if that selects a path. If there was no time to find one, it says so.
func (c *choice) relaxTo(relaxed *choice) {
	if relaxed.hasSelected() {
		*c = *relaxed
	} else {
		c.front.Stop(relaxed.front.Stopped)
	}
}

// charging returns the account that the front's paths have been priced by.
func (c *choice) charging() *account.Account {
	if c.inTime != nil {
		return c.inTime.account
	}
	return c.Account
}

// selecting returns the objective that the front's path has been selected by.
func (c *choice) selecting() trip.Objective {
	if c.inTime != nil {
		return c.inTime.Objective
	}
	return c.Objective
}

package server

import (
	"cmp"
	"context"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// maxSearches is how many requests search side by side. The standing goal does not wait for them.
const maxSearches = 2

// maxMapChanges is how often a request is planned, if each time a new wall comes across its paths meanwhile.
const maxMapChanges = 5

// Request is a call of a service or an action, with each pose in its own frame.
type Request struct {
	Start *tf.Pose  // nil for the robot's pose
	Goals []tf.Pose // in order
	planning.Settings
	Tolerance float64 // how far a goal may be moved
	// ConstantSpeed is for a caller that ignores the stamps of a path's poses.
	ConstantSpeed bool

	selectedOnly bool          // the caller takes no other path
	routeOnly    bool          // the controller gives way to those who pass
	mayWait      bool          // the robot is held for as long as the path waits
	follows      *actionAnswer // whose route is kept, if this is a replan of the same trip
}

// Plan answers a request. It waits for the transforms, the roadmap and its turn, and never returns nil.
func (s *Server) Plan(ctx context.Context, r Request) *planning.Answer {
	return s.answer(ctx, r).answer
}

// answer is Plan, and returns all of the attempt.
func (s *Server) answer(ctx context.Context, r Request) *attempt {
	a := newAttempt(r.Settings)
	a.request.Tolerance = r.Tolerance
	a.request.ConstantSpeed = r.ConstantSpeed
	a.request.MayWait, a.request.RouteOnly, a.request.SelectedOnly = r.mayWait, r.routeOnly, r.selectedOnly
	s.guard("planning", a, func() {
		if err := s.serve(ctx, a, r); err != nil {
			a.refuse(s.world.Latest(), err)
		}
	})
	a.answer = s.finish(a)
	if ctx.Err() == nil {
		s.replays.Record(a.snapshot, &a.Outcome, false)
		s.logTrouble(a.answer)
	}
	return a
}

// serve plans the attempt, or returns why it has not come that far.
func (s *Server) serve(ctx context.Context, a *attempt, r Request) error {
	waiting := int(s.underWay.Add(1)) - maxSearches
	defer s.underWay.Add(-1)
	err := cmp.Or(limits.Check("requests are waiting", waiting, limits.WaitingRequests), r.check())
	if err != nil {
		return err
	}

	s.world.Sync() // a request sees every message that came before it
	last, err := s.world.AwaitTransforms(ctx, func(now *world.Snapshot) error { return s.locate(now, r, &a.request) })
	if err != nil {
		// Missing obstacles come first, so that a node that has heard nothing at all says so.
		return cmp.Or(last.CheckReady(), err)
	}
	a.anchor = s.world.Anchor(last)
	a.request.History.Route = r.follows.routeFor(a.request).CarriedTo(a.anchor, last)
	for range maxMapChanges {
		if err := s.planInTurn(ctx, a); err != nil || !s.crossesNewWall(a) {
			return err
		}
	}
	return errcode.Timeout.Errorf("a new map put a wall on the plan during each of %d searches", maxMapChanges)
}

// planInTurn waits for the roadmap and for a turn to search, and plans the attempt.
func (s *Server) planInTurn(ctx context.Context, a *attempt) error {
	if err := s.world.AwaitRoadmap(ctx); err != nil {
		return cmp.Or(s.world.Latest().CheckReady(), err)
	}
	select {
	case s.searches <- struct{}{}:
		defer func() { <-s.searches }()
	case <-ctx.Done():
		return errcode.Unknown.Errorf("the request was cancelled while it waited for its turn")
	}
	s.search(ctx, a, s.world.Sync())
	return nil
}

func (r Request) check() error {
	if err := r.Check(); err != nil {
		return err
	}
	if len(r.Goals) == 0 {
		return errcode.NoGoals.Errorf("there are no goals")
	}
	return limits.Check("goals", len(r.Goals), limits.ThroughPoses)
}

// locate brings the start and the goals into the global frame.
func (s *Server) locate(now *world.Snapshot, r Request, located *planning.Request) error {
	start, err := s.world.LocateStart(now, r.Start)
	if err != nil {
		return err
	}
	goals := make([]tf.Pose2D, len(r.Goals))
	for i, goal := range r.Goals {
		goals[i], err = s.world.LocateGoal(now, goal)
		if err != nil {
			return err
		}
	}
	located.Start = start
	located.Goals = goals
	if r.Start == nil {
		located.Velocity, located.Spin = s.world.RobotVelocity(now)
	}
	if r.Start == nil && r.mayWait { // the controller drives the way that the robot faces
		located.Velocity = plane.Heading(start.Yaw).Mul(max(located.Velocity.Norm(), standstill.Limit))
	}
	return nil
}

package server

import (
	"cmp"
	"context"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/planner"
)

// expiryCheck is how often the replanner looks for what no snapshot announces. See replanner.expired.
const expiryCheck = 50 * time.Millisecond

// repeatRefusal is how often the log repeats that the standing goal has no path.
const repeatRefusal = 2 * time.Second

// replanner keeps the standing goal's answer up to date. Only its own goroutine touches its fields.
type replanner struct {
	*Server
	revision int // of the last snapshot that it has dealt with

	goal        *tf.Pose
	globalFrame string
	locatedGoal *tf.Pose2D // once TF has placed the goal, it stays there

	answer         *planning.Answer
	logged         time.Time
	unfinished     *attempt // the last search for that answer, if more time could improve it
	route          world.Route
	history        planner.History
	departure      clock.Time // from which the times of that count
	roadmapVersion int        // that history.Hints are on
}

func (r *replanner) run(ctx context.Context) {
	for ctx.Err() == nil {
		now, replaced := r.world.Watch()
		r.log.Guard("replanning", func() {
			if now.Revision != r.revision || r.expired(now) {
				r.replan(ctx, now)
				r.standing.Store(r.answer)
			} else if r.unfinished != nil && r.underWay.Load() == 0 {
				r.improve(ctx)
			}
		})
		var check <-chan time.Time
		if now.Goal != nil {
			check = time.After(expiryCheck)
		}
		select {
		case <-replaced:
		case <-check:
		case <-ctx.Done():
		}
	}
}

// expired reports whether the obstacles have gone stale since the last answer, or the transforms that it
// lacked have come.
func (r *replanner) expired(now *world.Snapshot) bool {
	switch {
	case r.answer == nil:
		return false
	case now.CheckReady() != nil:
		return r.answer.Code != errcode.Timeout
	}
	return r.answer.Code == errcode.TFError && r.locate(now, new(planning.Request)) == nil
}

// replan plans for the goal of a snapshot, and publishes the answer. It publishes nothing if the goal or
// the parameters change meanwhile, or if a new wall crosses a path. Another replan then follows.
func (r *replanner) replan(ctx context.Context, first *world.Snapshot) {
	r.revision = first.Revision
	r.unfinished = nil
	if first.Goal != r.goal || first.Config.GlobalFrame != r.globalFrame {
		r.restart(first)
	}
	if r.goal == nil {
		return
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go r.cancelUnless(ctx, cancel, func() bool { return !supersedes(r.world.Latest(), first) })

	a := newAttempt(planning.Parameters)
	r.guard("replanning", a, func() { r.plan(ctx, a, first) })
	if ctx.Err() != nil || supersedes(r.world.Latest(), first) || r.crossesNewWall(a) {
		return
	}
	r.publish(a)
	r.replays.Record(a.snapshot, &a.Outcome, true)
	if improvable(a) {
		r.unfinished = a
	}
}

// publish makes an attempt's answer the standing one.
func (r *replanner) publish(a *attempt) {
	answer := r.finish(a)
	r.out.ParetoSet(answer)
	// A stream of obstacles would repeat a lasting refusal many times a second.
	if r.answer == nil || answer.Excess() != "" || r.answer.SelectedOnly().Code != answer.SelectedOnly().Code || time.Since(r.logged) > repeatRefusal {
		r.logTrouble(answer)
		r.logged = time.Now()
	}
	r.answer = answer
	r.route = a.route()
	if answer.Code == errcode.OK { // after a failure the old hints are still good
		r.history, r.departure = a.History, answer.Departure
	}
}

// restart forgets what belongs to the old goal.
func (r *replanner) restart(now *world.Snapshot) {
	r.goal = now.Goal
	r.globalFrame = now.Config.GlobalFrame
	r.locatedGoal = nil
	r.answer = nil
	r.route, r.history.Timed = world.Route{}, nil
}

// plan waits for the roadmap and the transforms, and then answers from the latest snapshot.
func (r *replanner) plan(ctx context.Context, a *attempt, first *world.Snapshot) {
	roadmapErr := r.world.AwaitRoadmap(ctx)
	now, locateErr := r.world.AwaitTransforms(ctx, func(now *world.Snapshot) error {
		if supersedes(now, first) {
			return context.Canceled
		}
		return r.locate(now, &a.request)
	})
	if supersedes(now, first) {
		return
	}
	r.revision = now.Revision // all that has come so far is in this replan, and calls for no other
	if err := cmp.Or(now.CheckReady(), roadmapErr, now.Roadmap.Err, locateErr); err != nil {
		a.refuse(now, err)
		a.ObstaclesStamp = now.ObstaclesStamp() // so that a client can tell which message this answers
		return
	}
	if now.Roadmap.Version != r.roadmapVersion {
		r.roadmapVersion = now.Roadmap.Version
		r.history.Hints = nil
	}
	a.request.History = r.history.After(time.Duration(now.Taken.Time - r.departure).Seconds())
	a.anchor = r.world.Anchor(now)
	a.request.History.Route = r.route.CarriedTo(a.anchor, now)
	r.search(ctx, a, now)
}

// locate brings the robot and the goal into the global frame.
func (r *replanner) locate(now *world.Snapshot, located *planning.Request) error {
	if r.locatedGoal == nil {
		goal, err := r.world.LocateGoal(now, *r.goal)
		if err != nil {
			return err
		}
		r.locatedGoal = &goal
	}
	start, err := r.world.LocateStart(now, nil)
	if err != nil {
		return err
	}
	located.Start = start
	located.Velocity, located.Spin = r.world.RobotVelocity(now)
	located.Goals = []tf.Pose2D{*r.locatedGoal}
	return nil
}

// supersedes reports whether a snapshot makes a replan that began at another one pointless. New
// obstacles do not, or a stream of them would starve it.
func supersedes(now, first *world.Snapshot) bool {
	return now.Goal != first.Goal || now.Config != first.Config
}

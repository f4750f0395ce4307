// Package action serves ROS 2 actions. rclgo's own server drops the result of an aborted goal, grows
// with each goal, and can hang when it is closed.
package action

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
)

// State has the values of action_msgs/GoalStatus.
type State int8

// The states of a goal.
const (
	Unknown   State = 0 // there is no such goal, or its result has expired
	Executing State = 2
	Canceling State = 3
	Succeeded State = 4
	Canceled  State = 5
	Aborted   State = 6
)

func (s State) ended() bool { return s >= Succeeded }

type goalID = [16]byte

// status is a goal as the status topic lists it.
type status struct {
	id    goalID
	stamp clock.Time
	state State
}

type goal[R any] struct {
	status
	cancel  context.CancelFunc
	done    chan struct{} // closed when it ends
	result  R
	endedAt time.Time
}

// The results of at most keptGoals goals are kept, for at most keptFor. The status topic lists the
// goals under way, and the last listedGoals.
const (
	keptGoals   = 512
	keptFor     = 15 * time.Minute
	listedGoals = 16
)

// goals is the state of one action server, whose results are of type R. It is safe for concurrent use.
type goals[R any] struct {
	publish func([]status)

	mu  sync.Mutex
	all []*goal[R] // oldest first
}

// accept registers a goal, and returns the work that serves it. It returns nil if the id is in use.
func (g *goals[R]) accept(ctx context.Context, id goalID, stamp clock.Time, execute func(context.Context) (R, bool)) (work func()) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.find(id) != nil {
		return nil
	}
	ctx, cancel := context.WithCancel(ctx)
	accepted := &goal[R]{status: status{id, stamp, Executing}, cancel: cancel, done: make(chan struct{})}
	g.all = append(g.all, accepted)
	return func() {
		g.announce()
		var result R
		var succeeded bool
		defer func() { g.end(accepted, result, succeeded) }() // a panic aborts the goal
		result, succeeded = execute(ctx)
	}
}

// announce publishes the goals. It is left to a goal's own goroutine, so that its acknowledgement goes first.
func (g *goals[R]) announce() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.changed()
}

func (g *goals[R]) end(ended *goal[R], result R, succeeded bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	switch {
	case ended.state == Canceling:
		ended.state = Canceled
	case succeeded:
		ended.state = Succeeded
	default:
		ended.state = Aborted
	}
	ended.result = result
	ended.endedAt = time.Now()
	ended.cancel()
	close(ended.done)
	g.changed()
}

// result waits for a goal to end.
func (g *goals[R]) result(id goalID) (state State, result R) {
	g.mu.Lock()
	wanted := g.find(id)
	g.mu.Unlock()
	if wanted == nil {
		return Unknown, result
	}
	<-wanted.done
	return wanted.state, wanted.result
}

// cancelCode has the values of action_msgs/CancelGoal's return code.
type cancelCode int8

const (
	cancelAccepted cancelCode = iota
	_                         // rejected
	cancelUnknownGoal
	cancelGoalEnded
)

// cancel ends the goal with this id, and those accepted by this time. With neither, it ends all.
func (g *goals[R]) cancel(id goalID, acceptedBy clock.Time) (cancelCode, []status) {
	g.mu.Lock()
	defer g.mu.Unlock()
	hasID, hasTime := id != goalID{}, acceptedBy != 0
	var cancelled []status
	for _, x := range g.all {
		named := x.id == id || hasTime && x.stamp <= acceptedBy || !hasID && !hasTime
		if named && !x.state.ended() {
			x.state = Canceling
			x.cancel()
			cancelled = append(cancelled, x.status)
		}
	}
	switch {
	case len(cancelled) > 0:
		g.changed()
		return cancelAccepted, cancelled
	case !hasID:
		return cancelAccepted, nil // all of none have been cancelled
	case g.find(id) == nil:
		return cancelUnknownGoal, nil
	}
	return cancelGoalEnded, nil
}

// find returns the goal with this id, or nil. g.mu is held.
func (g *goals[R]) find(id goalID) *goal[R] {
	for _, x := range g.all {
		if x.id == id {
			return x
		}
	}
	return nil
}

// changed forgets old results and publishes the rest. g.mu is held, which keeps the lists in order.
func (g *goals[R]) changed() {
	excess := len(g.all) - keptGoals
	g.all = slices.DeleteFunc(g.all, func(x *goal[R]) bool {
		forget := x.state.ended() && (excess > 0 || time.Since(x.endedAt) > keptFor)
		if forget {
			excess--
		}
		return forget
	})
	var listed []status
	for i, x := range g.all {
		if !x.state.ended() || i >= len(g.all)-listedGoals {
			listed = append(listed, x.status)
		}
	}
	g.publish(listed)
}

package core

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/tf"
)

// GoalState has the values of action_msgs/GoalStatus.
type GoalState int8

// The states of a goal.
const (
	NoSuchGoal GoalState = iota
	_
	Executing
	Canceling
	Succeeded
	Canceled
	Aborted
)

// GoalInfo is an action's goal, as its status topic lists it.
type GoalInfo struct {
	ID    [16]byte
	Stamp tf.Time
	State GoalState
}

type goal struct {
	GoalInfo
	cancel context.CancelFunc
	done   chan struct{}
	answer *Answer
	ended  time.Time
}

// An action keeps the results of at most keptGoals goals, for at most keptFor, and lists the last few.
const (
	keptGoals   = 512
	keptFor     = 15 * time.Minute
	listedGoals = 16
)

// Goals is the state of one action server. rclgo's own drops the result of an aborted goal.
type Goals struct {
	Node *Node
	// Publish sends the status topic.
	Publish func([]GoalInfo)

	mu    sync.Mutex
	goals []*goal
}

func (g *Goals) find(id [16]byte) *goal {
	if i := slices.IndexFunc(g.goals, func(x *goal) bool { return x.ID == id }); i >= 0 {
		return g.goals[i]
	}
	return nil
}

// changed forgets old results and publishes the rest. g.mu is held, which keeps the lists in order.
func (g *Goals) changed() {
	excess := len(g.goals) - keptGoals
	g.goals = slices.DeleteFunc(g.goals, func(x *goal) bool {
		drop := x.State >= Succeeded && (excess > 0 || time.Since(x.ended) > keptFor)
		if drop {
			excess--
		}
		return drop
	})
	var list []GoalInfo
	for i, x := range g.goals {
		if x.State < Succeeded || i >= len(g.goals)-listedGoals {
			list = append(list, x.GoalInfo)
		}
	}
	g.Publish(list)
}

// Accept registers a goal and returns the work that serves it, or nil if its id is in use.
func (g *Goals) Accept(ctx context.Context, id [16]byte, stamp tf.Time, plannerID string, r Request) (work func()) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.find(id) != nil {
		return nil
	}
	ctx, cancel := context.WithCancel(ctx)
	x := &goal{GoalInfo: GoalInfo{id, stamp, Executing}, cancel: cancel, done: make(chan struct{})}
	g.goals = append(g.goals, x)
	g.changed()
	return func() {
		defer cancel()
		if known := g.Node.Params().PlannerIDs; plannerID != "" && !slices.Contains(known, plannerID) {
			message := fmt.Sprintf("planner_id %.80q is not among planner_ids, %q", plannerID, known)
			g.end(x, &Answer{Header: g.Node.Stamp(), Selected: -1, Code: InvalidPlanner, Message: message})
			return
		}
		g.end(x, g.Node.Plan(ctx, r))
	}
}

func (g *Goals) end(x *goal, a *Answer) {
	g.mu.Lock()
	defer g.mu.Unlock()
	kept := &Answer{Header: a.Header, PlanningTime: a.PlanningTime, Selected: -1}
	// Nav2 follows a succeeded goal's path whatever its code, so every failure aborts.
	switch code, message := a.Verdict(); {
	case x.State == Canceling:
		x.State = Canceled
	case code != OK:
		x.State, kept.Code, kept.Message = Aborted, code, message
	default:
		x.State, kept.Selected, kept.Paths = Succeeded, 0, []Path{a.Paths[a.Selected]}
	}
	x.answer, x.ended = kept, time.Now()
	close(x.done)
	g.changed()
}

// Result waits for a goal to end. The answer holds only the selected path.
func (g *Goals) Result(id [16]byte) (GoalState, *Answer) {
	g.mu.Lock()
	x := g.find(id)
	g.mu.Unlock()
	if x == nil {
		return NoSuchGoal, &Answer{Selected: -1, Code: Unknown, Message: "there is no such goal, or its result has expired"}
	}
	<-x.done
	return x.State, x.answer
}

// CancelCode has the values of action_msgs/CancelGoal's return code.
type CancelCode int8

// The codes.
const (
	Cancelling CancelCode = iota
	NothingToCancel
	UnknownGoal
	GoalEnded
)

// Cancel ends the goal with this id, and those accepted by this time. With neither, it ends all.
func (g *Goals) Cancel(id [16]byte, by tf.Time) (CancelCode, []GoalInfo) {
	g.mu.Lock()
	defer g.mu.Unlock()
	var cancelled []GoalInfo
	named := id != [16]byte{}
	for _, x := range g.goals {
		if x.State < Succeeded && (x.ID == id || by != 0 && x.Stamp <= by || !named && by == 0) {
			x.State = Canceling
			x.cancel()
			cancelled = append(cancelled, x.GoalInfo)
		}
	}
	switch {
	case len(cancelled) > 0:
		g.changed()
		return Cancelling, cancelled
	case !named:
		return NothingToCancel, nil
	case g.find(id) == nil:
		return UnknownGoal, nil
	}
	return GoalEnded, nil
}

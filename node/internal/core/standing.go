package core

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
)

// standing is the goal that the node replans for.
type standing struct {
	goal   *Pose
	placed *Placed // once TF has placed it, it stays there
	cancel context.CancelFunc

	answer       *Answer
	previous     *planner.Result // on roadmap
	roadmap      *roadmap.Roadmap
	route        *planner.Path // the one last selected
	floorVersion int           // that the last replan used
	rechecked    *Answer       // the last one that check has had replanned
	drawn        *roadmap.Roadmap
}

// interrupt ends the replan under way, which then publishes nothing.
func (s *standing) interrupt() {
	if s.cancel != nil {
		s.cancel()
	}
}

func (s *standing) restart() {
	s.interrupt()
	s.placed, s.answer, s.route = nil, nil, nil
}

// Goal takes the standing goal.
func (n *Node) Goal(p Pose) {
	n.locked(func() {
		if _, err := convertPose("goal", p, GoalOutside, unmoved); err != nil {
			n.refused++
			n.log(Error, "refused a message on goal_pose, and kept the last good state: %v", err)
			return
		}
		n.standing.goal = &p
		n.standing.restart()
		n.wakePlanner.raise()
	})
}

// standingStops places the robot and the standing goal. n.mu is held.
func (n *Node) standingStops() ([]Placed, error) {
	s := &n.standing
	if s.placed == nil {
		goal, err := convertPose("goal", *s.goal, GoalOutside, n.locate)
		if err != nil {
			return nil, err
		}
		s.placed = &goal
	}
	start, err := n.robot()
	if err != nil {
		return nil, err
	}
	return []Placed{start, *s.placed}, nil
}

func (n *Node) replan(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer n.wakePainter.raise()
	var s standing
	if n.locked(func() { n.standing.cancel, s = cancel, n.standing }); s.goal == nil {
		return
	}
	j := &job{began: time.Now()}
	err := errors.New("internal error; see the node's log")
	n.Guard("replanning", func() { err = n.serveStanding(ctx, j, s) })
	if ctx.Err() != nil {
		return
	}
	answer := n.finish(ctx, j, err, true)
	n.locked(func() {
		if ctx.Err() != nil {
			answer = nil
			return
		}
		n.standing.answer, n.standing.route = answer, nil
		if err == nil {
			n.standing.previous, n.standing.roadmap = new(j.result), j.planner.Roadmap()
		}
		if answer.Selected >= 0 {
			n.standing.route = &j.result.Paths[answer.Selected]
		}
	})
	if answer != nil {
		n.out.Set(answer)
	}
}

func (n *Node) serveStanding(ctx context.Context, j *job, s standing) error {
	err := j.settle(n.Params(), Parameters)
	j.floor = n.awaitFloor(ctx)
	n.await(ctx, seconds(j.params.TransformTimeout), func() bool {
		// This replan will see all that has arrived so far, so none of it calls for another.
		if ctx.Err() == nil && j.floor.version == n.floor.built.version {
			n.wakePlanner.clear()
		}
		n.standing.floorVersion = j.floor.version
		j.stops, err = n.standingStops()
		return err == nil
	})
	if err = cmp.Or(n.prepare(ctx, j), err); err != nil {
		return err
	}
	if s.roadmap != j.planner.Roadmap() {
		s.previous = nil
	}
	ctx, cancel := j.limited(ctx)
	defer cancel()
	if err := j.plan(ctx, s.previous); err != nil {
		return err
	}
	if s.route != nil && j.Selected >= 0 && j.params.KeepRoute > 0 {
		j.keepRoute(ctx, s.route, s.previous)
	}
	return nil
}

// check notices what no message announces: waits that run out, obstacles that go stale, and a failed
// standing goal whose transforms have come since.
func (n *Node) check() {
	n.locked(func() {
		n.retry()
		s := &n.standing
		if s.answer == nil || s.rechecked == s.answer {
			return
		}
		_, unplaced := n.standingStops()
		stale := n.unsure() != nil
		if stale && s.answer.Code != Timeout || !stale && s.answer.Code == TFError && unplaced == nil {
			s.rechecked = s.answer
			n.wakePlanner.raise()
		}
	})
}

// drawPause keeps the markers to what a person can follow.
const drawPause = 50 * time.Millisecond

func (n *Node) paint(ctx context.Context) {
	var draw []func()
	n.locked(func() {
		fields, _ := n.fields()
		h, answer := n.header(), n.standing.answer
		if answer != nil || n.obstacles.last != nil || n.detections.last != nil {
			draw = append(draw, func() { n.out.Draw(h, fields, answer) })
		}
		var shown *roadmap.Roadmap
		if p := n.floor.built.planner; p != nil && n.params.ShowRoadmap {
			shown = p.Roadmap()
		}
		if shown != n.standing.drawn {
			n.standing.drawn, draw = shown, append(draw, func() { n.out.Roadmap(h, shown) })
		}
	})
	for _, f := range draw {
		f()
	}
	select {
	case <-ctx.Done():
	case <-time.After(drawPause):
	}
}

package controller

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/lifecycle"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// driver sends the commands. Only its own goroutine touches its fields, and that never waits for a search without minding the clock.
type driver struct {
	*Node
	goal   *goal  // nil while it is idle, and then it sends nothing
	newest uint64 // the greatest number of a goal so far
	trip
}

// trip lasts for as long as one goal replaces another.
type trip struct {
	control control.Controller
	// The present period began at a reading, and the next begins at due.
	began clock.Reading
	due   clock.Time
	// searching gives the plan of the search that is under way, or is closed if that has panicked. It is nil if there is none.
	searching chan found
	// waiting is the situation of a period whose command waits for that search.
	waiting *control.Situation
	// trouble is why the robot has been halted, since a time.
	trouble  *fault
	since    clock.Time
	progress progress
}

type found struct {
	control.Plan
	took time.Duration
}

func (d *driver) run(ctx context.Context) {
	for ctx.Err() == nil {
		if !d.log.Guard("driving", func() { d.step(ctx) }) {
			d.end(Result{Code: Unknown, Message: errcode.ErrInternal.Error()})
		}
	}
	if d.goal != nil {
		d.end(stopping)
		time.Sleep(lastWords)
	}
}

// step does the next thing that is due.
func (d *driver) step(ctx context.Context) {
	var alarm <-chan struct{}
	if d.goal != nil {
		var cancel func()
		alarm, cancel = d.world.Clock.Alarm(d.nextTime(), d.began)
		defer cancel()
	}
	select {
	case <-ctx.Done():
	case work := <-d.orders:
		work(d)
	case f, ok := <-d.searching:
		if !ok {
			d.end(Result{Code: Unknown, Message: errcode.ErrInternal.Error()})
			return
		}
		d.adopt(f)
		d.command()
	case <-alarm:
		if d.waiting != nil {
			d.command()
		} else {
			d.beginPeriod(ctx)
		}
	}
}

// nextTime returns when the command must leave without its search, or else when the next period begins. That is a little early, since a
// simulated clock's steps may be rounded.
func (d *driver) nextTime() clock.Time {
	const share, early = 0.8, clock.Time(time.Millisecond)
	if d.waiting != nil {
		return d.began.Time + clock.Time(clock.Seconds(share*d.waiting.Period))
	}
	return d.due - early
}

// take makes a goal the present one.
func (d *driver) take(g *goal, bad *fault) {
	replaced := Result{Message: "a newer goal has replaced it"}
	if g.Number < d.newest {
		g.ended <- replaced
		return
	}
	if d.goal != nil {
		d.goal.ended <- replaced
	}
	d.goal, d.newest = g, g.Number
	switch {
	case !d.world.Latest().Active:
		d.end(Result{Code: Unknown, Message: lifecycle.NotActive})
	case bad != nil:
		d.end(bad.result())
	default:
		d.control.Follow(g.path)
	}
}

// end stops the robot, and ends the goal if there is one.
func (d *driver) end(r Result) {
	g := d.goal
	if g == nil {
		return
	}
	d.goal, d.trip = nil, trip{}
	defer func() { g.ended <- r }()
	d.send(control.Twist{})
	d.shown.Store(nil)
	if r.Code != 0 {
		d.log.Printf(rosout.Warning, "stopped following the path, code %d: %s", r.Code, r.Message)
	}
}

func (d *driver) send(t control.Twist) {
	now := d.world.Latest()
	d.out.Command(tf.Header{Frame: tf.Name(now.Config.RobotFrame), Stamp: now.Taken.Time}, t)
}

// beginPeriod starts a search from what is known now. The period's command leaves at once if it need not wait for that.
func (d *driver) beginPeriod(ctx context.Context) {
	now := d.world.Latest()
	s, trouble := d.sense(now)
	if now.Taken.JumpedSince(d.began) {
		d.due, d.trouble, d.searching = 0, nil, nil
		d.control.ForgetTimes()
	}
	period := clock.Time(clock.Seconds(s.Period))
	if d.began, d.due = now.Taken, d.due+period; d.due < now.Taken.Time+period/2 { // it does not make up for periods that it has missed
		d.due = now.Taken.Time + period
	}
	if trouble != nil {
		d.searching = nil
		d.halt(&s, trouble)
		return
	}
	if d.waiting = &s; d.searching == nil {
		d.search(ctx, now, d.control.Search(s))
	}
	if d.searching == nil {
		d.command()
	}
}

// search runs one, if there is one. It has half a period, unless there is no time limit at all.
func (d *driver) search(ctx context.Context, now *world.Snapshot, search func(context.Context) control.Plan) {
	if search == nil {
		return
	}
	result := make(chan found, 1)
	d.searching = result
	d.launch(func() {
		defer close(result)
		began := time.Now()
		if v := now.Config; v.TimeLimit > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, clock.Seconds(min(v.TimeLimit, 0.5/v.Frequency)))
			defer cancel()
		}
		d.log.Guard("searching", func() { result <- found{search(ctx), time.Since(began)} })
	})
}

func (d *driver) adopt(f found) {
	d.searching = nil
	d.control.Adopt(f.Plan)
	d.progress.note(f, d.world.Latest())
	if d.progress.answer != nil {
		d.out.Trajectory(d.progress.answer)
	}
	if caveat := d.progress.caveat(); caveat != "" && d.progress.warning.Admits(time.Now()) {
		d.log.Printf(rosout.Warning, "%s", caveat)
	}
}

// command sends that of the period, unless it has been sent.
func (d *driver) command() {
	s := d.waiting
	if s == nil {
		return
	}
	d.waiting = nil
	switch plan := d.control.Plan(); {
	case plan.Err != nil:
		d.halt(s, &fault{NoValidControl, plan.Err})
		return
	case d.control.IsLate(s) || d.searching != nil && plan.Times == nil:
		d.halt(s, &fault{TimedOut, errors.New("the search is late")})
		return
	}
	if d.trouble != nil {
		d.log.Throttledf(rosout.Info, "driving again")
	}
	d.trouble = nil
	t := d.control.Command(s)
	switch {
	case d.control.HasArrived():
		d.end(Result{Arrived: true})
	case d.control.IsStuck(s):
		d.end(Result{Code: NoProgress, Message: fmt.Sprintf("no progress for controller.patience, %v s%s", s.Patience, hindrance(d.control.Plan()))})
	default:
		d.send(t)
		d.report(s, t)
	}
}

// halt sends a zero. It ends the goal once the robot has been halted for as long as its patience lasts.
func (d *driver) halt(s *control.Situation, why *fault) {
	if d.trouble == nil {
		d.since = d.began.Time
	}
	if d.trouble == nil || d.trouble.code != why.code {
		d.log.Throttledf(rosout.Warning, "braking, since %v", why)
	}
	if d.trouble = why; (d.began.Time - d.since).Seconds() > s.Patience {
		d.end(why.result())
		return
	}
	d.send(d.control.Halt(s.Time, s.Delay))
	d.progress.answer = nil
	d.report(s, control.Twist{})
}

// report tells the client and the display of a command.
func (d *driver) report(s *control.Situation, t control.Twist) {
	d.progress.left, d.progress.trouble, d.progress.robot = d.control.Left(), d.trouble, nil
	feedback := Feedback{Speed: t.Linear.Norm(), AlongPath: d.progress.left}
	if s.Body != nil {
		d.progress.robot = new(tf.Pose2D(s.Pose))
		feedback.Header, feedback.Pose = d.world.Latest().Header(), s.Pose
		feedback.compareWith(d.goal.path)
	}
	d.goal.Feedback(feedback)
	d.shown.Store(new(d.progress))
}

func hindrance(p control.Plan) string {
	switch {
	case p.Blocked != "":
		return "; the way is blocked by " + p.Blocked
	case p.WaitsFor != "":
		return fmt.Sprintf("; it is waiting for %.80q", p.WaitsFor)
	}
	return "; does cmd_vel reach the robot?"
}

package action

import (
	"context"
	"testing"

	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
)

func TestHowGoalsEnd(t *testing.T) {
	g := &goals[string]{publish: func([]status) {}}
	for i, c := range []struct {
		execute func(context.Context) (string, bool)
		cancel  bool
		state   State
		result  string
	}{
		{func(context.Context) (string, bool) { return "path", true }, false, Succeeded, "path"},
		{func(context.Context) (string, bool) { return "why", false }, false, Aborted, "why"},
		{func(ctx context.Context) (string, bool) { return ctx.Err().Error(), true }, true, Canceled, "context canceled"},
		{func(context.Context) (string, bool) { panic("a fault") }, false, Aborted, ""},
	} {
		id := goalID{byte(i + 1)}
		work := g.accept(t.Context(), id, 1, c.execute)
		if g.accept(t.Context(), id, 1, c.execute) != nil {
			t.Errorf("goal %d was accepted twice", i)
		}
		if c.cancel {
			g.cancel(id, 0)
		}
		go func() {
			defer func() { _ = recover() }()
			work()
		}()
		if state, result := g.result(id); state != c.state || result != c.result {
			t.Errorf("goal %d ended in state %d with %q", i, state, result)
		}
	}
}

func TestWhichGoalsACancelNames(t *testing.T) {
	for _, c := range []struct {
		id        byte
		by        int64
		code      cancelCode
		cancelled int
	}{
		{0, 0, cancelAccepted, 3}, {2, 0, cancelAccepted, 1}, {0, 20, cancelAccepted, 2}, {3, 10, cancelAccepted, 2},
		{0, 5, cancelAccepted, 0}, {9, 0, cancelUnknownGoal, 0}, {4, 0, cancelGoalEnded, 0},
	} {
		g := &goals[int]{publish: func([]status) {}}
		var work func()
		for id := range byte(4) {
			work = g.accept(t.Context(), goalID{id + 1}, 10*clock.Time(id+1), func(context.Context) (int, bool) { return 0, true })
		}
		work()
		if code, cancelled := g.cancel(goalID{c.id}, clock.Time(c.by)); code != c.code || len(cancelled) != c.cancelled {
			t.Errorf("%+v: got code %d and %v", c, code, cancelled)
		}
	}
}

func TestOldResultsAreForgotten(t *testing.T) {
	var listed []status
	g := &goals[int]{publish: func(s []status) { listed = s }}
	id := func(i int) goalID { return goalID{byte(i), byte(i >> 8)} }
	for i := range keptGoals + 1 {
		g.accept(t.Context(), id(i), 1, func(context.Context) (int, bool) { return i, true })()
	}
	oldest, _ := g.result(id(0))
	_, second := g.result(id(1))
	if oldest != Unknown || second != 1 || len(listed) != listedGoals {
		t.Errorf("the oldest is in state %d, the second gives %d, and %d are listed", oldest, second, len(listed))
	}
}

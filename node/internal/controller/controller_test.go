package controller

import (
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// bench is a node under a simulated clock, whose robot stays where it is. It has a goal.
type bench struct {
	*Node
	now            clock.Time
	commands       chan control.Twist
	result         chan Result
	stalls, panics atomic.Bool
}

const period = clock.Time(50 * time.Millisecond)

func newBench(t *testing.T) *bench {
	values := config.Defaults()
	values.UseSimTime, values.Bounds, values.Patience = true, []float64{-1, -1, 9, 1}, 2
	log := rosout.New(func(_ rosout.Level, text string) { t.Log(text) })
	w, err := world.NewWithoutRoadmap(values, log)
	testkit.Check(t, err)
	b := &bench{now: 100e9, commands: make(chan control.Twist, 1000), result: make(chan Result, 1)}
	b.Node = New(w, Outputs{
		Command: func(_ tf.Header, c control.Twist) { b.commands <- c },
		Trajectory: func(*planning.Answer) {
			if b.panics.Load() {
				panic("on purpose")
			}
		},
		HasViewer: func() bool { return true },
		Markers:   func(tf.Header, []markers.Marker) {}, Diagnostics: func(clock.Time, ...health.Status) {},
	}, log)
	b.launch = func(search func()) {
		if !b.stalls.Load() {
			go search()
		}
	}
	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	running.Go(func() { w.Run(t.Context()) })
	running.Go(func() { b.Run(t.Context()) })
	w.Clock.SetSimulated(b.now)
	b.tell(t)
	testkit.Check(t, w.AwaitRoadmap(t.Context()))
	running.Go(func() { b.result <- b.Follow(t.Context(), goalNumber(2)) })
	if first := <-b.commands; first.Linear.X <= 0 {
		t.Fatalf("its first command is %v", first)
	}
	return b
}

func goalNumber(number uint64) Goal {
	return Goal{Number: number, Path: []tf.Pose{{}, {Transform: tf.Transform{Translation: r3.Vector{X: 8}}}}, Feedback: func(Feedback) {}}
}

func (b *bench) tell(t *testing.T) {
	h := tf.Header{Frame: "map", Stamp: b.now}
	testkit.Check(t, b.world.Frames.Add("map", "base_link", b.now, tf.Identity, false))
	b.Odometry(h, control.Twist{})
	b.world.Tracks(world.Decoded[input.Track](h, nil))
	b.world.Sync()
}

// step moves the clock, and returns the next command. A stalled search needs the rest of the period too.
func (b *bench) step(t *testing.T, by clock.Time) control.Twist {
	if b.now += by; by > 0 {
		b.tell(t)
	}
	b.world.Clock.SetSimulated(b.now)
	for {
		select {
		case c := <-b.commands:
			return c
		case <-time.After(time.Millisecond):
			b.order(func(d *driver) {
				if d.waiting != nil && b.stalls.Load() {
					b.world.Clock.SetSimulated(b.now + period*9/10)
				}
			})
		}
	}
}

func TestALateSearchStopsTheRobotAndThenTheGoal(t *testing.T) {
	b := newBench(t)
	b.stalls.Store(true)
	if b.step(t, period).Linear.X <= 0 {
		t.Error("it does not keep to its last plan")
	}
	for i, driving := 2, true; driving && i < 100; i++ {
		if c := b.step(t, period); i >= 9 && c != (control.Twist{}) {
			t.Fatalf("in period %d it sends %v", i, c)
		}
		b.order(func(d *driver) { driving = d.goal != nil })
	}
	if r := <-b.result; r.Code != TimedOut || !strings.Contains(r.Message, "late") {
		t.Errorf("the goal ends with %+v", r)
	}
}

func TestAPanicStopsTheRobotAndNotTheNode(t *testing.T) {
	b := newBench(t)
	b.panics.Store(true)
	if c, r := b.step(t, period), <-b.result; c != (control.Twist{}) || r.Code != Unknown {
		t.Errorf("it sends %v, and the goal ends with %+v", c, r)
	}
	b.panics.Store(false)
	go b.Follow(t.Context(), goalNumber(3))
	if c := <-b.commands; c.Linear.X <= 0 {
		t.Errorf("it then sends %v", c)
	}
}

func TestAJumpOfTheClockStopsTheRobotUntilItHasHeardAgain(t *testing.T) {
	b := newBench(t)
	if c := b.step(t, -50e9); c != (control.Twist{}) {
		t.Errorf("it sends %v", c)
	}
	if c := b.step(t, period); c.Linear.X <= 0 {
		t.Errorf("it then sends %v", c)
	}
}

func TestAnOlderGoalDoesNotReplaceANewer(t *testing.T) {
	b := newBench(t)
	if r := b.Follow(t.Context(), goalNumber(1)); r.Arrived || b.step(t, period).Linear.X <= 0 || len(b.result) > 0 {
		t.Errorf("the older goal ends with %+v", r)
	}
}

package server_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/roadmap"
)

func emptyRoom(stamp clock.Time) input.Map {
	return input.Map{Header: tf.Header{Frame: "map", Stamp: stamp}, Grid: roadmap.Map(testkit.Room(10, 10, 0.1))}
}

// wall stands at x = 5, and leaves the last 2 m open.
func wall(stamp clock.Time, value int8) input.MapUpdate {
	return input.MapUpdate{Header: tf.Header{Stamp: stamp}, X: 50, Width: 2, Height: 80, Cells: slices.Repeat([]int8{value}, 160)}
}

func TestMapUpdates(t *testing.T) {
	n := startNode(t)
	n.Obstacles(world.Decoded[input.Obstacle](tf.Header{}, nil))
	spoilt := func(change func(*input.MapUpdate)) func() {
		u := wall(0, 0)
		change(&u)
		return func() { n.GridUpdate(world.StaticMap, u) }
	}
	for _, step := range []struct {
		what    string
		do      func()
		blocked bool
		problem string
	}{
		{"an update before any map", func() { n.GridUpdate(world.StaticMap, wall(0, 100)) }, false, "no map"},
		{"a map", func() { n.Grid(world.StaticMap, emptyRoom(10)) }, false, ""},
		{"an update that is older than the map", func() { n.GridUpdate(world.StaticMap, wall(5, 100)) }, false, ""},
		{"an update", func() { n.GridUpdate(world.StaticMap, wall(30, 100)) }, true, ""},
		{"a map that the update overtook", func() { n.Grid(world.StaticMap, emptyRoom(20)) }, true, ""},
		{"an update off the map", spoilt(func(u *input.MapUpdate) { u.Y = 21 }), true, "do not lie on the map"},
		{"a short update", spoilt(func(u *input.MapUpdate) { u.Cells = u.Cells[1:] }), true, "data has 159"},
		{"a bad value", spoilt(func(u *input.MapUpdate) { u.Cells[3] = 101 }), true, "data[3]"},
		{"another frame", spoilt(func(u *input.MapUpdate) { u.Frame = "odom" }), true, "frame_id"},
		{"a faint wall", func() { n.GridUpdate(world.StaticMap, wall(0, 58)) }, false, ""},
		{"a lower threshold", func() { n.set(t, func(p *config.Values) { p.WallThreshold = 50 }) }, true, ""},
		{"a newer map", func() { n.Grid(world.StaticMap, emptyRoom(40)) }, false, ""},
	} {
		step.do()
		if a := n.Plan(t.Context(), across()); a.Code != errcode.OK || a.Paths[0].Length > 9 != step.blocked {
			t.Fatalf("after %s: %+v", step.what, a)
		}
		if err := n.Latest().Problem(); step.problem != "" {
			testkit.WantError(t, err, step.problem)
		} else if err != nil {
			t.Errorf("after %s: %v", step.what, err)
		}
	}
}

func TestAnUpdatedMapReplays(t *testing.T) {
	n := startRoomyNode(t)
	n.set(t, func(p *config.Values) { p.WallThreshold, p.Clearance = 50, 0.35 })
	n.Obstacles(world.Decoded(tf.Header{}, box(7, 7)))
	n.Grid(world.StaticMap, emptyRoom(0))
	n.Plan(t.Context(), across())
	n.GridUpdate(world.StaticMap, wall(0, 58))
	folder := n.record(t)
	checkReplay(t, folder, n.Plan(t.Context(), across()))
}

// crowd is too large for a search to finish at once. It leaves the line from (1, 5) to (9, 5) passable.
func crowd(count int) (obstacles []input.Obstacle) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range count {
		at := []r3.Vector{{X: 2 + 6*rng.Float64(), Y: 10 * rng.Float64()}}
		o := input.Obstacle{ID: fmt.Sprint(i)}
		for k := 1.0; k <= 4; k++ {
			o.Shadows = append(o.Shadows, input.Shadow{Polygon: at, Margin: 0.2 * k, Risk: (0.5 + rng.Float64()) * 0.01 / (k * k * k)})
		}
		obstacles = append(obstacles, o)
	}
	return obstacles
}

func TestAWallThatComesDuringASearchIsNotCrossed(t *testing.T) {
	n := startNode(t)
	n.set(t, func(p *config.Values) { p.EpsRisk, p.EpsLength, p.TimeLimit = 0, 0, 0.3 })
	n.Grid(world.StaticMap, emptyRoom(0))
	n.Obstacles(world.Decoded(tf.Header{}, crowd(150)))
	if a := n.Plan(t.Context(), across()); !a.CutShort {
		t.Fatal("the search ends too soon for this test")
	}
	planned := n.Latest().Roadmap
	answer := make(chan *planning.Answer)
	go func() { answer <- n.Plan(t.Context(), across()) }()
	testkit.Eventually(t, "the search", n.Searching)
	n.GridUpdate(world.StaticMap, wall(0, 100))
	now := n.Sync()
	if !now.Blocks(planned, unturned([]r2.Point{{X: 1, Y: 5}, {X: 9, Y: 5}})) || now.Blocks(planned, unturned([]r2.Point{{X: 1, Y: 9}, {X: 9, Y: 9}})) {
		t.Error("the new wall is not where it was put")
	}
	overlapping := r2.Point{X: 0.3, Y: 5}
	if !now.Blocks(planned, unturned([]r2.Point{overlapping, {X: 9, Y: 5}})) || now.Blocks(planned, unturned([]r2.Point{overlapping, {X: 3, Y: 5}})) {
		t.Error("a start that overlaps an old wall hides the new one, or counts as blocked")
	}
	if a := <-answer; a.Code != errcode.OK || a.Paths[0].Length < 9 {
		t.Errorf("the answer crosses the wall: %+v", a.Paths[0])
	}
}

func TestTheStandingGoalGoesOnImproving(t *testing.T) {
	n := startNode(t)
	n.set(t, func(p *config.Values) { p.TimeLimit = 1e-4 })
	n.Obstacles(world.Decoded(tf.Header{}, crowd(25)))
	n.InitialPose(poseAt(1, 5))
	if a := n.Plan(t.Context(), across()); a.Complete || a.Selected < 0 {
		t.Fatalf("the first answer is complete %v, and selects %d", a.Complete, a.Selected)
	}
	n.Goal(poseAt(9, 5))
	var last *planning.Answer
	testkit.Eventually(t, "a complete set", func() bool {
		a, _ := n.out.sets.Watch()
		if last != nil && a.Paths[a.Selected].Length > last.Paths[last.Selected].Length {
			t.Fatalf("a path of %v m follows one of %v m", a.Paths[a.Selected].Length, last.Paths[last.Selected].Length)
		}
		last = a
		return a != nil && a.Complete
	})
}

func TestAnActionSaysIfTimeRanOutBeforeASafePath(t *testing.T) {
	n := startNode(t)
	n.set(t, func(p *config.Values) { p.TimeLimit, p.MaxRisk = 1e-9, 0 })
	n.Obstacles(world.Decoded(tf.Header{}, crowd(150)))
	if a := n.PlanAction(t.Context(), "", across()); a.Code != errcode.Timeout {
		t.Errorf("got code %d: %s", a.Code, a.Message)
	}
}

package server_test

import (
	"context"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/server"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/roadmap"
)

func disc(id string, x, y, radius, risk float64) input.Obstacle {
	return input.Obstacle{ID: id, Shadows: []input.Shadow{{Polygon: []r3.Vector{{X: x, Y: y}}, Margin: radius, Risk: risk}}}
}

func gate(risk float64) input.Obstacle {
	return input.Obstacle{ID: "gate", Shadows: []input.Shadow{{Polygon: []r3.Vector{{X: 6}, {X: 6, Y: 10}}, Risk: risk}}}
}

func (n node) among(obstacles ...input.Obstacle) { n.Obstacles(world.Decoded(tf.Header{}, obstacles)) }

func TestARefusalNamesItsCause(t *testing.T) {
	for _, c := range []struct {
		obstacles []input.Obstacle
		leave     bool
		code      errcode.Code
		cause     string
	}{
		{[]input.Obstacle{disc("cart", 1, 5, 0.3, 0.2), gate(0.01)}, false, errcode.NoPath, `the start is in a shadow of obstacle "cart"`},
		{[]input.Obstacle{disc("cart", 1, 5, 0.3, 0.2), gate(0.1)}, true, errcode.NoPath, `obstacle "gate" is on the way`},
		{[]input.Obstacle{disc("cart", 9, 5, 0.3, 0.2), gate(0.01)}, false, errcode.NoPath, `the goal is in a shadow of obstacle "cart"`},
		{[]input.Obstacle{disc("cart", 3, 5, 0.3, 0.2), gate(1)}, false, errcode.NoPath, `obstacle "gate" shuts`},
		{[]input.Obstacle{disc("cart", 3, 5, 0.3, 1), gate(1)}, false, errcode.NoPath, `"gate"`},
		{[]input.Obstacle{disc("cart", 9, 5, 0.3, 1)}, false, errcode.GoalOccupied, `obstacle "cart"`},
	} {
		n := startNode(t)
		n.set(t, func(v *config.Values) { v.LeaveShadows = c.leave })
		n.among(c.obstacles...)
		if a := n.PlanAction(t.Context(), "", across()); a.Code != c.code || !strings.Contains(a.Message, c.cause) {
			t.Errorf("code %d, %q; want %d, %q", a.Code, a.Message, c.code, c.cause)
		}
	}
}

func TestASelectedPathOverTheLimitSaysWhy(t *testing.T) {
	n := startNode(t)
	n.set(t, func(v *config.Values) { v.LeaveShadows, v.Horizon = true, 2 })
	for cause, obstacle := range map[string]input.Obstacle{"the path leaves it": disc("cart", 1, 5, 0.2, 0.2), "only the next 2 m": gate(0.2)} {
		n.among(obstacle)
		if a := n.PlanAction(t.Context(), "", across()); a.Code != errcode.OK || a.Paths[0].Risk != 0.2 || !strings.Contains(a.Caveat, cause) {
			t.Errorf("got %+v; want %q", a, cause)
		}
	}
}

func TestAnActionKeepsItsRouteThroughARefusal(t *testing.T) {
	n := startNode(t)
	passesAbove := func(a *planning.Answer) bool { return a.Paths[a.Selected].Waypoints[1].Y > 5 }
	n.among(disc("post", 5, 4.95, 1, 1))
	first := n.PlanAction(t.Context(), "", across())
	n.among(gate(1))
	n.PlanAction(t.Context(), "", across())
	n.among(disc("post", 5, 5.05, 1, 1))
	kept, afresh := n.PlanAction(t.Context(), "", across()), n.Plan(t.Context(), across())
	elsewhere := across()
	elsewhere.Goals = []tf.Pose{poseAt(9.9, 5)}
	if !passesAbove(first) || !passesAbove(kept) || passesAbove(afresh) || passesAbove(n.PlanAction(t.Context(), "", elsewhere)) {
		t.Errorf("first %v, then %v, and afresh %v", first.Paths, kept.Paths, afresh.Paths)
	}
}

func TestIsPathValid(t *testing.T) {
	n := startNode(t)
	n.set(t, func(v *config.Values) { v.LeaveShadows, v.TrackingError = true, 0.1 })
	atStart := disc("cart", 1, 5, 0.2, 0.2)
	n.among(atStart, disc("post", 5, 5, 1, 0.5))
	var path []tf.Pose
	for _, p := range n.PlanAction(t.Context(), "", across()).Poses(0).Waypoints {
		path = append(path, poseAt(p.X, p.Y))
	}
	want := func(when string, valid bool, blamed int) {
		t.Helper()
		v := n.IsPathValid(path, server.CheckOptions{})
		if got, invalid := v.Valid, v.Invalid; got != valid || !valid && (!slices.Contains(invalid, blamed) || len(invalid) > 50) {
			t.Errorf("%s it says %v, and blames %v", when, got, invalid)
		}
	}
	want("as planned", true, 0)

	middle := path[60].Translation
	n.among(atStart, disc("new", middle.X, middle.Y, 0.1, 0.06))
	want("with an obstacle on it", false, 60)
	n.set(t, func(v *config.Values) { v.UnknownIsFree = true })
	for _, c := range []struct {
		server.CheckOptions
		checked, valid bool
		blamed         int
	}{
		{server.CheckOptions{Lookahead: 1, Footprint: "[]"}, true, true, 0},
		{server.CheckOptions{Lookahead: 4, FirstOnly: true}, true, false, 1},
		{server.CheckOptions{Lookahead: 1, Footprint: "[[1, 1], [-1, 1], [0, -1]]"}, false, false, 0},
		{server.CheckOptions{Lookahead: 1, UnknownIsWall: true}, false, false, 0},
	} {
		if v := n.IsPathValid(path, c.CheckOptions); v.Checked != c.checked || v.Valid != c.valid || len(v.Invalid) != c.blamed {
			t.Errorf("with %+v it says %+v", c.CheckOptions, v)
		}
	}
	testkit.Check(t, n.Frames.Add("map", "base_link", 1, tf.Transform{Translation: path[100].Translation, Rotation: tf.Identity.Rotation}, false))
	want("with that behind the robot", true, 0)

	room := testkit.Room(10, 10, 0.05)
	room.Fill(8, 0, 8.1, 10, 100)
	n.Grid(world.StaticMap, input.Map{Grid: roadmap.Map(room)})
	want("with a wall across it", false, slices.IndexFunc(path, func(p tf.Pose) bool { return p.Translation.X > 8 }))
	if v := n.IsPathValid(nil, server.CheckOptions{}); v.Valid || v.Checked {
		t.Error("an empty path is valid")
	}
}

// duringSearch is a context that lets something happen once a search has its snapshot.
type duringSearch struct {
	context.Context
	node   node
	happen func()
}

// Deadline is asked for when the search's time limit is set.
func (c duringSearch) Deadline() (time.Time, bool) {
	if c.node.Searching() {
		c.happen()
	}
	return c.Context.Deadline()
}

func TestAnAnswerThatHasGoneStaleIsWithdrawn(t *testing.T) {
	const now = clock.Time(100 * time.Second)
	walker := []input.Track{{ID: "walker", Footprint: []r3.Vector{{X: 5, Y: 1}}, Margin: 0.25, Velocity: r3.Vector{Y: -1}}}
	for _, c := range []struct {
		name       string
		tracks     []input.Track
		takes      time.Duration
		heardAgain bool
		code       errcode.Code
	}{
		{"in time", walker, 1900 * time.Millisecond, false, errcode.OK},
		{"the tracker is silent", walker, 2100 * time.Millisecond, false, errcode.Timeout},
		{"the tracks have been replaced", walker, 2100 * time.Millisecond, true, errcode.Timeout},
		{"there was nobody, and the tracker is silent", nil, 2100 * time.Millisecond, false, errcode.Timeout},
		{"there is still nobody", nil, 2100 * time.Millisecond, true, errcode.OK},
	} {
		n := startNode(t)
		n.set(t, func(v *config.Values) { v.UseSimTime, v.MaxAge, v.TimeLimit = true, 2, 60 })
		n.Clock.SetSimulated(now)
		n.Tracks(world.Decoded(tf.Header{Stamp: now}, c.tracks))
		meanwhile := sync.OnceFunc(func() {
			if n.Clock.SetSimulated(now + clock.Time(c.takes)); c.heardAgain {
				n.Tracks(world.Decoded(tf.Header{Stamp: n.Clock.Now()}, c.tracks))
				n.Sync()
			}
		})
		if a := n.Plan(duringSearch{t.Context(), n, meanwhile}, across()); a.Code != c.code || len(a.Paths) > 0 != (c.code == errcode.OK) {
			t.Errorf("%s: the code is %d, with %d paths: %s", c.name, a.Code, len(a.Paths), a.Message)
		}
	}
}

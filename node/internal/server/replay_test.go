package server_test

import (
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/scene"
)

func box(x, y float64) []input.Obstacle {
	corners := []r3.Vector{{X: x - 0.5, Y: y - 0.5}, {X: x + 0.5, Y: y - 0.5}, {X: x + 0.5, Y: y + 0.5}, {X: x - 0.5, Y: y + 0.5}}
	return []input.Obstacle{{ID: "box", Footprint: corners, Covariance: [4]float64{0.04, 0, 0, 0.04}}}
}

// record makes the node save every answer from now on, and returns the folder.
func (n node) record(t *testing.T) string {
	folder := t.TempDir()
	n.set(t, func(p *config.Values) { p.ReplayDirectory, p.ReplaySlow = folder, 0 })
	return folder
}

// checkReplay opens the one scene in the folder, and wants the node's answer from it, to the last bit.
func checkReplay(t *testing.T, folder string, want *planning.Answer) planner.Choice {
	t.Helper()
	var files []string
	testkit.Eventually(t, "a scene", func() bool {
		files, _ = filepath.Glob(filepath.Join(folder, "*.yaml"))
		return len(files) == 1
	})
	s, err := scene.Open(t.Context(), files[0], scene.Options{})
	testkit.Check(t, err)
	got, err := s.Choose(t.Context(), s.Request)
	testkit.Check(t, err)
	if want.Code != errcode.OK || got.Selected != want.Selected || got.Complete != want.Complete || len(got.Paths) != len(want.Paths) {
		t.Fatalf("the replay selects %d of %d paths; the node gave %+v", got.Selected, len(got.Paths), want)
	}
	for i, p := range want.Paths {
		var waypoints [][]float64
		for _, w := range p.Waypoints {
			waypoints = append(waypoints, []float64{w.X, w.Y, w.Yaw}[:len(got.Paths[i].Waypoints[0])])
		}
		if q := got.Paths[i]; q.Risk != p.Risk || q.Length != p.Length || !slices.Equal(q.Times, p.Times) || !reflect.DeepEqual(q.Waypoints, waypoints) {
			t.Errorf("path %d is %+v in the replay, and %+v in the node", i, q, p)
		}
	}
	return got
}

func startRoomyNode(t *testing.T) node {
	n := startNode(t)
	n.set(t, func(p *config.Values) { p.Samples, p.TimeLimit = 2000, 0 })
	return n
}

func TestAMovedGoalReplays(t *testing.T) {
	n := startRoomyNode(t)
	n.Obstacles(world.Decoded(tf.Header{}, box(9, 5)))
	r := across()
	if a := n.Plan(t.Context(), r); a.Code != errcode.GoalOccupied {
		t.Fatalf("without a tolerance: %+v", a)
	}
	folder := n.record(t)
	r.Tolerance = 1.5
	checkReplay(t, folder, n.Plan(t.Context(), r))
}

func TestATripThroughPosesReplays(t *testing.T) {
	n := startRoomyNode(t)
	n.Obstacles(world.Decoded(tf.Header{}, box(5, 5)))
	folder := n.record(t)
	r := across()
	r.Goals = []tf.Pose{poseAt(9, 5), poseAt(1, 4), poseAt(8, 9)}
	got := checkReplay(t, folder, n.Plan(t.Context(), r))
	if !slices.ContainsFunc(got.Paths[got.Selected].Waypoints, func(q []float64) bool { return q[0] == 1 && q[1] == 4 }) {
		t.Error("the replay misses the second goal")
	}
}

// replanned moves the box, and returns the standing goal's answer to that.
func (n node) replanned(t *testing.T, stamp clock.Time, y float64) (a *planning.Answer) {
	n.Obstacles(world.Decoded(tf.Header{Stamp: stamp}, box(5, y)))
	testkit.Eventually(t, "a replan", func() bool {
		a, _ = n.out.sets.Watch()
		return a != nil && a.ObstaclesStamp == stamp && a.Code == errcode.OK
	})
	return a
}

func TestAKeptRouteReplays(t *testing.T) {
	n := startRoomyNode(t)
	n.InitialPose(poseAt(1, 5))
	n.Goal(poseAt(9, 5))
	n.replanned(t, 1, 5.3) // the route passes below the box
	before := n.replanned(t, 2, 4.9)

	// New parameters start a replan. It begins from the last answer, and is the one that is saved.
	folder := n.record(t)
	after := before
	testkit.Eventually(t, "a replan", func() bool {
		after, _ = n.out.sets.Watch()
		return after != before
	})
	got := checkReplay(t, folder, after)
	if got.Selected == got.Shortest(after.MaxRisk) {
		t.Error("the route was not kept, so this test shows nothing")
	}
}

func TestATimedPlanReplays(t *testing.T) {
	n := startRoomyNode(t)
	n.set(t, func(p *config.Values) { p.Speed, p.PredictionHorizon, p.Whims.Sigma, p.Bound = 0.8, 4, 0.1, "tight" })
	n.Obstacles(world.Decoded(tf.Header{}, box(7, 5.5)))
	walker := input.Track{ID: "walker", Footprint: []r3.Vector{{X: 2.5, Y: 2}}, Margin: 0.25, Velocity: r3.Vector{Y: 1}}
	n.Tracks(world.Decoded(tf.Header{Stamp: n.Clock.Now() - 1e9}, []input.Track{walker}))
	folder := n.record(t)
	r := across()
	r.ConstantSpeed = true
	if got := checkReplay(t, folder, n.Plan(t.Context(), r)); got.Paths[0].Times == nil {
		t.Error("the paths have no times")
	}
}

func TestAPlanOfADifferentialDiscReplays(t *testing.T) {
	n := startRoomyNode(t)
	n.set(t, func(p *config.Values) {
		p.Drive, p.ForwardOnly, p.Acceleration, p.TurnRate, p.TurnAcceleration = "differential", true, 2, 1.5, 3
		p.Fade, p.PredictionWalls, p.Hidden, p.Whims.Scale, p.LeaveShadows = 2, true, 0.1, 2, true
	})
	n.Obstacles(world.Decoded(tf.Header{}, box(7, 5.5)))
	walker := input.Track{ID: "walker", Footprint: []r3.Vector{{X: 3, Y: 1}}, Margin: 0.25, Velocity: r3.Vector{Y: 1}, VelocityCovariance: [4]float64{0.01, 0, 0, 0.01}}
	n.Tracks(world.Decoded(tf.Header{Stamp: n.Clock.Now()}, []input.Track{walker}))
	folder := n.record(t)
	if got := checkReplay(t, folder, n.Plan(t.Context(), across())); got.Paths[0].Yaws == nil {
		t.Error("the paths have no yaws")
	}
}

func TestAPolygonsTripReplays(t *testing.T) {
	n := startRoomyNode(t)
	n.set(t, func(p *config.Values) {
		p.RobotType, p.Footprint, p.MinTurningRadius, p.ForwardOnly = config.Polygon, "[[0.7, 0], [-0.3, 0.3], [-0.3, -0.3]]", 0.6, true
	})
	n.Obstacles(world.Decoded(tf.Header{}, box(5, 5)))
	folder := n.record(t)
	r := across()
	r.Goals = []tf.Pose{poseAt(8, 5), poseAt(3, 8)}
	checkReplay(t, folder, n.Plan(t.Context(), r))
}

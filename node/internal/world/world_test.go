package world

import (
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

func start(t *testing.T, values config.Values) *World {
	w, err := New(values, rosout.New(func(_ rosout.Level, text string) { t.Log(text) }))
	testkit.Check(t, err)
	var running sync.WaitGroup
	running.Go(func() { w.Run(t.Context()) })
	t.Cleanup(running.Wait)
	return w
}

func post(id string, x float64) []input.Obstacle {
	return []input.Obstacle{{ID: id, Shadows: []input.Shadow{{Polygon: []r3.Vector{{X: x}}, Margin: 1, Risk: 0.5}}}}
}

func built(t *testing.T, w *World) *Roadmap {
	w.Sync()
	testkit.Check(t, w.AwaitRoadmap(t.Context()))
	r := w.Latest().Roadmap
	testkit.Check(t, r.Err)
	return r
}

func TestASnapshotDoesNotChange(t *testing.T) {
	w := start(t, config.Defaults())
	w.Obstacles(Decoded(tf.Header{Stamp: 1}, post("a", 1)))
	before := w.Sync()
	w.Obstacles(Decoded(tf.Header{Stamp: 2}, post("b", 2)))
	w.Detections(camera(""), tf.Header{Stamp: 3}, []input.Detection{{ID: "b", Size: r3.Vector{X: 1, Y: 1}}})
	values := config.Defaults()
	values.Radius = 1
	testkit.Check(t, w.Configure(values))

	if len(before.Obstacles) != 1 || before.Obstacles[0].ID() != "a" || before.ObstaclesStamp() != 1 || before.Config.Radius != 0.22 {
		t.Errorf("the old snapshot is now %+v", before)
	}
	after := w.Latest()
	if len(after.Obstacles) != 2 || after.Obstacles[1].ID() != "detection/b" || after.ObstaclesStamp() != 3 || after.Config.Radius != 1 {
		t.Errorf("the new snapshot is %+v", after)
	}
}

func TestNothingWaitsForAConversion(t *testing.T) {
	w := start(t, config.Defaults())
	w.Obstacles(Decoded(tf.Header{Stamp: 1}, post("a", 1)))
	w.Sync()
	converting, release := make(chan struct{}), make(chan struct{})
	slow := newMessage(w, tf.Header{Stamp: 2}, func(*config.Values, input.Lookup) ([]*shadows.Field, error) {
		close(converting)
		<-release
		return nil, nil
	})
	w.post(func(s *state) { s.obstacles.receive(slow) })
	<-converting

	// Each of these would hang if the conversion held a lock.
	w.Clock.SetSimulated(5)
	testkit.Check(t, w.Frames.Add("map", "base_link", 1, tf.Identity, false))
	w.Goal(tf.Pose{})
	during := w.Latest()
	_, err := w.LocateStart(during, nil)
	testkit.Check(t, err)
	close(release)
	if after := w.Sync(); during.ObstaclesStamp() != 1 || after.ObstaclesStamp() != 2 || after.Goal == nil {
		t.Errorf("the snapshots are %+v, and then %+v", during, after)
	}
}

func TestRoadmapFilesAreReadOnce(t *testing.T) {
	values := config.Defaults()
	values.VerticesFile = testkit.Write(t, "vertices", "0 0.5 0.5\n1 2.5 0.5\n2 0.5 1.5\n")
	values.EdgesFile = testkit.Write(t, "edges", "0 1 2\n1 0\n2 0\n")
	w, err := New(values, rosout.New(func(rosout.Level, string) {}))
	testkit.Check(t, err)
	testkit.Check(t, os.Remove(values.VerticesFile))
	go w.Run(t.Context())

	edges := func() int { return built(t, w).PRM.Graph().Edges() }
	first := edges()
	values.Radius = 0.1
	testkit.Check(t, w.Configure(values))
	w.Grid(StaticMap, input.Map{Grid: roadmap.Map{Width: 3, Height: 2, Resolution: 1, Cells: []int8{0, 100, 0, 0, 0, 0}}})
	walled := edges()
	w.Grid(StaticMap, input.Map{Grid: roadmap.Map{Width: 3, Height: 2, Resolution: 1, Cells: make([]int8, 6)}})
	if reopened := edges(); first != 2 || walled != 1 || reopened != 2 {
		t.Errorf("%d edges at first, %d with a wall, and %d without it; want 2, 1 and 2", first, walled, reopened)
	}
	values.EdgesFile += "2"
	testkit.WantError(t, w.Configure(values), "vertices")
}

func TestOnlyARealChangeRebuildsTheRoadmap(t *testing.T) {
	values := config.Defaults()
	values.Samples = 20
	w := start(t, values)
	room := func() input.Map {
		return input.Map{Grid: roadmap.Map{Width: 3, Height: 2, Resolution: 1, Cells: make([]int8, 6)}}
	}
	w.Grid(StaticMap, room())
	first := built(t, w)
	w.Grid(StaticMap, room())
	values.MaxRisk = 0.5
	testkit.Check(t, w.Configure(values))
	if built(t, w) != first {
		t.Error("the same map, or selection.max_risk, has rebuilt the roadmap")
	}
	values.Seed++
	testkit.Check(t, w.Configure(values))
	if built(t, w) == first {
		t.Error("a new seed has not rebuilt the roadmap")
	}
}

func TestANewGlobalFrameMovesWhatIsKnown(t *testing.T) {
	values := config.Defaults()
	w := start(t, values)
	testkit.Check(t, w.Frames.Add("map", "site", 0, tf.Transform{Translation: r3.Vector{X: 10}, Rotation: tf.Identity.Rotation}, true))
	w.Obstacles(Decoded(tf.Header{Frame: "map"}, post("a", 1)))
	values.GlobalFrame = "site"
	testkit.Check(t, w.Configure(values))
	if x := w.Latest().Obstacles[0].Bounds().Center().X; x != -9 {
		t.Errorf("the obstacle is at x = %v, want -9", x)
	}
	values.GlobalFrame = "nowhere"
	testkit.Check(t, w.Configure(values))
	if err := w.Latest().CheckObstacles(); errcode.Of(err) != errcode.Timeout {
		t.Errorf("obstacles that cannot be placed give %v", err)
	}
}

// camera is a publisher that has gone if its name says so.
type camera string

func (c camera) Gone() bool { return strings.HasPrefix(string(c), "gone") }

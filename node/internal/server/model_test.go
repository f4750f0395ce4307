package server_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

func TestAModelReplaysWithItsWalls(t *testing.T) {
	n := startRoomyNode(t)
	n.set(t, func(v *config.Values) { v.Bound, v.TailDOF, v.Sigma, v.TrackingError = "tight", 4, 0.05, 0.1 })
	n.Grid(world.StaticMap, emptyRoom(0))
	n.GridUpdate(world.StaticMap, wall(0, 100))
	n.Obstacles(world.Decoded(tf.Header{}, box(5, 5)))
	folder := n.record(t)
	a := n.Plan(t.Context(), across())
	checkReplay(t, folder, a)
	if selected := a.Paths[a.Selected]; !slices.Equal(selected.IDs, []string{"box", "walls"}) || selected.Risk != selected.Risks[0]+selected.Risks[1] {
		t.Errorf("the selected path is %+v", selected)
	}
}

func TestWithoutAMapTheRobotsErrorDoesNotExcuseSilence(t *testing.T) {
	n := startNode(t)
	n.set(t, func(v *config.Values) { v.Sigma = 0.1 })
	if a := n.Plan(t.Context(), across()); a.Code != errcode.Timeout {
		t.Errorf("got %+v", a)
	}
}

func TestAPathIsCheckedByItsTightRisk(t *testing.T) {
	n := startRoomyNode(t)
	n.set(t, func(v *config.Values) { v.Bound, v.TailDOF = "tight", 4 })
	n.Obstacles(world.Decoded(tf.Header{}, box(5, 5)))
	a := n.Plan(t.Context(), across())
	var selected []r2.Point
	for _, pose := range a.Poses(a.Selected).Waypoints {
		selected = append(selected, pose.Point)
	}
	// Each side takes 0.03, so only their sum is over the limit.
	oneSide := []r2.Point{{X: 1, Y: 6.09}, {X: 9, Y: 6.09}}
	bothSides := append(slices.Clone(oneSide), r2.Point{X: 9, Y: 3.91}, r2.Point{X: 1, Y: 3.91})
	for _, c := range []struct {
		poses []r2.Point
		valid bool
	}{{selected, true}, {oneSide, true}, {bothSides, false}} {
		blamed, err := planning.CheckPath(n.Sync(), unturned(c.poses), nil, 0)
		if c.valid != (err == nil) || err != nil && (len(blamed) == 0 || !strings.Contains(err.Error(), `"box"`)) {
			t.Errorf("the path through %.2f: poses %v, error %v", c.poses[:2], blamed, err)
		}
	}
}

func unturned(points []r2.Point) (poses []tf.Pose2D) {
	for _, p := range points {
		poses = append(poses, tf.Pose2D{Point: p})
	}
	return poses
}

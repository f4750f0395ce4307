package controller

import (
	"math"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/rigid"
)

func TestFeedbackTellsTheWayOutFromTheWayBack(t *testing.T) {
	outAndBack := rigid.Unturned(r2.Point{}, r2.Point{X: 2}, r2.Point{X: 4}, r2.Point{X: 4}, r2.Point{})
	robot := rigid.Pose{Point: r2.Point{X: 3, Y: 0.2}, Yaw: 0.1}
	for _, want := range []Feedback{
		{Pose: robot, AlongPath: 5, Index: 1, PositionError: 0.2, HeadingError: -0.1},
		{Pose: robot, AlongPath: 3, Index: 3, PositionError: -0.2, HeadingError: math.Pi - 0.1},
	} {
		got := Feedback{Pose: robot, AlongPath: want.AlongPath}
		got.compareWith(outAndBack)
		miss := math.Abs(got.PositionError-want.PositionError) + math.Abs(got.HeadingError-want.HeadingError) + math.Abs(got.ToGoal-math.Hypot(3, 0.2))
		if got.Index != want.Index || miss > 1e-9 {
			t.Errorf("got %+v; want %+v", got, want)
		}
	}
}

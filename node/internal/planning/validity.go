package planning

import (
	"cmp"
	"errors"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/planner"
)

// ErrWallOnPath is one of the errors of [CheckPath].
var ErrWallOnPath = errors.New("a wall is on it")

// CheckPath returns why a path may no longer be driven to its end, or nil, and the poses that are to blame.
// It begins at the pose that is nearest to the robot, if the robot's place is known. Its stamps are ignored, as
// Nav2's controllers ignore them. A positive lookahead ends it after so many metres.
//
// It has no horizon. A path that is within the limit only up to the horizon is one to plan again.
func CheckPath(s *world.Snapshot, poses []tf.Pose2D, at *r2.Point, lookahead float64) (invalid []int, err error) {
	if err := s.CheckReady(); err != nil {
		return nil, err
	}
	if !s.HasNewestModel() {
		return nil, errors.New("its risk is not known until the roadmap has been built")
	}
	if len(poses) == 0 {
		return nil, errors.New("it is empty")
	}
	robot, err := s.NewestRobot()
	if err != nil {
		return nil, err
	}
	first := 0
	if at != nil {
		byDistance := func(a, b tf.Pose2D) int { return cmp.Compare(plane.Norm(a.Sub(*at)), plane.Norm(b.Sub(*at))) }
		first = slices.Index(poses, slices.MinFunc(poses, byDistance))
	}
	poses = poses[first:]
	if lookahead > 0 {
		poses = upTo(lookahead, poses)
	}
	ahead := robot.Path(poses...)
	if !robot.Drives(ahead) {
		for i, pose := range poses {
			if robot.Check(robot.Config(pose)) != nil {
				invalid = append(invalid, first+i)
			}
		}
		return invalid, ErrWallOnPath
	}
	account, err := robot.Account(s.Obstacles, Rules(s.Config))
	if err != nil {
		return nil, err
	}
	err = account.Check(planner.Path{Waypoints: rigid.Configs(ahead, robot.Dim())})
	if over, ok := errors.AsType[*planner.OverLimitError](err); ok {
		for _, i := range over.Waypoints {
			invalid = append(invalid, first+i)
		}
	}
	return invalid, err
}

// upTo returns some poses as far as the first that is so many metres along them.
func upTo(metres float64, poses []tf.Pose2D) []tf.Pose2D {
	along := 0.0
	for i := 1; i < len(poses); i++ {
		if along += plane.Norm(poses[i].Sub(poses[i-1].Point)); along >= metres {
			return poses[:i+1]
		}
	}
	return poses
}

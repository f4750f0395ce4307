package planning

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/shadows"
)

// CheckPath returns why a path may no longer be driven to its end, or nil, and the poses that are to blame.
// It begins at the pose that is nearest to the robot, if the robot's place is known. Its stamps are ignored, as
// Nav2's controllers ignore them.
//
// It has no horizon. A path that is within the limit only up to the horizon is one to plan again.
func CheckPath(s *world.Snapshot, poses []tf.Pose2D, at *r2.Point) (invalid []int, err error) {
	if err := s.CheckReady(); err != nil {
		return nil, err
	}
	if s.Roadmap.Spec.Model != s.Config.Model() {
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
	g, ahead := gauge{s, robot}, robot.Path(poses[first:]...)
	where := func(bad func(i int) bool) (indices []int) {
		for i := range ahead {
			if bad(i) {
				indices = append(indices, first+i)
			}
		}
		return indices
	}

	if !robot.Drives(ahead) {
		return where(func(i int) bool { return robot.Check(robot.Config(poses[first+i])) != nil }), errors.New("a wall is on it")
	}
	charged := make(risks, len(s.Obstacles))
	for i, o := range s.Obstacles {
		charged[i] = g.riskOf(o, rigid.Corners(g.chargedPart(o, ahead))...)
	}
	if !charged.exceed(s, s.Config.MaxRisk) {
		return nil, nil
	}
	worst, risk := s.Obstacles[charged.worst()], slices.Max(charged)
	deepest := g.levelOn(worst, g.chargedPart(worst, ahead)...)
	levels := g.levelsAlong(worst, ahead)
	invalid = where(func(i int) bool {
		level := levels[i]
		return level > 0 && (level >= deepest || worst.Risks()[level-1] >= s.Config.MaxRisk)
	})
	return invalid, fmt.Errorf("it is over the risk limit, with risk %.3g from obstacle %q", risk, worst.ID())
}

// chargedPart returns the poses that are charged for an obstacle. Under selection.leave_shadows, they begin where
// the path has come out as far as it does before it goes any deeper. A moving obstacle is charged for all of them.
func (g gauge) chargedPart(o *shadows.Field, poses []rigid.Pose) []rigid.Pose {
	for g.Config.LeaveShadows && !o.Moves() && len(poses) > 1 {
		if level := g.levelOn(o, poses[0]); level == 0 || g.levelOn(o, poses[:2]...) > level {
			break
		}
		poses = poses[1:]
	}
	return poses
}

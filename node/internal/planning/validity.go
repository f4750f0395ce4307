package planning

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/shadows"
)

// CheckPath returns why a path may no longer be driven to its end, or nil, and the poses that are to blame.
// It begins at the pose that is nearest to the robot, if the robot's place is known. Its stamps are ignored, as
// Nav2's controllers ignore them.
//
// It has no horizon. A path that is within the limit only up to the horizon is one to plan again.
func CheckPath(s *world.Snapshot, poses []r2.Point, robot *r2.Point) (invalid []int, err error) {
	if err := s.CheckReady(); err != nil {
		return nil, err
	}
	if s.Roadmap.Spec.Model != s.Config.Model() {
		return nil, errors.New("its risk is not known until the roadmap has been built")
	}
	if len(poses) == 0 {
		return nil, errors.New("it is empty")
	}
	first := 0
	if robot != nil {
		byDistance := func(a, b r2.Point) int { return cmp.Compare(plane.Norm(a.Sub(*robot)), plane.Norm(b.Sub(*robot))) }
		first = slices.Index(poses, slices.MinFunc(poses, byDistance))
	}
	ahead := poses[first:]
	where := func(bad func(i int) bool) (indices []int) {
		for i := range ahead {
			if bad(i) {
				indices = append(indices, first+i)
			}
		}
		return indices
	}

	if s.HasWallOn(corners(ahead)) {
		return where(func(i int) bool { return !s.Fits(ahead[i]) }), errors.New("a wall is on it")
	}
	charged := make(risks, len(s.Obstacles))
	for i, o := range s.Obstacles {
		charged[i] = riskOf(s, o, corners(chargedPart(s, o, ahead))...)
	}
	if !charged.exceed(s, s.Config.MaxRisk) {
		return nil, nil
	}
	worst, risk := s.Obstacles[charged.worst()], slices.Max(charged)
	deepest := levelOn(s, worst, chargedPart(s, worst, ahead)...)
	levels := levelsAlong(s, worst, ahead)
	invalid = where(func(i int) bool {
		level := levels[i]
		return level > 0 && (level >= deepest || worst.Risks()[level-1] >= s.Config.MaxRisk)
	})
	return invalid, fmt.Errorf("it is over the risk limit, with risk %.3g from obstacle %q", risk, worst.ID())
}

// corners drops the poses that lie straight between their neighbours.
func corners(poses []r2.Point) []r2.Point {
	const straight = 1e-7 // metres
	kept := []r2.Point{poses[0]}
	for i := 1; i < len(poses); i++ {
		if i+1 == len(poses) || plane.ToSegment2(poses[i], kept[len(kept)-1], poses[i+1]) > straight*straight {
			kept = append(kept, poses[i])
		}
	}
	return kept
}

// chargedPart returns the poses that are charged for an obstacle. Under selection.leave_shadows, they begin where
// the path has come out as far as it does before it goes any deeper. A moving obstacle is charged for all of them.
func chargedPart(s *world.Snapshot, o *shadows.Field, poses []r2.Point) []r2.Point {
	for s.Config.LeaveShadows && !o.Moves() && len(poses) > 1 {
		if level := levelOn(s, o, poses[0]); level == 0 || levelOn(s, o, poses[:2]...) > level {
			break
		}
		poses = poses[1:]
	}
	return poses
}

package server

import (
	"errors"
	"strings"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/planner"
)

// CheckOptions is what a call of is_path_valid may ask for beside its path.
type CheckOptions struct {
	// Lookahead is how many metres are checked, if it is positive.
	Lookahead float64
	// Footprint is one to check in place of the robot's. The roadmap is for the robot's alone, so that is refused.
	Footprint string
	// FirstOnly asks for one pose that is to blame, and UnknownIsWall that unknown cells count as walls.
	FirstOnly, UnknownIsWall bool
}

// Verdict says whether the rest of a path may still be driven, and if not, which poses are to blame. One that could not be checked may not.
type Verdict struct {
	Checked, Valid bool
	Invalid        []int
}

// IsPathValid serves is_path_valid.
func (s *Server) IsPathValid(poses []tf.Pose, o CheckOptions) Verdict {
	invalid, err := s.checkPath(poses, o)
	if err != nil && len(poses) > 0 { // a tree asks before it has a path
		s.log.Throttledf(rosout.Info, "the path is no longer valid: %v", err)
	}
	if last := s.lastAction.Load(); last != nil && err == nil {
		confirmed := *last
		confirmed.confirmed = time.Now()
		s.lastAction.CompareAndSwap(last, &confirmed)
	}
	if o.FirstOnly {
		invalid = invalid[:min(len(invalid), 1)]
	}
	_, isRisky := errors.AsType[*planner.OverLimitError](err)
	return Verdict{Checked: err == nil || isRisky || errors.Is(err, planning.ErrWallOnPath), Valid: err == nil, Invalid: invalid}
}

func (s *Server) checkPath(poses []tf.Pose, o CheckOptions) (invalid []int, err error) {
	now := s.world.Sync()
	switch {
	case strings.Trim(o.Footprint, "[] ") != "":
		return nil, errors.New("it cannot be checked for another footprint than the robot's; leave footprint empty")
	case o.UnknownIsWall && now.Config.UnknownIsFree:
		return nil, errors.New("consider_unknown_as_obstacle cannot be met while roadmap.unknown_is_free is set")
	case now.Config.ControllerDrives:
		now = now.AmongStanding()
	}
	path := make([]tf.Pose2D, len(poses))
	for i, pose := range poses {
		if path[i], err = s.world.LocateGoal(now, pose); err != nil {
			return []int{i}, err
		}
	}
	var robot *r2.Point
	if located, err := s.world.LocateStart(now, nil); err == nil {
		robot = &located.Point
	}
	return planning.CheckPath(now, path, robot, o.Lookahead)
}

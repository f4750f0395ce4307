package controller

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/lifecycle"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// progress is how a trip is going.
type progress struct {
	found
	// answer has the plan as its one path. It is nil if there is none.
	answer  *planning.Answer
	robot   *tf.Pose2D
	left    float64
	trouble *fault
	// excess is the caveat of the last plan that was over the limit, at a time.
	excess   string
	exceeded time.Time
	warning  rosout.Pace
}

// note takes a search's result.
func (p *progress) note(f found, now *world.Snapshot) {
	if p.found, p.answer = f, nil; f.Err != nil {
		return
	}
	poses := f.Trajectory.Poses
	p.answer = &planning.Answer{
		Header:    now.Header(),
		Paths:     []planning.Path{planning.PathOf(f.Path, f.Obstacles, poses[len(poses)-1].Yaw)},
		Departure: clock.Time(clock.Seconds(f.Departure)),
		Settings:  planning.Settings{MaxRisk: now.Config.MaxRisk},
	}
	if caveat := p.caveat(); caveat != "" {
		p.excess, p.exceeded = caveat, time.Now()
	}
}

// caveat says so if the plan is over the limit.
func (p *progress) caveat() string {
	if p.answer == nil || p.Risk <= p.answer.MaxRisk {
		return ""
	}
	worst := p.Obstacles[slices.Index(p.Risks, slices.Max(p.Risks))]
	return fmt.Sprintf("the trajectory's risk of %.3g is over selection.max_risk, most of all from obstacle %.80q", p.Risk, worst.ID())
}

const (
	drawPeriod     = 100 * time.Millisecond
	drawsPerReport = 10
)

// display draws and reports until ctx ends.
func (n *Node) display(ctx context.Context) {
	draws, isBlank := 0, false
	n.world.Every(ctx, drawPeriod, "drawing", func(now *world.Snapshot) {
		p := n.shown.Load()
		if draws++; draws%drawsPerReport == 1 {
			n.out.Diagnostics(now.Taken.Time, n.status(now, p))
		}
		if !n.out.HasViewer() {
			return
		}
		scene := sceneOf(now, p)
		wasBlank := isBlank
		if isBlank = p == nil && len(scene.Obstacles) == 0; !wasBlank || !isBlank {
			n.out.Markers(now.Header(), scene.Markers())
		}
	})
}

// sceneOf returns the picture. The planner draws the rest. p may be nil.
func sceneOf(now *world.Snapshot, p *progress) markers.Drive {
	scene := markers.Drive{Scene: markers.SceneOf(now)}
	scene.Obstacles = control.Passing(now.Obstacles)
	if p != nil {
		scene.Answer, scene.Robot, scene.WaitsFor, scene.Blocked = p.answer, p.robot, p.WaitsFor, p.Blocked
	}
	if p != nil && p.trouble != nil {
		scene.Trouble = p.trouble.Error()
	}
	return scene
}

// status returns the diagnostics. p may be nil.
func (n *Node) status(now *world.Snapshot, p *progress) health.Status {
	s := health.Status{Part: "control", Message: "ready"}
	_, unfit := n.sense(now)
	switch {
	case !now.Active:
		s.Raise(rosout.Warning, lifecycle.NotActive)
	case p == nil && unfit != nil:
		s.Raise(rosout.Warning, "it could not drive now, since "+unfit.Error())
	case p == nil:
	case p.trouble != nil:
		s.Raise(rosout.Error, "braking, since "+p.trouble.Error())
	case time.Since(p.exceeded) <= drawsPerReport*drawPeriod:
		s.Raise(rosout.Warning, p.excess)
	case p.Blocked != "":
		s.Raise(rosout.Warning, "the way is blocked by "+p.Blocked)
	default:
		s.Message = "driving"
	}
	if p != nil && p.answer != nil {
		s.Add("risk", p.Risk)
		s.Add("waiting for", p.WaitsFor)
		s.Add("distance to goal", p.left)
		s.Add("search time", p.took.Round(time.Microsecond))
	}
	s.Add("speed limit", n.speedLimit.Load().For(now.Config.Speed))
	s.Add("obstacles", now.CountObstacles())
	return s
}

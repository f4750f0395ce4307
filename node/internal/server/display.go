package server

import (
	"cmp"
	"context"
	"time"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/node/internal/diagnostics"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/roadmap"
)

const (
	drawPeriod   = 100 * time.Millisecond // keeps the markers to what a person can follow
	reportPeriod = time.Second
	// actionLife is how long an action's answer counts as in force. Nav2's slowest tree replans every 3 s.
	actionLife = 3500 * time.Millisecond
)

// inForce returns the answer that the robot is following, or nil.
func (s *Server) inForce(now *world.Snapshot) *planning.Answer {
	if last := s.lastAction.Load(); now.Goal == nil && last != nil && time.Since(last.confirmed) < actionLife {
		return last.Answer
	}
	answer, _ := s.standing.Watch()
	return answer
}

// draw publishes the markers whenever what they show has changed and someone looks, until ctx ends.
func (s *Server) draw(ctx context.Context) {
	var shown markers.Scene
	var shownRoadmap *roadmap.Roadmap
	s.world.Every(ctx, drawPeriod, "drawing", func(now *world.Snapshot) {
		if s.out.HasViewer() {
			now = s.world.Sync()
			if scene := s.sceneOf(now); !scene.LooksLike(shown) {
				s.out.Markers(now.Header(), scene.Markers())
				shown = scene
			}
		}

		var wanted *roadmap.Roadmap
		if now.Config.ShowRoadmap {
			wanted = now.Roadmap.PRM
		}
		if wanted != shownRoadmap {
			s.out.RoadmapMarkers(now.Header(), markers.Roadmap(wanted))
			shownRoadmap = wanted
		}
	})
}

func (s *Server) sceneOf(now *world.Snapshot) markers.Scene {
	scene := markers.SceneOf(now)
	if scene.Answer = s.inForce(now); now.Config.ControllerDrives && now.Goal == nil { // the controller draws those who pass
		scene.Obstacles = control.Standing(now.Obstacles)
	}
	if robot, err := s.world.LocateStart(now, nil); err == nil {
		scene.Robot = &robot
	}
	if err := cmp.Or(now.CheckReady(), now.Roadmap.Err); err != nil {
		scene.Trouble = err.Error()
	}
	return scene
}

// report publishes the diagnostics until ctx ends.
func (s *Server) report(ctx context.Context) {
	warned := false // of the clock
	s.world.Every(ctx, reportPeriod, "reporting", func(*world.Snapshot) {
		now := s.world.Sync()
		load := diagnostics.Load{Answered: int(s.answered.Load()), UnderWay: int(s.underWay.Load())}
		load.OverLimit, load.Excess = s.excess.take()
		s.out.Diagnostics(now.Header(), diagnostics.Of(now, s.inForce(now), load))

		err := now.Taken.Mismatch(0)
		if err != nil && !warned && !now.Config.UseSimTime { // a simulator that has not started yet is no fault
			s.log.Printf(rosout.Warning, "%v", err)
		}
		warned = err != nil
	})
}

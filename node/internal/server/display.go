package server

import (
	"cmp"
	"context"
	"time"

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

// every calls work at once and then once a period, until ctx ends.
func (s *Server) every(ctx context.Context, period time.Duration, what string, work func(*world.Snapshot)) {
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for ctx.Err() == nil {
		s.log.Guard(what, func() { work(s.world.Latest()) })
		select {
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}

// draw publishes the markers whenever what they show has changed, until ctx ends.
func (s *Server) draw(ctx context.Context) {
	var shown markers.Scene
	var shownRoadmap *roadmap.Roadmap
	s.every(ctx, drawPeriod, "drawing", func(now *world.Snapshot) {
		scene := markers.Scene{Obstacles: now.Obstacles, Answer: s.inForce(now), Radius: now.Config.Radius, Walls: now.Roadmap.Walls}
		if robot := now.Roadmap.Robot; robot != nil && robot.Polygon != nil {
			scene.Footprint = robot.Polygon.Footprint()
		}
		scene.Horizon = now.Config.PredictionHorizon
		if robot, err := s.world.LocateStart(now, nil); err == nil {
			scene.Robot = &robot
		}
		if err := cmp.Or(now.CheckReady(), now.Roadmap.Err); err != nil {
			scene.Trouble = err.Error()
		}
		if !scene.LooksLike(shown) {
			s.out.Markers(now.Header(), scene.Markers())
			shown = scene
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

// report publishes the diagnostics until ctx ends.
func (s *Server) report(ctx context.Context) {
	warned := false // of the clock
	s.every(ctx, reportPeriod, "reporting", func(now *world.Snapshot) {
		load := diagnostics.Load{Answered: int(s.answered.Load()), UnderWay: int(s.underWay.Load())}
		s.out.Diagnostics(now.Header(), diagnostics.Of(now, s.inForce(now), load))

		err := now.Taken.Mismatch(0)
		if err != nil && !warned && !now.Config.UseSimTime { // a simulator that has not started yet is no fault
			s.log.Printf(rosout.Warning, "%v", err)
		}
		warned = err != nil
	})
}

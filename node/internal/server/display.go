package server

import (
	"context"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/diagnostics"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/roadmap"
)

const (
	drawPause    = 50 * time.Millisecond // keeps the markers to what a person can follow
	reportPeriod = time.Second
)

// draw publishes the markers after each replan, until ctx ends.
func (s *Server) draw(ctx context.Context) {
	var shown *roadmap.Roadmap
	for ctx.Err() == nil {
		answer, replanned := s.standing.Watch()
		s.log.Guard("drawing", func() { shown = s.drawOnce(answer, shown) })
		select {
		case <-time.After(drawPause):
		case <-ctx.Done():
		}
		select {
		case <-replanned:
		case <-ctx.Done():
		}
	}
}

// drawOnce draws the obstacles and an answer, which may be nil. It draws the roadmap only if that is not
// the one shown, and returns the one shown afterwards.
func (s *Server) drawOnce(answer *planning.Answer, shown *roadmap.Roadmap) *roadmap.Roadmap {
	now := s.world.Latest()
	if answer != nil || now.HeardObstacles() {
		s.out.Markers(now.Header(), markers.Scene(now.Obstacles, answer))
	}
	var wanted *roadmap.Roadmap
	if now.Config.ShowRoadmap {
		wanted = now.Roadmap.PRM
	}
	if wanted != shown {
		s.out.RoadmapMarkers(now.Header(), markers.Roadmap(wanted))
	}
	return wanted
}

// report publishes the diagnostics until ctx ends.
func (s *Server) report(ctx context.Context) {
	ticker := time.NewTicker(reportPeriod)
	defer ticker.Stop()
	for ctx.Err() == nil {
		s.log.Guard("reporting", func() {
			now := s.world.Latest()
			answer, _ := s.standing.Watch()
			load := diagnostics.Load{Answered: int(s.answered.Load()), UnderWay: int(s.underWay.Load())}
			s.out.Diagnostics(now.Header(), diagnostics.Of(now, answer, load))
		})
		select {
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}

package server

import (
	"context"
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// SpeedLimit is nav2_msgs/SpeedLimit. A limit of 0 is none.
type SpeedLimit struct {
	Limit      float64
	Percentage bool
}

// standstill is the limit that holds the robot.
var standstill = SpeedLimit{Limit: 0.001}

// hold keeps the robot standing while an action's path begins with a wait, since Nav2's controllers ignore stamps.
type hold struct {
	mu      sync.Mutex
	holding bool
	until   clock.Time
	others  SpeedLimit // the last that another node has set, such as a speed filter
}

// holdCheck is how often the end of a hold is looked for. The clock may be simulated, so no timer can tell it.
const holdCheck = 20 * time.Millisecond

// HeardSpeedLimit takes a message on speed_limit. That limit is put back after a hold.
func (s *Server) HeardSpeedLimit(limit SpeedLimit) {
	s.hold.mu.Lock()
	defer s.hold.mu.Unlock()
	if limit == standstill {
		return
	}
	s.hold.others = limit
	if s.hold.holding {
		s.out.SpeedLimit(standstill)
	}
}

// holdFor holds the robot for as long as an action's selected path waits, or lets it go.
func (s *Server) holdFor(a *planning.Answer) {
	if a.Selected < 0 { // a robot that is being held has no better path to follow
		return
	}
	s.hold.mu.Lock()
	defer s.hold.mu.Unlock()
	s.hold.until = a.Departure + clock.Time(clock.Seconds(a.Paths[a.Selected].Wait()))
	s.setHolding(s.hold.until > s.world.Clock.Now())
}

// release ends each hold at its time, and the last when ctx ends.
func (s *Server) release(ctx context.Context) {
	endIf := func(over func() bool) {
		s.hold.mu.Lock()
		defer s.hold.mu.Unlock()
		s.setHolding(s.hold.holding && !over())
	}
	s.every(ctx, holdCheck, "holding the robot", func(now *world.Snapshot) {
		longest := clock.Time(clock.Seconds(now.Config.PredictionHorizon + 4*now.Config.Fade)) // unless the clock has jumped back
		endIf(func() bool { return s.hold.until <= now.Taken.Time || s.hold.until > now.Taken.Time+2*longest })
	})
	endIf(func() bool { return true })
}

// setHolding tells the controller of a change. s.hold.mu is held.
func (s *Server) setHolding(holding bool) {
	switch {
	case holding == s.hold.holding:
	case holding:
		s.out.SpeedLimit(standstill)
	default:
		s.out.SpeedLimit(s.hold.others)
	}
	s.hold.holding = holding
}

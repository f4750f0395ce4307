package server

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// standstill is the limit that holds the robot.
var standstill = input.SpeedLimit{Limit: 0.001}

// hold keeps the robot standing while an action's path begins with a wait, since Nav2's controllers ignore stamps.
type hold struct {
	mu sync.Mutex
	holdState
	until                  clock.Time
	knowsOthers, hasWarned bool
	file                   string // which has the state for a node that follows a crash, or is empty
	// owed is how many more times to end the hold of such a node.
	owed int
	// begun wakes release, which sleeps while there is nothing to end.
	begun chan struct{}
}

const (
	// holdCheck is how often the end of a hold is looked for. The clock may be simulated, so no timer can tell it.
	holdCheck = 20 * time.Millisecond
	// Nav2 hears nothing until it has discovered a new node. So the end of an inherited hold is sent twice a second for 10 s.
	checksPerRepeat, repeats = 25, 20
)

// KeepHoldsIn names the file in which the state of a hold outlasts a crash, and takes over what is there. It is to be called before Run.
func (s *Server) KeepHoldsIn(file string) {
	left, err := readHoldState(file)
	if err != nil {
		s.log.Printf(rosout.Warning, "%v", err)
	}
	s.hold.file, s.hold.Others = file, left.Others
	s.hold.knowsOthers = left != holdState{}
	if left.Holding {
		s.log.Printf(rosout.Warning, "the last planner ended while it held the robot; putting back the speed limit")
		s.hold.owed = repeats
	}
}

// HeardSpeedLimit takes a message on speed_limit. That limit is put back after a hold.
func (s *Server) HeardSpeedLimit(limit input.SpeedLimit) {
	s.hold.mu.Lock()
	defer s.hold.mu.Unlock()
	if limit == standstill {
		return
	}
	s.hold.Others, s.hold.knowsOthers = limit, true
	s.saveHold()
	if s.hold.Holding {
		s.out.SpeedLimit(standstill)
	}
}

// mayHold reports whether the limit to put back is known. A speed filter sends its own only when that changes, which may have been before
// this node started. Nav2's route server is always there, and sends none unless it is in use.
func (s *Server) mayHold() bool {
	s.hold.mu.Lock()
	defer s.hold.mu.Unlock()
	if s.hold.knowsOthers {
		return true
	}
	unheard := slices.DeleteFunc(s.out.SpeedLimiters(), func(node string) bool { return node == "route_server" })
	if len(unheard) > 0 && !s.hold.hasWarned {
		s.hold.hasWarned = true
		s.log.Printf(rosout.Warning, "no path will wait until %q has sent its speed_limit, which a hold would otherwise lift", unheard[0])
	}
	return len(unheard) == 0
}

// holdFor holds the robot for as long as an action's selected path waits, or lets it go. A robot that has to turn first is not held, since
// MPPI and DWB cannot turn under a limit.
func (s *Server) holdFor(a *planning.Answer) {
	if a.Selected < 0 { // a robot that is being held has no better path to follow
		return
	}
	s.hold.mu.Lock()
	defer s.hold.mu.Unlock()
	p := &a.Paths[a.Selected]
	s.hold.until = a.Departure + clock.Time(clock.Seconds(p.Wait()))
	mustTurn := math.Abs(rigid.Wrap(p.Waypoints[0].Yaw-a.Trip[0].Yaw)) > math.Pi/4
	s.setHolding(s.hold.until > s.world.Clock.Now() && !mustTurn)
}

// release ends each hold at its time, and the last when ctx ends.
func (s *Server) release(ctx context.Context) {
	checks := 0
	s.world.Every(ctx, holdCheck, "holding the robot", func(*world.Snapshot) {
		s.awaitHold(ctx)
		now := s.world.Latest()
		s.hold.mu.Lock()
		defer s.hold.mu.Unlock()
		longest := clock.Time(clock.Seconds(now.Config.PredictionHorizon + 4*now.Config.Fade)) // unless the clock has jumped back
		s.setHolding(s.hold.Holding && now.Taken.Time < s.hold.until && s.hold.until <= now.Taken.Time+2*longest)
		if checks++; s.hold.owed > 0 && checks%checksPerRepeat == 0 {
			s.hold.owed--
			s.out.SpeedLimit(s.hold.Others)
			s.saveHold()
		}
	})
	s.hold.mu.Lock()
	defer s.hold.mu.Unlock()
	s.setHolding(false)
	if s.hold.owed < repeats-4 { // by then Nav2 has very likely heard
		s.hold.owed, s.hold.Others = 0, input.SpeedLimit{}
	}
	s.saveHold()
	s.hold.file = ""
}

func (s *Server) awaitHold(ctx context.Context) {
	s.hold.mu.Lock()
	isIdle := !s.hold.Holding && s.hold.owed == 0
	if s.hold.mu.Unlock(); isIdle {
		select {
		case <-s.hold.begun:
		case <-ctx.Done():
		}
	}
}

// setHolding tells the controller of a change. s.hold.mu is held.
func (s *Server) setHolding(holding bool) {
	switch {
	case holding == s.hold.Holding:
	case holding:
		s.hold.Holding, s.hold.owed = true, 0
		s.saveHold()
		s.out.SpeedLimit(standstill)
		select {
		case s.hold.begun <- struct{}{}:
		default: // it has been told
		}
	default:
		s.hold.Holding = false
		s.out.SpeedLimit(s.hold.Others)
		s.saveHold()
	}
}

// saveHold brings the file up to date. s.hold.mu is held.
func (s *Server) saveHold() {
	if s.hold.file == "" {
		return
	}
	state := holdState{Holding: s.hold.Holding || s.hold.owed > 0, Others: s.hold.Others}
	if err := state.write(s.hold.file); err != nil {
		s.log.Throttledf(rosout.Warning, "a hold would outlast a crash, since it cannot be noted: %v", err)
	}
}

package server

import (
	"context"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/planning"
)

// resultLead lets an action's client take its result, before the rest of the set takes every core.
const resultLead = 5 * time.Millisecond

// publishActions publishes the answers to actions, in their order, until ctx ends. One that has only its selected path gets the rest
// of its set first, if someone listens. If nobody does, it is published as it is, and again in full once someone does.
func (s *Server) publishActions(ctx context.Context) {
	ticker := time.NewTicker(drawPeriod)
	defer ticker.Stop()
	var lone *attempt // the last action, while it lacks its set
	for ctx.Err() == nil {
		s.log.Guard("publishing an action's answer", func() {
			select {
			case a := <-s.actions:
				if lone = nil; s.world.Latest().Goal == nil {
					s.out.Plan(a.answer)
				}
				if !a.answer.LacksSet {
					s.out.ActionSet(a.answer)
				} else if !s.completeSet(ctx, a) {
					s.out.ActionSet(a.answer)
					lone = a
				}
			case <-ticker.C:
				if a := lone; a != nil {
					lone = nil // or a panic would be repeated
					if !s.completeSet(ctx, a) {
						lone = a
					}
				}
			case <-ctx.Done():
			}
		})
	}
}

// completeSet publishes an action's whole set, and reports whether it has. It gives way to requests.
func (s *Server) completeSet(ctx context.Context, a *attempt) bool {
	if !s.out.HasSetListener() && !s.out.HasViewer() {
		return false
	}
	time.Sleep(resultLead)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	isWanted := func() bool { return s.underWay.Load() == 0 && len(s.actions) == 0 }
	if !isWanted() {
		return false
	}
	go s.cancelUnless(ctx, cancel, isWanted)

	request := a.request
	request.SelectedOnly = false
	set := planning.Plan(ctx, a.snapshot, request)
	if ctx.Err() != nil {
		return false
	}
	whole := a.answer.Among(&set.Answer)
	s.out.ActionSet(whole)
	for last := s.lastAction.Load(); last.Answer == a.answer; last = s.lastAction.Load() { // so that it is drawn
		drawn := *last
		drawn.Answer = whole
		s.lastAction.CompareAndSwap(last, &drawn)
	}
	return true
}

package server

import (
	"context"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/planning"
)

// standingStill is how far, in metres, the robot may be from where a plan starts for that to be improved.
const standingStill = 0.05

// improvable reports whether more time could give a better answer. Among moving obstacles it would be out of date.
func improvable(a *attempt) bool {
	return a.Code == errcode.OK && a.CutShort && !a.OutOfMemory && a.TimeLimit < limits.Seconds/2 && !a.snapshot.HasMovers()
}

// improve plans the unfinished attempt again with twice the time, and publishes the answer if that is better.
// It gives way to requests, and to any change of the world.
func (r *replanner) improve(ctx context.Context) {
	last := r.unfinished
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go r.cancelUnless(ctx, cancel, func() bool { return !r.outdated(last) && r.underWay.Load() == 0 })

	a := &attempt{began: time.Now(), request: last.request, anchor: last.anchor}
	a.request.TimeLimit = 2 * last.TimeLimit
	r.guard("improving", a, func() { r.search(ctx, a, last.snapshot) })
	switch {
	case r.outdated(last):
		r.unfinished = nil
		return
	case ctx.Err() != nil:
		return
	case !improvable(a):
		r.unfinished = nil
	default:
		r.unfinished = a
	}
	if a.Code == errcode.OK && improves(&a.Answer, r.answer, last.snapshot.Config.RiskWeight) {
		r.publish(a)
		r.standing.Store(r.answer)
	}
}

// outdated reports whether the world is no longer the one that an attempt was planned in.
func (r *replanner) outdated(a *attempt) bool {
	now := r.world.Latest()
	if now.Revision != a.snapshot.Revision || now.Building() || now.CheckReady() != nil {
		return true
	}
	start, err := r.world.LocateStart(now, nil)
	return err != nil || start.Sub(a.request.Start.Point).Norm() > standingStill
}

// cancelUnless ends some work as soon as it is no longer wanted.
func (s *Server) cancelUnless(ctx context.Context, cancel context.CancelFunc, isWanted func() bool) {
	const poll = 5 * time.Millisecond // for requests and the robot's pose, which no snapshot announces
	for ctx.Err() == nil {
		_, replaced := s.world.Watch()
		if !isWanted() {
			cancel()
		}
		select {
		case <-replaced:
		case <-time.After(poll):
		case <-ctx.Done():
		}
	}
}

// improves reports whether an answer is proved, or adds to an earlier one and selects no worse a path. A busy
// machine can get less done in more time.
func improves(a, before *planning.Answer, riskWeight float64) bool {
	weighed := func(a *planning.Answer) float64 {
		return a.Paths[a.Selected].Length + riskWeight*a.Paths[a.Selected].Risk
	}
	if a.Complete {
		return true
	}
	if before.Selected >= 0 && (a.Selected < 0 || weighed(a) > weighed(before)) {
		return false
	}
	isNew := func(p planning.Path) bool {
		return !slices.ContainsFunc(before.Paths, func(q planning.Path) bool { return q.Length <= p.Length && q.Risk <= p.Risk })
	}
	return a.Paths[a.Safest()].Risk <= before.Paths[before.Safest()].Risk && slices.ContainsFunc(a.Paths, isNew)
}

package tuned

import (
	"context"
	"math"
	"time"
)

// schedule is how the work is shared between the exact search and the approximate ones, in a pass's
// units of work.
var schedule = struct {
	first           int       // for the exact search, before any other; most queries need no more
	safest          int       // for the approximation of the safest path
	slacks          []float64 // of the approximations in turn, as shares of the shortest length
	unhurriedFactor int       // how much longer the exact search's turns are when no early answer is wanted
}{first: 1_000_000, safest: 1_000_000, slacks: []float64{0.015, 0.005, 0.0015}, unhurriedFactor: 16}

// search gives turns to the exact search and to ever finer approximations, until the front is complete
// or a limit is reached. The turns do not depend on when the deadline is, so more time never gives a worse front.
func (s *solver) search(ctx context.Context) {
	factor := 1
	if _, hasDeadline := ctx.Deadline(); !hasDeadline && s.Improved == nil {
		// Only the proof is waited for, so it comes first.
		factor = schedule.unhurriedFactor
		if !s.runExact(ctx, schedule.first*factor) {
			s.findFirstPaths()
			return
		}
	}
	s.findFirstPaths()
	s.report()
	if !s.runExact(ctx, schedule.first/4) {
		return
	}
	for !expired(ctx) && s.approachLimit() {
		s.report()
	}
	if !s.runExact(ctx, schedule.first) {
		return
	}
	if !s.approximate(ctx, 0, schedule.safest) {
		return
	}
	for _, share := range schedule.slacks {
		if !s.approximate(ctx, share, math.MaxInt) {
			return
		}
		if !s.runExact(ctx, s.approximation.work()*factor/6) {
			return
		}
	}
	s.approximation = bidirectional{idle: true}
	s.runExact(ctx, math.MaxInt)
}

// runExact advances the exact search, and reports whether the query should go on. It first settles the
// least risk, ignoring length. Until then the safest labels have no budget, and every obstacle is in reach.
func (s *solver) runExact(ctx context.Context, work int) bool {
	for work > 0 && !s.best.complete() {
		if m, restart := s.nextExactMode(); restart {
			s.exact.reset(&s.directions, &s.best, m)
		}
		before := s.exact.work()
		if !s.advance(ctx, &s.exact, &s.best) {
			return false
		}
		work -= s.exact.work() - before
	}
	return !s.best.complete()
}

// nextExactMode returns the mode in which the exact search should start again, and whether it should.
func (s *solver) nextExactMode() (m mode, restart bool) {
	safestKnown := s.best.budget(0) < unbounded
	switch {
	case !s.exact.idle && safestKnown == s.exact.passes[0].meets():
		return s.exact.rebalanced()
	case safestKnown:
		return mode{}, true
	}
	return mode{slack: ignoreLength}, true
}

// approximate runs a search with local memory, and reports whether the query should go on. Its slack is
// a share of the shortest length. With 0 it ignores length, and looks for the safest path.
func (s *solver) approximate(ctx context.Context, share float64, work int) bool {
	// It gets half of ε, to leave the exact search something to prune with. A coarse one takes more.
	eps := tolerance{max(s.EpsRisk/2, share/2), max(s.EpsLength/2, share/2)}
	s.approximated = front{m: &s.model, eps: eps, proved: s.best.proved}
	s.approximated.merge(&s.best)
	slack := ignoreLength
	if share > 0 {
		slack = int64(share * float64(s.toGoal.Dist[s.Start]))
		// An approximation may assume that the safest path is known.
		s.approximated.proved = max(s.approximated.proved, s.approximated.covers[0].weight)
	} else if s.approximated.budget(0) < unbounded {
		return true
	}
	s.approximation.reset(&s.directions, &s.approximated, mode{local: true, slack: slack})
	goOn := true
	for goOn && !s.approximation.done && s.approximation.work() < work {
		goOn = s.advance(ctx, &s.approximation, &s.approximated)
	}
	return goOn
}

// advance runs one round unless a limit is reached, and reports whether it did.
func (s *solver) advance(ctx context.Context, b *bidirectional, f *front) bool {
	if expired(ctx) {
		return false
	}
	if s.bytes() > s.MaxMemory {
		s.result.OutOfMemory = true
		return false
	}
	b.round(s.partner, f)
	for i := range b.passes {
		p := &b.passes[i]
		s.result.Generated += p.generated
		s.result.Expanded += p.expanded
		p.generated, p.expanded = 0, 0
	}
	if f != &s.best {
		s.best.merge(f)
	}
	s.Progress(s.result.Generated, s.result.Expanded)
	s.report()
	return true
}

// expired reports whether ctx has ended. With both cores busy its timer can fire late, so the clock is read too.
func expired(ctx context.Context) bool {
	deadline, hasDeadline := ctx.Deadline()
	return ctx.Err() != nil || hasDeadline && !time.Now().Before(deadline)
}

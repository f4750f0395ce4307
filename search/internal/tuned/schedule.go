package tuned

import (
	"context"
	"math"
	"time"
)

// schedule is how a query's work is shared out.
var schedule = struct {
	// The exact search's first turn, in work per arc of the graph. Finding the bounds takes about 20.
	crowdedTurn, hurriedTurn, unhurriedTurn int
	// leastTurn is the first turn in all, however small the graph. In a crowd it is a third of that.
	leastTurn int
	stages    []stage
}{
	crowdedTurn:   3,
	hurriedTurn:   20,
	unhurriedTurn: 60,
	leastTurn:     1_500_000,
	stages:        []stage{{eps: 0.025, slack: 0.007}, {eps: 0.048}, {eps: 0.01}},
}

// search gives the exact search a first turn. If that is not enough, it finds bounds and good paths to prune
// with, and then lets it go on. The turns do not depend on when the deadline is, so more time never gives a
// worse front.
func (s *solver) search(ctx context.Context) {
	_, hasDeadline := ctx.Deadline()
	hurried := hasDeadline || s.Improved != nil
	turn := s.firstTurn(hurried)
	if !hurried && !s.run(ctx, &s.exact, turn) {
		s.findFirstPaths() // in case it was stopped
		return
	}
	s.findFirstPaths()
	s.report()
	if hurried && !s.answerSoon(ctx, turn) {
		return
	}
	s.findBounds(ctx)
	s.best.setKeep(s.best.eps.halved())
	s.runStages(ctx, hurried)
	s.run(ctx, &s.exact, math.MaxInt)
}

// firstTurn returns how long the exact search may go without bounds. Most queries end within it.
func (s *solver) firstTurn(hurried bool) int {
	arcs := len(s.Out.Arcs)
	switch {
	case s.crowded():
		return max(arcs*schedule.crowdedTurn, schedule.leastTurn/3)
	case hurried:
		return max(arcs*schedule.hurriedTurn, schedule.leastTurn)
	}
	return max(arcs*schedule.unhurriedTurn, schedule.leastTurn)
}

// crowded reports whether the bounds are likely to repay their cost at once. They are weaker on a directed graph.
func (m *model) crowded() bool {
	const crowd = 30
	obstacles := 0
	for _, o := range m.Obstacles {
		if len(o.Edges) > 0 {
			obstacles++
		}
	}
	return obstacles >= crowd && !m.Directed
}

// answerSoon looks for the shortest path within the risk limit, between two turns of the exact search.
// It reports whether the query should go on.
func (s *solver) answerSoon(ctx context.Context, turn int) bool {
	if !s.run(ctx, &s.exact, schedule.leastTurn/6) {
		return false
	}
	for !expired(ctx) && s.approachLimit() {
		s.report()
	}
	return s.run(ctx, &s.exact, turn)
}

// run advances a search by some work, and reports whether it should go on.
func (s *solver) run(ctx context.Context, b *bidirectional, work int) bool {
	for !b.front.complete() && !s.best.complete() {
		if work <= 0 {
			return true
		}
		s.result.OutOfMemory = s.result.OutOfMemory || s.bytes() > s.MaxMemory
		if s.result.OutOfMemory || expired(ctx) {
			break
		}
		work -= s.advance(b)
	}
	return false
}

// advance runs one round, and returns its work.
func (s *solver) advance(b *bidirectional) int {
	b.begin(&s.directions)
	before := b.work()
	b.round(s.partner)
	for i := range b.passes {
		p := &b.passes[i]
		s.result.Generated += p.generated
		s.result.Expanded += p.expanded
		p.generated, p.expanded = 0, 0
	}
	if b.front != &s.best {
		s.best.merge(b.front)
	}
	s.Progress(s.result.Generated, s.result.Expanded)
	s.report()
	return b.work() - before
}

// expired reports whether ctx has ended. With both cores busy its timer can fire late, so the clock is read too.
func expired(ctx context.Context) bool {
	deadline, hasDeadline := ctx.Deadline()
	return ctx.Err() != nil || hasDeadline && !time.Now().Before(deadline)
}

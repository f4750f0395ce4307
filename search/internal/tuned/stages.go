package tuned

import (
	"context"
	"math"
)

// stage is a quick search at a larger ε than the query's.
type stage struct {
	eps float64
	// slack is a mode's, as a share of the shortest length. A stage with it only finds good paths, and one
	// without it also proves its ε.
	slack float64
}

// runStages runs the approximation. If the query may be stopped, it then proves each ε that is well above the query's.
func (s *solver) runStages(ctx context.Context, hurried bool) {
	s.quick.meeting = s.exact.meeting
	for _, st := range schedule.stages {
		worthProving := hurried && st.eps > 2*max(s.EpsRisk, s.EpsLength)
		if st.slack > 0 || worthProving {
			s.startStage(st)
			s.run(ctx, &s.quick, math.MaxInt)
		}
	}
	// The exact search takes over the meeting point that the stages have found, and their memory.
	if s.exact.meeting != s.quick.meeting {
		s.exact.meeting = s.quick.meeting
		s.exact.idle = true
	}
	s.quick = bidirectional{idle: true}
}

// startStage readies the quick search. It keeps paths that are far closer together than its own ε, since they
// prune the searches after it.
func (s *solver) startStage(st stage) {
	f := &front{m: &s.model, eps: s.best.eps.atLeast(st.eps), keep: s.best.keep.atLeast(st.eps / 7), proved: s.best.proved}
	if st.slack > 0 { // near a risk of 1, a wider tolerance on risk would cover every path
		f.eps.risk, f.keep.risk = s.best.eps.risk, s.best.keep.risk
	}
	f.merge(&s.best)
	if st.slack > 0 {
		f.proved = max(f.proved, f.covers[0].weight) // an approximation may assume that the safest path is known
	} else {
		s.proofs = append(s.proofs, f)
	}
	s.quick.front = f
	s.quick.slack = int64(st.slack * float64(s.toGoal.Dist[s.Start]))
	s.quick.idle = true
}

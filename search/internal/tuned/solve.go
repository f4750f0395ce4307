package tuned

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/internal/csr"
	"github.com/shadowplan/shadowplan/internal/parallel"
)

// Obstacle is search.Obstacle.
type Obstacle struct {
	Risks  []float64
	Edges  []int32
	Levels []uint16
}

// Query is a problem that the caller has validated. The fields are those of search.RiskProblem and
// search.Options.
type Query struct {
	Out, In                  csr.Rows
	Directed                 bool
	Ends                     [][2]int32
	Length                   []float64
	Obstacles                []Obstacle
	Start, Goal              int32
	EpsRisk, EpsLength, Line float64
	Hints                    [][]int32
	MaxMemory                int
	Progress                 func(generated, expanded int)
}

// Path is a solution with the risk that it takes from each obstacle.
type Path struct {
	Edges []int32
	Risks []float64
}

// Result holds the paths from safest to shortest.
type Result struct {
	Paths                 []Path
	Complete, OutOfMemory bool
	Generated, Expanded   int
}

// solver is the memory of one query. Fresh pages cost as much as the search, so solvers are pooled.
type solver struct {
	model
	toGoal, fromStart csr.Tree[int64]
	sides             [2]side
	best, guessed     front
	proof, guess      pair
	partner           *parallel.Partner
	result            Result
}

var solvers = sync.Pool{New: func() any { return new(solver) }}

// maxPooled is the most search memory that an idle solver keeps.
const maxPooled = 64 << 20

// Solve returns the ε-approximate Pareto set, or its best set when ctx ends or memory runs out.
func Solve(ctx context.Context, q *Query) Result {
	s := solvers.Get().(*solver)
	s.Query, s.partner, s.result = q, parallel.NewPartner(), Result{}
	defer s.partner.Stop()
	s.proof.idle, s.guess.idle = true, true
	if s.prepare(ctx) {
		s.search(ctx)
		s.result.Complete = s.best.complete()
		for _, sol := range s.best.solutions {
			s.result.Paths = append(s.result.Paths, Path{sol.edges, s.risksOf(sol.edges)})
		}
	} else {
		s.result.Complete = true
	}
	result := s.result
	if s.Query, s.result = nil, (Result{}); s.bytes() < maxPooled {
		solvers.Put(s)
	}
	return result
}

// prepare finds the bounds and the first solutions. It reports whether there is a path at all.
func (s *solver) prepare(ctx context.Context) bool {
	m := &s.model
	s.partner.Do(m.setLengths, m.setMarks)
	s.partner.Do(
		func() { s.toGoal.From(m.In, m.inLength, m.Goal, unbounded) },
		func() { s.fromStart.From(m.Out, m.outLength, m.Start, unbounded) })
	if s.toGoal.Dist[m.Start] == unbounded {
		return false
	}
	shortest := s.toGoal.Edges(m.Start, m.Goal)
	m.raiseFloors(ctx, s.partner, shortest, s.toGoal.Dist)
	s.sides[0].reset(m, s.toGoal.Dist, s.fromStart.Dist, false)
	s.sides[1].reset(m, s.fromStart.Dist, s.toGoal.Dist, true)

	// A hint is dropped if others cover it within half of ε, or hints would pile up from query to query.
	s.best = front{m: m, eps: tolerance{m.EpsRisk, m.EpsLength}}
	s.guessed = front{m: m, eps: tolerance{m.EpsRisk / 2, m.EpsLength / 2}}
	s.guessed.addPath(shortest)
	paid := make([]int64, len(m.Obstacles))
	for _, hint := range m.Hints {
		if sol, ok := m.price(hint, paid); ok && sol.length < s.guessed.budget(sol.weight) {
			s.guessed.add(sol)
		}
	}
	s.best.merge(&s.guessed)
	return true
}

// schedule is how the work is shared between proving and guessing, in a pass's units of work.
var schedule = struct {
	first     int       // for the proof before any guess; most queries need no more
	safest    int       // for the guess at the safest path
	slacks    []float64 // of the guesses in turn, as shares of the shortest length
	unhurried int       // how much longer the proof's turns are when there is no deadline
}{first: 1_000_000, safest: 1_000_000, slacks: []float64{0.015, 0.005, 0.0015}, unhurried: 16}

func (s *solver) search(ctx context.Context) {
	patience := schedule.unhurried
	if _, hurried := ctx.Deadline(); hurried {
		patience = 1
	}
	if !s.prove(ctx, schedule.first*patience) || !s.guessAt(ctx, 0, schedule.safest) {
		return
	}
	for _, share := range schedule.slacks {
		if !s.guessAt(ctx, share, math.MaxInt) || !s.prove(ctx, s.guess.work()*patience/6) {
			return
		}
	}
	s.guess = pair{idle: true}
	s.prove(ctx, math.MaxInt)
}

// prove advances the proof, and reports whether the search should go on. It first settles the least
// risk, ignoring length: until then no length bounds the safest labels and nothing can be forgotten.
func (s *solver) prove(ctx context.Context, work int) bool {
	for work > 0 && !s.best.complete() {
		if bounded := s.best.budget(0) < unbounded; s.proof.idle || bounded != s.proof.passes[0].meets() {
			st := style{slack: ignoreLength}
			if bounded {
				st.slack = 0
			}
			s.proof.reset(&s.sides, &s.best, st)
		} else if st, ok := s.proof.rebalanced(); ok {
			s.proof.reset(&s.sides, &s.best, st)
		}
		before := s.proof.work()
		if !s.advance(ctx, &s.proof, &s.best) {
			return false
		}
		work -= s.proof.work() - before
	}
	return !s.best.complete()
}

// guessAt runs a search with a short memory, and reports whether the search should go on. Its slack is
// a share of the shortest length; with 0 it ignores length, and looks for the safest path.
func (s *solver) guessAt(ctx context.Context, share float64, work int) bool {
	// A guess gets half of ε, to leave the proof something to prune with. A coarse one takes more.
	eps := tolerance{max(s.EpsRisk/2, share/2), max(s.EpsLength/2, share/2)}
	s.guessed = front{m: &s.model, eps: eps, proved: s.best.proved}
	s.guessed.merge(&s.best)
	slack := ignoreLength
	if share > 0 {
		slack = int64(share * float64(s.toGoal.Dist[s.Start]))
		// A guess may assume that the safest path is known.
		s.guessed.proved = max(s.guessed.proved, s.guessed.covers[0].weight)
	} else if s.guessed.budget(0) < unbounded {
		return true
	}
	s.guess.reset(&s.sides, &s.guessed, style{short: true, slack: slack})
	goOn := true
	for goOn && !s.guess.done && s.guess.work() < work {
		goOn = s.advance(ctx, &s.guess, &s.guessed)
	}
	s.best.merge(&s.guessed)
	return goOn
}

// advance runs one round unless a limit is reached, and reports whether it did.
func (s *solver) advance(ctx context.Context, p *pair, f *front) bool {
	// With both cores busy a context's timer can fire late, so the clock is read too.
	if deadline, ok := ctx.Deadline(); ctx.Err() != nil || ok && !time.Now().Before(deadline) {
		return false
	}
	if s.bytes() > s.MaxMemory {
		s.result.OutOfMemory = true
		return false
	}
	p.round(s.partner, f)
	for i := range p.passes {
		pass := &p.passes[i]
		s.result.Generated += pass.generated
		s.result.Expanded += pass.expanded
		pass.generated, pass.expanded = 0, 0
	}
	s.Progress(s.result.Generated, s.result.Expanded)
	return true
}

func (s *solver) bytes() int {
	return s.proof.bytes() + s.guess.bytes() + s.sides[0].returnBytes + s.sides[1].returnBytes
}

package tuned

import (
	"context"
	"sync"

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
	Out, In                     csr.Rows
	Directed                    bool
	Ends                        [][2]int32
	Length                      []float64
	Obstacles                   []Obstacle
	Start, Goal                 int32
	EpsRisk, EpsLength, MaxRisk float64
	Hints                       [][]int32
	MaxMemory                   int
	Progress                    func(generated, expanded int)
	Improved                    func([]Path) // may be nil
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
	directions        [2]direction // forward and backward

	scalarised [2]scalarised
	bisection  limitSearch

	exact    bidirectional
	best     front // the answer
	reported int   // best.changes when Improved was last called

	approximation bidirectional
	approximated  front // the approximation's own, whose pruning proves nothing

	partner *parallel.Partner
	result  Result
}

var solvers = sync.Pool{New: func() any { return new(solver) }}

// maxPooled is the most search memory that an idle solver keeps.
const maxPooled = 64 << 20

// Solve returns the ε-approximate Pareto set, or its best set when ctx ends or memory runs out.
func Solve(ctx context.Context, q *Query) Result {
	s := solvers.Get().(*solver)
	s.Query = q
	s.partner = parallel.NewPartner()
	s.result = Result{}
	s.reported = 0
	defer s.partner.Stop()
	s.exact.idle, s.approximation.idle = true, true
	s.result.Complete = true // if there is no path
	if s.prepare() {
		s.search(ctx)
		s.result.Complete = s.best.complete()
		s.result.Paths = s.paths()
	}
	result := s.result
	s.Query = nil
	s.result = Result{}
	if s.bytes() < maxPooled {
		solvers.Put(s)
	}
	return result
}

// prepare finds the bounds and the first solutions. It reports whether there is a path at all.
func (s *solver) prepare() bool {
	m := &s.model
	s.partner.Do(m.setLengths, m.setObstacles)
	s.partner.Do(
		func() { s.toGoal.From(m.In, m.inLength, m.Goal, unbounded) },
		func() { s.fromStart.From(m.Out, m.outLength, m.Start, unbounded) })
	if s.toGoal.Dist[m.Start] == unbounded {
		return false
	}
	shortest := s.toGoal.Edges(m.Start, m.Goal)
	m.subtractUnavoidable(s.partner, shortest, s.toGoal.Dist)
	s.directions[0].reset(m, s.toGoal.Dist, s.fromStart.Dist, false)
	s.directions[1].reset(m, s.fromStart.Dist, s.toGoal.Dist, true)

	// A hint is dropped if others cover it within half of ε, or hints would pile up from query to query.
	s.best = front{m: m, eps: tolerance{m.EpsRisk, m.EpsLength}}
	s.approximated = front{m: m, eps: tolerance{m.EpsRisk / 2, m.EpsLength / 2}}
	s.approximated.addPath(shortest)
	scratch := make([]int64, len(m.Obstacles))
	for _, hint := range m.Hints {
		if sol, ok := m.evaluate(hint, scratch); ok && sol.length < s.approximated.budget(sol.weight) {
			s.approximated.add(sol)
		}
	}
	s.best.merge(&s.approximated)
	return true
}

func (s *solver) paths() []Path {
	paths := make([]Path, len(s.best.solutions))
	for i, sol := range s.best.solutions {
		paths[i] = Path{sol.edges, s.risksOf(sol.edges)}
	}
	return paths
}

// report hands the best paths to Improved, if they have changed and the search goes on.
func (s *solver) report() {
	if s.Improved != nil && s.best.changes != s.reported && !s.best.complete() {
		s.reported = s.best.changes
		s.Improved(s.paths())
	}
}

func (s *solver) bytes() int {
	return s.exact.bytes() + s.approximation.bytes() + s.directions[0].detourBytes + s.directions[1].detourBytes
}

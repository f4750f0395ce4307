package tuned

import (
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/internal/csr"
	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/spare"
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
	Trees                       Trees // of an earlier query, or empty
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
	EpsProved             float64
	Trees                 Trees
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

	landmarks    landmarks
	surroundings [2]surroundings // by In and by Out; an undirected graph needs only the first
	wavefronts   [2]wavefront

	quick  bidirectional // the stage under way
	proofs []*front      // best, and the front of each stage that proves something

	partner *parallel.Partner
	result  Result
}

var solvers spare.Pool[solver]

// maxPooled is the most search memory that an idle solver keeps.
const maxPooled = 64 << 20

// Solve returns the ε-approximate Pareto set, or its best set when ctx ends or memory runs out.
func Solve(ctx context.Context, q *Query) Result {
	s := solvers.Get()
	s.Query = q
	s.partner = parallel.NewPartner()
	s.result = Result{Complete: true, EpsProved: max(q.EpsRisk, q.EpsLength)} // if there is no path
	s.reported = 0
	defer s.partner.Stop()
	if s.prepare() {
		s.search(ctx)
		s.result.Complete = s.best.complete()
		s.result.EpsProved = s.provedEps()
		s.result.Trees = Trees{slices.Clone(s.toGoal.Back), slices.Clone(s.fromStart.Back)}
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

// prepare finds the heuristics and the first solutions. It reports whether there is a path at all.
func (s *solver) prepare() bool {
	s.exact.idle, s.quick.idle = true, true
	s.exact.meeting = 0
	m := &s.model
	s.partner.Do(m.setLengths, m.setObstacles)
	s.partner.Do(
		func() { m.findTree(&s.toGoal, false) },
		func() { m.findTree(&s.fromStart, true) })
	if s.toGoal.Dist[m.Start] == unbounded {
		return false
	}
	shortest := m.shortestPath(s.toGoal.Dist)
	m.subtractUnavoidable(s.partner, shortest, s.toGoal.Dist)
	s.directions[0].reset(m, s.toGoal.Dist, s.fromStart.Dist, false)
	s.directions[1].reset(m, s.fromStart.Dist, s.toGoal.Dist, true)

	eps := tolerance{m.EpsRisk, m.EpsLength}
	s.best = front{m: m, eps: eps, keep: eps.halved()}
	s.exact.front = &s.best
	s.proofs = append(s.proofs[:0], &s.best)
	s.best.addPath(shortest)
	// A hint is dropped if others cover it within half of ε, or hints would pile up from query to query.
	scratch := make([]int64, len(m.Obstacles))
	for _, hint := range m.Hints {
		if sol, ok := m.evaluate(hint, scratch); ok && sol.length < s.best.keepBudget(sol.weight) {
			s.best.add(sol)
		}
	}
	s.best.setKeep(eps)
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

func (s *solver) bytes() int { return s.exact.bytes() + s.quick.bytes() }

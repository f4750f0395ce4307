package planner

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/search"
)

// Obstacle is an immutable obstacle whose shadows are numbered by level.
type Obstacle[O any] interface {
	// ID is unique within a list of obstacles, and stays as the obstacle moves.
	ID() string
	// Risks returns the risk of level 1, 2 and so on, rising strictly to at most 1.
	Risks() []float64
	// Equal reports whether other has the same shadows.
	Equal(other O) bool
}

// Robot is a body that moves through its space among obstacles of type O.
type Robot[O any] interface {
	roadmap.Space
	// Levels sets levels[i] to no less than the deepest level of obstacles[i] that the body touches
	// anywhere on the motion from a to b, or 0. Both may be the same configuration.
	Levels(a, b []float64, obstacles []O, levels []int)
}

// Indexer is a Robot with a quicker way to find an obstacle's edges than trying them all.
type Indexer[O any] interface {
	// Index returns a function, safe for concurrent use, that gives the edges that touch an obstacle,
	// in rising order, and their levels.
	Index(r *roadmap.Roadmap) func(O) (edges []int32, levels []uint16)
}

// Planner is a roadmap with its edge risks. It is immutable and safe for concurrent use.
type Planner[O Obstacle[O]] struct {
	robot     Robot[O]
	roadmap   *roadmap.Roadmap
	sweep     func(O) ([]int32, []uint16) // nil without an Indexer
	obstacles []O
	touches   []search.Obstacle
}

// New returns a planner without obstacles. The roadmap must lie in the robot's space.
func New[O Obstacle[O]](robot Robot[O], r *roadmap.Roadmap) *Planner[O] {
	p := &Planner[O]{robot: robot, roadmap: r}
	if indexer, ok := robot.(Indexer[O]); ok {
		p.sweep = indexer.Index(r)
	}
	return p
}

// Roadmap returns the roadmap.
func (p *Planner[O]) Roadmap() *roadmap.Roadmap { return p.roadmap }

// Obstacles returns the obstacles, in the order of [Path.Risks]. Callers must not change the slice.
func (p *Planner[O]) Obstacles() []O { return p.obstacles }

// With returns a planner for exactly these obstacles. It shares p's edge risks for those that p has
// too. progress, which may be nil, is called by one goroutine at a time.
func (p *Planner[O]) With(ctx context.Context, obstacles []O, progress func(done, total int)) (*Planner[O], error) {
	next := *p
	next.obstacles, next.touches = append([]O(nil), obstacles...), make([]search.Obstacle, len(obstacles))
	old, seen := make(map[string]int, len(p.obstacles)), make(map[string]bool, len(obstacles))
	for i, o := range p.obstacles {
		old[o.ID()] = i
	}
	var changed []O
	var into []*search.Obstacle
	for i, o := range obstacles {
		if seen[o.ID()] {
			return nil, fmt.Errorf("obstacle %q: the id is repeated", o.ID())
		}
		seen[o.ID()] = true
		if j, ok := old[o.ID()]; ok && o.Equal(p.obstacles[j]) {
			next.touches[i] = p.touches[j]
			continue
		}
		next.touches[i].Risks = o.Risks()
		changed, into = append(changed, o), append(into, &next.touches[i])
	}
	if len(changed) == 0 {
		return &next, nil
	}
	var err error
	if p.sweep == nil {
		err = p.sweepAll(ctx, changed, into, progress)
	} else {
		err = eachPiece(ctx, len(changed), progress, func(i int) int {
			into[i].Edges, into[i].Levels = p.sweep(changed[i])
			return len(into[i].Edges)
		})
	}
	if err != nil {
		return nil, err
	}
	return &next, nil
}

// sweepAll tries every edge, against all the obstacles at once so that the robot can share the work
// of following the motion.
func (p *Planner[O]) sweepAll(ctx context.Context, obstacles []O, into []*search.Obstacle, progress func(done, total int)) error {
	type touch struct{ edge, obstacle, level int32 }
	const batch = 64
	g := p.roadmap.Graph()
	found := make([][]touch, (g.Edges()+batch-1)/batch)
	err := eachPiece(ctx, len(found), progress, func(b int) int {
		levels := make([]int, len(obstacles))
		for e := b * batch; e < min((b+1)*batch, g.Edges()); e++ {
			u, v := g.Ends(e)
			p.robot.Levels(p.roadmap.Config(u), p.roadmap.Config(v), obstacles, levels)
			for i, level := range levels {
				if level > 0 {
					found[b] = append(found[b], touch{int32(e), int32(i), int32(level)})
				}
			}
		}
		return len(found[b])
	})
	if err != nil {
		return err
	}
	for _, touches := range found {
		for _, t := range touches {
			o := into[t.obstacle]
			o.Edges, o.Levels = append(o.Edges, t.edge), append(o.Levels, uint16(t.level))
		}
	}
	return nil
}

// eachPiece runs the n pieces of a rebuild on all cores, and stops it at the limit on touches.
func eachPiece(ctx context.Context, n int, progress func(done, total int), do func(i int) (touches int)) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var total atomic.Int64
	var mu sync.Mutex
	done := 0
	if parallel.For(ctx, n, func(i int) {
		if err := limits.Check("pairs of an edge and an obstacle touch", int(total.Add(int64(do(i)))), limits.Touches); err != nil {
			stop(err)
		}
		if progress != nil {
			mu.Lock()
			defer mu.Unlock()
			done++
			progress(done, n)
		}
	}) != nil {
		return context.Cause(ctx)
	}
	return nil
}

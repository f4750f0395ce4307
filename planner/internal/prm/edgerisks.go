package prm

import (
	"context"
	"sync"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/search"
)

// measured is a roadmap with its edge risks.
type measured struct {
	roadmap *roadmap.Roadmap
	world   *trip.World
	// edgeRisks holds the edges that touch each obstacle, and their levels. A query's account has the risks of those.
	edgeRisks []search.Obstacle
}

// Roadmap implements backend.Still.
func (m measured) Roadmap() *roadmap.Roadmap { return m.roadmap }

// World implements backend.Still.
func (m measured) World() *trip.World { return m.world }

// update returns the roadmap with the edge risks of another world, and the work that has been done for that. It shares
// those of the obstacles that are the same.
func (m measured) update(ctx context.Context, w *trip.World, same []int, progress func(done, total int)) (*rebuild, error) {
	r := &rebuild{measured: measured{m.roadmap, w, make([]search.Obstacle, len(same))}, progress: progress}
	for i, j := range same {
		if j >= 0 {
			r.edgeRisks[i] = m.edgeRisks[j]
			r.touches += len(m.edgeRisks[j].Edges)
		} else {
			r.changed = append(r.changed, int32(i))
		}
	}
	return r, r.run(ctx)
}

// rebuild computes the edge risks of the obstacles that have changed.
type rebuild struct {
	measured
	changed  []int32
	touches  int // pairs of an edge and an obstacle so far, the unchanged ones included
	progress func(done, total int)
}

func (r *rebuild) run(ctx context.Context) error {
	switch {
	case len(r.changed) == 0:
		return nil
	case r.world.Edges == nil:
		return r.tryEveryEdge(ctx)
	}
	return r.inParallel(ctx, len(r.changed), func(i int) int {
		result := &r.edgeRisks[r.changed[i]]
		result.Edges, result.Levels = r.world.Edges(int(r.changed[i]))
		return len(result.Edges)
	})
}

// tryEveryEdge measures each edge against all changed obstacles at once, so that the robot can share
// the work of following the motion.
func (r *rebuild) tryEveryEdge(ctx context.Context) error {
	type touch struct{ edge, obstacle, level int32 }
	const batch = 64
	g, measure := r.roadmap.Graph(), r.world.Among(r.changed)
	found := make([][]touch, (g.Edges()+batch-1)/batch)
	err := r.inParallel(ctx, len(found), func(b int) int {
		levels := make([]int, len(r.changed))
		for e := b * batch; e < min((b+1)*batch, g.Edges()); e++ {
			u, v := g.Ends(e)
			measure(r.roadmap.Config(u), r.roadmap.Config(v), levels)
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
			addTouch(&r.edgeRisks[r.changed[t.obstacle]], int(t.edge), int(t.level))
		}
	}
	return nil
}

// inParallel runs n tasks on all cores. It stops them, and fails, at the limit on touches.
func (r *rebuild) inParallel(ctx context.Context, n int, task func(i int) (touches int)) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var mu sync.Mutex
	done := 0
	stopped := parallel.For(ctx, n, func(i int) {
		touches := task(i)
		mu.Lock()
		defer mu.Unlock()
		r.touches += touches
		if r.touches > limits.Touches {
			stop()
		}
		done++
		if r.progress != nil {
			r.progress(done, n)
		}
	})
	if err := limits.Check("pairs of an edge and an obstacle touch", r.touches, limits.Touches); err != nil {
		return err
	}
	if stopped != nil {
		return context.Cause(ctx)
	}
	return nil
}

// addTouch records that an edge, numbered after all that o has, touches o at a level.
func addTouch(o *search.Obstacle, edge, level int) {
	o.Edges = append(o.Edges, int32(edge))
	o.Levels = append(o.Levels, uint16(level))
}

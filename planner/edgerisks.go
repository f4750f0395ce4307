package planner

import (
	"context"
	"slices"
	"sync"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/search"
)

// With returns a planner for exactly these obstacles, as a [Modeller] sees them. It shares p's edge risks for
// those that p has too, and their vertices unless a neighbour has changed. progress, which may be nil, is called
// by one goroutine at a time. Obstacles that move need a [Predictor], and cost nothing until a query.
func (p *Planner[O]) With(ctx context.Context, obstacles []O, progress func(done, total int)) (*Planner[O], error) {
	if m, ok := p.robot.(Modeller[O]); ok {
		obstacles = m.Modelled(obstacles)
	}
	next := *p
	still, err := next.takeObstacles(obstacles)
	if err != nil {
		return nil, err
	}
	return next.withStill(ctx, still, progress)
}

// withStill returns a planner with the edge risks of other still obstacles.
func (p *Planner[O]) withStill(ctx context.Context, obstacles []O, progress func(done, total int)) (*Planner[O], error) {
	next := *p
	next.obstacles = obstacles
	next.edgeRisks = make([]search.Obstacle, len(obstacles))
	next.findApproximate()
	if p.steered != nil {
		if err := next.shareWithCore(ctx, progress); err != nil {
			return nil, err
		}
		return &next, nil
	}

	before := make(map[string]int, len(p.obstacles))
	for i, o := range p.obstacles {
		before[o.ID()] = i
	}
	r := rebuild[O]{Planner: p, progress: progress}
	same := slices.Repeat([]int{-1}, len(obstacles))
	for i, o := range obstacles {
		if j, ok := before[o.ID()]; ok && o.Equal(p.obstacles[j]) {
			same[i] = j
			next.edgeRisks[i] = p.edgeRisks[j]
			r.touches += len(p.edgeRisks[j].Edges)
			continue
		}
		next.edgeRisks[i].Risks = o.Risks()
		r.changed = append(r.changed, o)
		r.results = append(r.results, &next.edgeRisks[i])
	}
	if err := r.run(ctx); err != nil {
		return nil, err
	}
	unchanged := len(r.changed) == 0 && len(obstacles) == len(p.obstacles) && slices.IsSorted(same)
	if p.planar != nil && !unchanged {
		if err := r.fitBends(ctx, &next, p, same); err != nil {
			return nil, err
		}
	}
	return &next, nil
}

// shareWithCore gives the obstacles to the disc within the body. A robot on wheels has no edges of its own until a query.
func (p *Planner[O]) shareWithCore(ctx context.Context, progress func(done, total int)) (err error) {
	for i, o := range p.obstacles {
		p.edgeRisks[i].Risks = o.Risks()
	}
	p.core, err = p.core.withStill(ctx, p.obstacles, progress)
	return err
}

// rebuild computes the edge risks of the obstacles that have changed.
type rebuild[O Obstacle[O]] struct {
	*Planner[O]
	changed  []O
	results  []*search.Obstacle // per changed obstacle
	touches  int                // pairs of an edge and an obstacle so far, the unchanged ones included
	progress func(done, total int)
}

func (r *rebuild[O]) run(ctx context.Context) error {
	switch {
	case len(r.changed) == 0:
		return nil
	case r.edgesOf == nil:
		return r.tryEveryEdge(ctx)
	}
	return r.inParallel(ctx, len(r.changed), func(i int) int {
		result := r.results[i]
		result.Edges, result.Levels = r.edgesOf(r.changed[i])
		return len(result.Edges)
	})
}

// tryEveryEdge measures each edge against all changed obstacles at once, so that the robot can share
// the work of following the motion.
func (r *rebuild[O]) tryEveryEdge(ctx context.Context) error {
	type touch struct{ edge, obstacle, level int32 }
	const batch = 64
	g := r.roadmap.Graph()
	found := make([][]touch, (g.Edges()+batch-1)/batch)
	err := r.inParallel(ctx, len(found), func(b int) int {
		levels := make([]int, len(r.changed))
		for e := b * batch; e < min((b+1)*batch, g.Edges()); e++ {
			u, v := g.Ends(e)
			r.robot.Levels(r.roadmap.Config(u), r.roadmap.Config(v), r.changed, levels)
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
			addTouch(r.results[t.obstacle], int(t.edge), int(t.level))
		}
	}
	return nil
}

// inParallel runs n tasks on all cores. It stops them, and fails, at the limit on touches.
func (r *rebuild[O]) inParallel(ctx context.Context, n int, task func(i int) (touches int)) error {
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

package inspection

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/search"
)

// Options tunes [Plan].
type Options struct {
	// MaxMemory caps the bytes of labels, as in search.Options.
	MaxMemory int
	// Progress, if set, is told now and then of the walk that sees most, by one goroutine at a time.
	Progress func(seen, seeable int, length float64)
}

// Walk is one way to inspect.
type Walk struct {
	Seen   int
	Length float64
	// LeastLength is proved: no walk that sees as many points is shorter.
	LeastLength float64
	Vertices    []int
}

// Result is a Pareto set, from the walk that stays at the start to the one that sees most.
type Result struct {
	Walks []Walk
	// Seeable counts the points that some walk can see.
	Seeable int
	// Complete says that the set is the exact front.
	Complete, OutOfMemory bool
	search.Stats
}

// Plan returns the trade-off between points seen and length walked. It runs until it has the exact
// front, ctx ends or memory runs out; on large inputs, give ctx a deadline.
func Plan(ctx context.Context, r *Roadmap, o Options) (Result, error) {
	o.MaxMemory = cmp.Or(o.MaxMemory, search.DefaultMaxMemory)
	w, err := newWorld(r, o.MaxMemory)
	if err != nil {
		return Result{}, err
	}
	if deadline, ok := ctx.Deadline(); ok { // a search that is stopped takes a while to state its bound
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline.Add(-time.Until(deadline)/40))
		defer cancel()
	}
	p := &planning{
		best:    best{w, make([]*prefix, w.points+1)},
		options: o,
		least:   make([]float64, w.points+1),
		slack:   math.MaxFloat32,
	}
	p.boundByReach()
	p.addWalk(w.greedy(func() bool { return ctx.Err() != nil }))
	// The three take turns that double, so that none costs more than a fixed share of the time.
	for turn := 20 * time.Millisecond; ctx.Err() == nil; turn *= 2 {
		if err := p.search(ctx, turn/8, false); err != nil {
			return Result{}, err
		}
		if p.result.Complete || p.result.OutOfMemory {
			break
		}
		if deadline, ok := ctx.Deadline(); ok && time.Until(deadline) < 4*turn {
			// Annealing needs to know its time, and this turn is the last long one.
			turn = time.Until(deadline) * 3 / 4
		}
		p.improve(ctx, turn)
		if err := p.search(ctx, turn/3, true); err != nil {
			return Result{}, err
		}
	}
	return p.finish(), nil
}

// planning is the state of one Plan.
type planning struct {
	best
	options Options
	result  Result
	least   []float64 // per count, a proved bound on the length that sees it
	slack   float64   // of the next run of A*pex
	rounds  uint64
}

// boundByReach is the first bound: a walk sees no point before it can reach one of its viewers.
func (p *planning) boundByReach() {
	fromStart := p.to(p.Start)
	for point, viewers := range p.viewers {
		p.least[point+1] = math.Inf(1)
		for _, v := range viewers {
			p.least[point+1] = min(p.least[point+1], fromStart.From(int(v)))
		}
	}
	slices.Sort(p.least)
}

// search runs the exact search, or A*pex for a bound, for a while.
func (p *planning) search(ctx context.Context, turn time.Duration, merging bool) error {
	ctx, cancel := context.WithTimeout(ctx, turn)
	defer cancel()
	// A walk that sees all is the only one that can prune a label.
	problem := p.problem()
	o := search.Options{MaxMemory: p.options.MaxMemory, Hints: [][]int{p.shortestSeeing(p.points).edges}}
	if merging {
		problem.Near = irisNear(p.slack)
		o.Algorithm = search.Apex
	}
	o.Progress = func(search.Stats) { p.report() }
	r, err := search.Solve(ctx, problem, o)
	for _, path := range r.Paths {
		p.addWalk(path.Edges)
	}
	p.result.Generated += r.Generated
	p.result.Expanded += r.Expanded
	p.result.Complete = p.result.Complete || r.Complete
	p.result.OutOfMemory = r.OutOfMemory && !merging
	if merging && ctx.Err() == nil && !r.OutOfMemory {
		p.slack = min(p.slack/1.5, 8)
	}
	// The bound's corners come by rising length and count.
	count := 0
	for _, corner := range r.Bound {
		for ; count <= p.points-int(corner[1]); count++ {
			p.least[count] = max(p.least[count], corner[0])
		}
	}
	return err
}

func (p *planning) report() {
	for count := p.points; p.options.Progress != nil; count-- {
		if walk := p.bySeen[count]; walk != nil {
			p.options.Progress(count, p.points, walk.length)
			return
		}
	}
}

// targets are the shares of the points for which walks are tuned. Prefixes of those serve the rest.
var targets = []float64{1, 0.99, 0.97, 0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5, 0.35, 0.2}

// improve anneals a tour for each target, on all cores, within about the given time.
func (p *planning) improve(ctx context.Context, turn time.Duration) {
	var mu sync.Mutex
	// Longer tours need more time.
	weight := func(share float64) float64 { return share * share * share }
	total := 0.0
	for _, share := range targets {
		total += weight(share)
	}
	p.rounds++
	_ = parallel.For(ctx, len(targets), func(i int) { // an early end keeps what there is
		target := int(math.Ceil(targets[i] * float64(p.points)))
		began := time.Now()
		allowed := turn.Seconds() * min(1, float64(runtime.GOMAXPROCS(0))*weight(targets[i])/total)
		mu.Lock()
		from := p.shortestSeeing(target)
		mu.Unlock()
		progress := func() float64 {
			if ctx.Err() != nil || allowed <= 0 {
				return 1
			}
			return time.Since(began).Seconds() / allowed
		}
		rng := rand.New(rand.NewPCG(p.rounds, uint64(i)))
		stops := newTour(p.world, from.vertices).anneal(target, rng, progress)
		edges := p.edgesOf(stops)
		mu.Lock()
		defer mu.Unlock()
		p.addWalk(edges)
		p.report()
	})
}

func (p *planning) finish() Result {
	p.result.Seeable = p.points
	for _, count := range p.front() {
		walk := p.bySeen[count]
		least := min(p.least[count], walk.length)
		if p.result.Complete {
			least = walk.length
		}
		p.result.Walks = append(p.result.Walks, Walk{count, walk.length, least, slices.Clip(walk.vertices)})
	}
	return p.result
}

package roadmap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/parallel"
)

// Options says how to build a roadmap. The same options give the same roadmap on any number of cores.
type Options struct {
	// Samples is the number of random vertices. In [Workspace.Build] on a map it is approximate, and counts
	// those that fall in walls too.
	Samples int
	Seed    int64
	// Progress, if set, is told how far each stage has come, by one goroutine at a time.
	Progress func(stage string, done, total int)
}

// normalised checks o and fills in its defaults.
func (o Options) normalised() (Options, error) {
	if o.Samples < 1 || o.Samples > limits.Samples {
		return o, fmt.Errorf("samples is %d; want 1 up to the limit of %d", o.Samples, limits.Samples)
	}
	if o.Progress == nil {
		o.Progress = func(string, int, int) {}
	}
	return o, nil
}

var errFitsNowhere = errors.New("no sample is valid: the robot fits nowhere")

// Sampling gives up, and keeps what it has, after this many tries per sample.
const (
	maxDraws  = 500
	maxSteers = 50
)

// Build samples a roadmap and joins each vertex to its nearest neighbours.
func Build(ctx context.Context, space Space, o Options) (*Roadmap, error) {
	o, err := o.normalised()
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(uint64(o.Seed), 0))
	var configs [][]float64
	var links [][2]int32
	if grower, ok := space.(Grower); ok {
		configs, links = grow(ctx, grower, rng, o)
	} else {
		configs = sample(ctx, space, rng, o.Samples)
	}
	if surveyor, ok := space.(Surveyor); ok && ctx.Err() == nil {
		var more [][2]int32
		configs, more = surveyor.Survey(configs)
		links = append(links, more...)
	}
	if len(configs) == 0 && ctx.Err() == nil {
		return nil, errFitsNowhere
	}
	renumber(configs, links)
	near := newIndex(space, configs)
	edges, err := connect(ctx, near, configs, o)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	r, err := New(space, configs, append(edges, links...))
	if err == nil {
		r.nearest = near.nearest
	}
	return r, err
}

// sample draws up to n valid configurations.
func sample(ctx context.Context, space Space, rng *rand.Rand, n int) (configs [][]float64) {
	for draws := 0; len(configs) < n && draws < maxDraws*n && ctx.Err() == nil; draws++ {
		if q := space.Sample(rng); space.Check(q) == nil {
			configs = append(configs, q)
		}
	}
	return configs
}

// grow steers towards random samples from the nearest configurations so far, a batch at a time. Each
// keeps the edge from the one that it grew from, which need not be among its nearest in the end.
func grow(ctx context.Context, space Grower, rng *rand.Rand, o Options) (configs [][]float64, links [][2]int32) {
	configs = slices.Clone(space.Roots())
	for tries := 0; len(configs) < o.Samples && tries < maxSteers*o.Samples && ctx.Err() == nil; {
		near := newIndex(space, configs)
		batch := make([][]float64, 8+len(configs)/16)
		for i := range batch {
			batch[i] = space.Sample(rng)
		}
		parents := make([]int32, len(batch))
		err := parallel.For(ctx, len(batch), func(i int) {
			parents[i] = near.nearest(batch[i], 1)[0]
			from := configs[parents[i]]
			batch[i] = space.Steer(from, batch[i])
			if batch[i] != nil && !space.Connects(from, batch[i]) {
				batch[i] = nil
			}
		})
		if err != nil {
			break
		}
		for i, q := range batch {
			if q != nil && len(configs) < o.Samples {
				links = append(links, [2]int32{parents[i], int32(len(configs))})
				configs = append(configs, q)
			}
		}
		tries += len(batch)
		o.Progress("sampling", len(configs), o.Samples)
	}
	return configs, links
}

// connect joins each vertex to those of its nearest neighbours that it can reach.
func connect(ctx context.Context, near *index, configs [][]float64, o Options) ([][2]int32, error) {
	k := neighbours(len(configs), near.space.Dim())
	lists := make([][]int32, len(configs))
	err := parallel.For(ctx, len(configs), func(v int) { lists[v] = near.nearest(configs[v], k+1) })
	if err != nil {
		return nil, err
	}
	var mu sync.Mutex
	var edges [][2]int32
	done := 0
	err = parallel.For(ctx, len(configs), func(i int) {
		var own [][2]int32
		u := int32(i)
		for _, w := range lists[u] {
			// A pair that is in both lists is tried once, by its lower vertex.
			mine := u < w || !slices.Contains(lists[w], u)
			if mine && near.space.Connects(configs[min(u, w)], configs[max(u, w)]) {
				own = append(own, [2]int32{u, w})
			}
		}
		mu.Lock()
		defer mu.Unlock()
		edges = append(edges, own...)
		done++
		o.Progress("connecting", done, len(configs))
	})
	return edges, err
}

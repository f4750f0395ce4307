package core

import (
	"context"
	"reflect"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/internal/scene"
	"github.com/shadowplan/shadowplan/node/internal/params"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

type planar = planner.Planner[*shadows.Field]

// floor is the roadmap that the map and parameters call for, and the last one built.
type floor struct {
	wanted  scene.Floor
	version int
	cancel  context.CancelFunc // of the build under way
	built   built
}

// built is a planner without obstacles, or the reason that there is none.
type built struct {
	version int
	spec    scene.Floor
	planner *planar
	err     error
}

func floorOf(p params.Values) scene.Floor {
	f := scene.Floor{Radius: p.Radius, Roadmap: scene.Roadmap{Samples: int(p.Samples), Seed: p.Seed, UnknownIsFree: p.UnknownIsFree}}
	if len(p.Bounds) == 4 {
		f.Roadmap.Bounds = new([4]float64(p.Bounds))
	}
	if p.VerticesFile != "" && p.EdgesFile != "" { // they may be set one at a time
		f.Roadmap.VerticesFile, f.Roadmap.EdgesFile = p.VerticesFile, p.EdgesFile
	}
	return f
}

func checkFiles(p params.Values) (err error) {
	if f := floorOf(p); !f.Sampled() {
		_, _, err = f.Disc()
	}
	return err
}

// floorChanged orders a new roadmap if the present state calls for another. n.mu is held.
func (n *Node) floorChanged() {
	f, spec := &n.floor, floorOf(n.params)
	// New parameters end the build under way. A new map does not, or a stream of them would starve it.
	spec.Map = f.wanted.Map
	same := f.version > 0 && reflect.DeepEqual(spec, f.wanted)
	if !same && f.cancel != nil {
		f.cancel()
	}
	if spec.Map = n.floorMap.value; same && sameMap(spec.Map, f.wanted.Map) {
		return
	}
	f.wanted = spec
	f.version++
	n.wakeBuilder.raise()
}

func (n *Node) build(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	b := built{err: failure(Timeout, "there is no map yet, and neither roadmap.bounds nor roadmap files are set")}
	n.locked(func() { b.version, b.spec, n.floor.cancel = n.floor.version, n.floor.wanted, cancel })
	began := time.Now()
	possible := b.spec.Map != nil || b.spec.Roadmap.Bounds != nil || !b.spec.Sampled()
	if possible {
		if disc, r, err := b.spec.Build(ctx); err != nil {
			b.err = failure(NoPath, "there is no roadmap: %w", err)
		} else {
			b.planner, b.err = planner.New[*shadows.Field](disc, r), nil
		}
	}
	n.locked(func() {
		switch {
		case ctx.Err() != nil:
			return
		case b.err == nil:
			g := b.planner.Roadmap().Graph()
			n.log(Info, "the roadmap is ready: %d vertices and %d edges in %v", g.Vertices(), g.Edges(), time.Since(began).Round(time.Millisecond))
		case possible:
			n.log(Error, "%v", b.err)
		default:
			n.log(Info, "waiting for a map")
		}
		n.floor.built = b
		n.announce()
		if n.standing.floorVersion < b.version {
			n.wakePlanner.raise()
		}
		n.wakePainter.raise()
	})
}

// maxBuildWait is how long a request waits for a roadmap that is being built.
const maxBuildWait = time.Minute

// awaitFloor returns a roadmap that knows of every map and parameter received so far. The one before
// it might lead through a new wall.
func (n *Node) awaitFloor(ctx context.Context) (b built) {
	var wanted int
	n.locked(func() { wanted = n.floor.version })
	n.await(ctx, maxBuildWait, func() bool {
		b = n.floor.built
		return b.version >= wanted
	})
	if b.version < wanted {
		return built{err: failure(Timeout, "the roadmap is still being built")}
	}
	return b
}

func sameMap(a, b *roadmap.Map) bool {
	return a == b || a != nil && b != nil && a.Width == b.Width && a.Resolution == b.Resolution &&
		a.Origin == b.Origin && a.Yaw == b.Yaw && slices.Equal(a.Cells, b.Cells)
}

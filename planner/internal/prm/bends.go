package prm

import (
	"context"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
)

// bends holds the vertices that the obstacles add to the roadmap, and their edges. It is immutable.
type bends struct {
	parts   []part       // per obstacle
	index   *plane.Index // of all the bends, in the order of their parts
	configs [][]float64  // likewise
	owner   []int32      // per bend, its part
}

// part is one obstacle's share. Its bends depend on the obstacles that overlap its zone, and its edges on
// the obstacles and the bends that overlap its surroundings.
type part struct {
	zone  r2.Rect
	bends []roadmap.Bend
	box   r2.Rect // around the bends
	*partEdges

	first      int32   // its first bend in the index
	neighbours []int32 // the obstacles that partEdges.ids name
}

// partEdges is shared between planners, so it names obstacles by their ids.
type partEdges struct {
	surroundings r2.Rect
	ids          []string
	edges        []bendEdge
	touches      []bendTouch // of each edge in turn
}

// bendEdge leads from one of a part's bends to a bend of a neighbour, or to the roadmap.
type bendEdge struct {
	from, to   int32
	neighbour  int32 // into ids, or onRoadmap
	touchesEnd int32
	length     float64
}

const onRoadmap = -1

type bendTouch struct {
	neighbour int32
	level     uint16
}

// refit builds a planner's bends, from those of the planner before it.
type refit struct {
	*Planar
	changes boxes // where an obstacle or a bend has come or gone
}

// fitBends gives p its bends. same holds, per obstacle, the index of an equal one in before, or -1.
func (r *rebuild) fitBends(ctx context.Context, p, before *Planar, same []int) error {
	p.bends = &bends{parts: make([]part, len(p.world.Obstacles))}
	f := refit{Planar: p}
	f.takeOver(before.bends.parts, same)
	if err := f.placeBends(ctx); err != nil {
		return err
	}
	p.bends.number()

	var occupied boxes
	var stale []int
	for i, pt := range p.bends.parts {
		occupied.add(pt.zone.Union(pt.box), i)
		if pt.partEdges == nil || f.changes.overlaps(pt.surroundings) {
			stale = append(stale, i)
		} else {
			r.touches += len(pt.touches)
		}
	}
	err := r.inParallel(ctx, len(stale), func(k int) int {
		edges := f.join(stale[k], &occupied)
		p.bends.parts[stale[k]].partEdges = edges
		return len(edges.touches)
	})
	if err == nil {
		f.nameNeighbours()
	}
	return err
}

// takeOver keeps the parts of the obstacles that have not changed.
func (f *refit) takeOver(old []part, same []int) {
	kept := make([]bool, len(old))
	for i, j := range same {
		if j >= 0 {
			f.bends.parts[i] = old[j]
			kept[j] = true
			continue
		}
		// The zone is a little larger than the extent, since a ring's corners stand out.
		zone := f.world.Extent(i)
		zone = zone.Expanded(zone.Size().Mul(0.05))
		f.bends.parts[i] = part{zone: zone, box: r2.EmptyRect()}
		f.changes.add(zone, 0)
	}
	for j, pt := range old {
		if !kept[j] {
			f.changes.add(pt.zone.Union(pt.box), 0)
		}
	}
}

// placeBends finds the bends of each obstacle that has changed, or whose neighbours have.
func (f *refit) placeBends(ctx context.Context) error {
	parts := f.bends.parts
	var zones boxes
	var stale []int
	for i, pt := range parts {
		zones.add(pt.zone, i)
		if f.changes.overlaps(pt.zone) {
			stale = append(stale, i)
		}
	}
	found := make([][]roadmap.Bend, len(stale))
	err := parallel.For(ctx, len(stale), func(k int) {
		isItself := func(j int32) bool { return int(j) == stale[k] }
		found[k] = f.world.Bends(stale[k], slices.DeleteFunc(zones.overlapping(parts[stale[k]].zone), isItself))
	})
	if err != nil {
		return context.Cause(ctx)
	}
	for k, i := range stale {
		pt := &parts[i]
		if slices.Equal(pt.bends, found[k]) {
			continue
		}
		f.changes.add(pt.box, 0)
		*pt = part{zone: pt.zone, bends: found[k], box: r2.EmptyRect()}
		for _, b := range pt.bends {
			pt.box = pt.box.AddPoint(b.At)
		}
		f.changes.add(pt.box, 0)
	}
	return nil
}

// number lists the bends of all the parts.
func (b *bends) number() {
	var points []r2.Point
	var values []float64
	for i := range b.parts {
		b.parts[i].first = int32(len(points))
		for _, bend := range b.parts[i].bends {
			points = append(points, bend.At)
			values = append(values, bend.At.X, bend.At.Y)
			b.owner = append(b.owner, int32(i))
		}
	}
	b.index = plane.NewIndex(points)
	b.configs = slices.Collect(slices.Chunk(values, 2))
}

// nameNeighbours finds the obstacles that each part's edges know by their ids.
func (f *refit) nameNeighbours() {
	number := make(map[string]int32, len(f.world.Obstacles))
	for i, o := range f.world.Obstacles {
		number[o.ID] = int32(i)
	}
	for i := range f.bends.parts {
		pt := &f.bends.parts[i]
		pt.neighbours = make([]int32, len(pt.ids))
		for k, id := range pt.ids {
			pt.neighbours[k] = number[id]
		}
	}
}

package prm

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/search"
)

// part is what queries have worked out for one obstacle, when they first came near it. Planners share it for as long as the
// obstacle stays the same. A ring and its links also depend on the neighbours, so each names those that it was made among.
type part struct {
	serial    uint64
	onRoadmap atomic.Pointer[search.Obstacle]
	ring      atomic.Pointer[ring]
	links     atomic.Pointer[links]
}

// serials names each part and each ring. A pointer would keep all the earlier ones alive.
var serials atomic.Uint64

// ring holds an obstacle's bends.
type ring struct {
	serial uint64
	among  []uint64 // the parts that overlap its zone
	bends  []roadmap.Bend
	box    r2.Rect // around the bends
}

// zoneOf returns a box that is a little larger than an obstacle's extent, since a ring's corners stand out.
func zoneOf(extent r2.Rect) r2.Rect { return extent.Expanded(extent.Size().Mul(0.05)) }

// ringOf returns an obstacle's ring, which is the last one unless a neighbour has changed.
func (q *planarQuery) ringOf(obstacle int32) *ring {
	neighbours := q.zones.Overlapping(q.zones.All[obstacle], nil)
	among := make([]uint64, len(neighbours))
	for k, i := range neighbours {
		among[k] = q.parts[i].serial
	}
	if last := q.parts[obstacle].ring.Load(); last != nil && slices.Equal(last.among, among) {
		return last
	}
	r := &ring{serial: serials.Add(1), among: among, box: r2.EmptyRect()}
	r.bends = q.world.Bends(int(obstacle), slices.DeleteFunc(neighbours, func(i int32) bool { return i == obstacle }))
	for _, b := range r.bends {
		r.box = r.box.AddPoint(b.At)
	}
	q.parts[obstacle].ring.Store(r)
	return r
}

// nearby is the obstacles that a query has come near, in the order in which it did so.
type nearby struct {
	obstacles []int32
	rings     []*ring
	first     []int32 // per ring, its first bend
	links     []*links
	// neighbours holds, per ring, the rings that its links are among.
	neighbours [][]int32

	index *plane.Index // of all the bends
	bends []roadmap.Bend
	owner []int32 // per bend, its ring
	// enough is the length up to which no path touches another obstacle.
	enough float64
}

// approach adds the obstacles that a path of some length could touch, with their bends, and joins the ends to those.
// If ctx ends first it fails, and the query is of no more use.
func (q *planarQuery) approach(ctx context.Context, length float64) error {
	known := len(q.obstacles)
	if q.index != nil && length < q.enough {
		return nil
	}
	reached := q.enough
	q.enough = math.Inf(1)
	for i, zone := range q.zones.All {
		switch least := q.leastLengthThrough(zone); {
		case least < reached || math.IsInf(least, 1):
		case least <= length:
			q.obstacles = append(q.obstacles, int32(i))
		default:
			q.enough = min(q.enough, least)
		}
	}
	if q.index != nil && len(q.obstacles) == known {
		return nil
	}
	q.rings = append(q.rings, make([]*ring, len(q.obstacles)-known)...)
	err := parallel.For(ctx, len(q.obstacles)-known, func(k int) { q.rings[known+k] = q.ringOf(q.obstacles[known+k]) })
	if err != nil {
		return err
	}
	q.numberBends(known)
	q.joinEnds()
	return nil
}

// leastLengthThrough returns no more than the length of a path that enters a box. It is +Inf for an empty one.
func (q *planarQuery) leastLengthThrough(box r2.Rect) float64 {
	if box.IsEmpty() {
		return math.Inf(1)
	}
	start, goal := plane.Point(q.Start), plane.Point(q.Goal)
	return plane.Norm(box.ClampPoint(start).Sub(start)) + plane.Norm(box.ClampPoint(goal).Sub(goal))
}

// numberBends gives numbers to those of the rings from one on.
func (q *planarQuery) numberBends(firstRing int) {
	known := len(q.bends)
	for k := firstRing; k < len(q.rings); k++ {
		q.first, q.bends = append(q.first, int32(len(q.bends))), append(q.bends, q.rings[k].bends...)
		q.owner = append(q.owner, slices.Repeat([]int32{int32(k)}, len(q.rings[k].bends))...)
	}
	q.bendConfigs = append(q.bendConfigs, plane.Configs(placesOf(q.bends[known:]))...)
	q.index = plane.NewIndex(placesOf(q.bends))
}

func placesOf(bends []roadmap.Bend) []r2.Point {
	places := make([]r2.Point, len(bends))
	for i, b := range bends {
		places[i] = b.At
	}
	return places
}

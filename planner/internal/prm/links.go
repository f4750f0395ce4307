package prm

import (
	"context"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/search"
)

// links holds the edges that lead from one ring's bends.
type links struct {
	among []uint64 // the rings in its surroundings, itself included
	reach reach
	// Edge e leads from a bend, which is among the first points, to a point of its own, which is the vertex targets[e].
	points  []r2.Point
	edges   [][2]int32
	targets []target

	measure sync.Once
	touched []search.Obstacle // per ring that they are among
}

// target is a bend of one of the rings that some links are among, or a vertex of the roadmap.
type target struct{ neighbour, vertex int32 }

const onRoadmap = -1

// link finds the links of each ring, unless those that it had last are still right.
func (q *planarQuery) link(ctx context.Context) error {
	if len(q.links) == len(q.rings) {
		return nil
	}
	occupied := make([]r2.Rect, len(q.rings))
	for k, r := range q.rings {
		occupied[k] = q.zones.All[q.obstacles[k]].Union(r.box)
	}
	all := plane.NewBoxes(occupied)
	q.links, q.neighbours = make([]*links, len(q.rings)), make([][]int32, len(q.rings))
	return parallel.For(ctx, len(q.rings), func(k int) {
		reach := q.reachOf(q.obstacles[k])
		q.neighbours[k] = all.Overlapping(q.rings[k].box.ExpandedByMargin(reach.toRoadmap), nil)
		among := make([]uint64, len(q.neighbours[k]))
		for n, other := range q.neighbours[k] {
			among[n] = q.rings[other].serial
		}
		last := &q.parts[q.obstacles[k]].links
		if q.links[k] = last.Load(); q.links[k] == nil || q.links[k].reach != reach || !slices.Equal(q.links[k].among, among) {
			q.links[k] = q.join(k, reach, among)
			last.Store(q.links[k])
		}
	})
}

// reach is how long an obstacle's links may be.
type reach struct{ toRoadmap, toBends float64 }

// reachOf lets links reach the ends of the roadmap's edges that the obstacle cuts. In a crowd they reach only the nearer bends.
func (q *planarQuery) reachOf(obstacle int32) reach {
	const crowd = 12
	zone := q.zones.All[obstacle]
	own := min(zone.Size().X, zone.Size().Y) / 2
	far := max(usualReach*q.edgeLength, own)
	for u, v := range q.longEdgesCutBy(obstacle) {
		far = max(far, q.world.Distance(q.config(u), q.config(v)))
	}
	around := max(len(q.zones.Overlapping(plane.Square(zone.Center(), far), nil)), crowd)
	return reach{far, max(own, far*math.Sqrt(crowd/float64(around)))}
}

// longEdgesCutBy yields the ends of the roadmap's edges that are beyond the usual reach, and may touch an obstacle.
func (q *planarQuery) longEdgesCutBy(obstacle int32) iter.Seq2[int, int] {
	return func(yield func(u, v int) bool) {
		extent := q.world.Extents.All[obstacle]
		for _, k := range q.longBoxes.Overlapping(extent, nil) {
			u, v := q.roadmap.Graph().Ends(q.longEdges[k])
			if !plane.Apart(&extent, plane.Point(q.config(u)), plane.Point(q.config(v)), 0) && !yield(u, v) {
				return
			}
		}
	}
}

// usualReach is in typical edges of the roadmap.
const usualReach = 2

// joiner finds the links of one ring.
type joiner struct {
	*planarQuery
	own    int
	result *links
	level  [1]int // scratch
}

func (q *planarQuery) join(own int, reach reach, among []uint64) *links {
	const edgesPerBend = 12 // about
	bends, first := q.rings[own].bends, q.first[own]
	l := &links{among: among, reach: reach, edges: make([][2]int32, 0, edgesPerBend*len(bends)), targets: make([]target, 0, edgesPerBend*len(bends))}
	l.points = make([]r2.Point, len(bends), (1+edgesPerBend)*len(bends))
	j := joiner{planarQuery: q, own: own, result: l}
	joined := make([][]int32, len(bends)) // per bend, those of its own ring that it has an edge with
	for v, bend := range bends {
		from := int32(v)
		l.points[v] = bend.At
		toBend := func(to int32) bool {
			owner := q.owner[to]
			isOwn, vertex := int(owner) == own, to-q.first[owner]
			if isOwn && slices.Contains(joined[from], vertex) {
				return true
			}
			neighbour, _ := slices.BinarySearch(q.neighbours[own], owner)
			if !j.add(from, target{int32(neighbour), vertex}, q.bendConfigs[to]) {
				return false
			}
			if isOwn {
				joined[from], joined[vertex] = append(joined[from], vertex), append(joined[vertex], from)
			}
			return true
		}
		if bend.Next >= 0 {
			toBend(first + int32(bend.Next))
		}
		fan := plane.Fan{From: bend.At, Reach: reach.toBends, Outward: bend.Outward}
		q.index.Join(fan, toBend)
		fan.Reach = reach.toRoadmap
		q.vertices.Join(fan, func(to int32) bool { return j.add(from, target{onRoadmap, to}, q.roadmap.Config(int(to))) })
	}
	return l
}

// add keeps an edge from a bend to a configuration, and reports whether the robot can take it.
func (j *joiner) add(from int32, t target, to []float64) bool {
	at, l := j.bendConfigs[j.first[j.own]+from], j.result
	if j.isShut(at, to) || !j.world.Connects(at, to) {
		return false
	}
	l.edges, l.targets = append(l.edges, [2]int32{from, int32(len(l.points))}), append(l.targets, t)
	l.points = append(l.points, plane.Point(to))
	return true
}

// isShut reports whether an edge touches a neighbour's shadow of risk 1.
func (j *joiner) isShut(from, to []float64) bool {
	box := plane.Span(plane.Point(from), plane.Point(to))
	for _, other := range j.neighbours[j.own] {
		if i := j.obstacles[other]; j.world.Extents.Meets(i, &box) {
			open := rung.Open(j.world.Obstacles[i].Risks)
			j.level[0] = open
			if j.world.Deepen(from, to, int(i), j.level[:]); j.level[0] > open {
				return true
			}
		}
	}
	return false
}

// endsOf returns the query's numbers for the ends of one of a ring's links.
func (q *planarQuery) endsOf(ring, edge int) (from, to int) {
	l, first := q.links[ring], q.firstBend()
	t := l.targets[edge]
	if to = int(t.vertex); t.neighbour != onRoadmap {
		to += first + int(q.first[q.neighbours[ring][t.neighbour]])
	}
	return first + int(q.first[ring]+l.edges[edge][0]), to
}

// touchesOf returns the levels of a ring's links, for each ring that they are among. It measures them once.
func (q *planarQuery) touchesOf(ring int) []search.Obstacle {
	l := q.links[ring]
	l.measure.Do(func() {
		levels, around := make([]uint16, len(l.edges)), r2.RectFromPoints(l.points...)
		edges, touched := make([]int32, len(l.edges)), make([]search.Obstacle, len(l.among))
		for n, other := range q.neighbours[ring] {
			if obstacle := q.obstacles[other]; around.Intersects(q.world.Extents.All[obstacle]) {
				q.world.EdgeLevels(int(obstacle), l.points, l.edges, levels)
				count := 0
				for e, level := range levels {
					edges[count], levels[count] = int32(e), level
					count += int(min(level, 1))
				}
				touched[n] = search.Obstacle{Edges: slices.Clone(edges[:count]), Levels: slices.Clone(levels[:count])}
			}
		}
		l.touched = touched
	})
	return l.touched
}

package prm

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/csr"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/pq"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/internal/spare"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// cheapest is backend.Graph.Cheapest. It takes in more obstacles for as long as a path through one of them could be cheaper.
func (q *planarQuery) cheapest(ctx context.Context, weight float64) (route trip.Path, found bool) {
	s := weighings.Get()
	defer func() {
		s.planarQuery = nil
		weighings.Put(s)
	}()
	s.reset(q, weight)
	direct, detour, cutoff := q.Account.Distance(q.Start, q.Goal), q.firstDetour(), trip.Cutoff(ctx)
	for length := direct + detour/2; cutoff.Err() == nil && q.approach(cutoff, length) == nil; {
		if s.extend(); s.run(cutoff) {
			return q.evaluate(s.route()), true
		}
		length = q.enough + max(detour/2, q.enough-direct)
		// A goal that is shut in would make it take in the whole floor.
		if s.open.Len() == 0 || q.isCostlyToGrow() && (ctx.Err() != nil || length > 4*(direct+detour)) {
			break
		}
	}
	return route, false
}

// stretch is about how much longer a route on the graph is than the straight line.
const stretch = 1.02

// worthwhile is the least, in metres, by which a label must beat another.
const worthwhile = 0.003

// bendsInReach is about how many a vertex looks at, where they lie densely.
const bendsInReach = 150

var weighings spare.Pool[weighing]

// weighing is A* on length + weight × risk. A vertex keeps only its cheapest label, which remembers what it has paid for
// each obstacle. That may miss the very cheapest route, so it proves nothing.
//
// It needs no links and no edge risks. A bend has an edge to each vertex near it, and an edge is measured only if it could improve a label.
type weighing struct {
	*planarQuery
	weight float64
	added  csr.Rows // the edges of the ends, round each ring, and from the ends of the long edges that an obstacle cuts
	labels []label  // per vertex
	tolls  []toll
	ends   [][2]int32 // of the added edges
	open   pq.Indexed[float64]

	// free holds the level of each obstacle that is not paid for: a far tail, or what no path avoids. The final price counts them.
	free []int
	// held is free, raised by the tolls of the label in hand.
	held []int

	// The edges from the vertex in hand, and the obstacles that they could touch.
	steps []step
	near  []int32
	level [1]int // scratch
}

type label struct {
	cost           float64 // -Inf once it is closed
	parent, latest int32   // the vertex before it, and its last toll or none
	standing       int32   // the last toll of the vertex itself, or none, or unmeasured
}

// toll says that a path has gone to a level of an obstacle. The tolls of a path form a list.
type toll struct {
	obstacle, level, before int32
	price                   float64 // the weight times the level's risk
}

const none, unmeasured = -1, -2

// step is an edge that could improve the label at its end.
type step struct {
	to      int
	length  float64
	isClear bool // of the walls, for certain
}

// reset leaves only the start open.
func (s *weighing) reset(q *planarQuery, weight float64) {
	s.planarQuery, s.weight, s.tolls, s.labels = q, weight, s.tolls[:0], s.labels[:0]
	s.open.Reset(0)
	s.addLabels()
	s.labels[s.start] = label{latest: none}
	s.open.Lower(int32(s.start), 0)
	s.free = make([]int, len(q.Account.Obstacles))
	q.Account.Levels(q.Goal, q.Goal, 0, s.free)
}

// extend takes in the obstacles that the query has approached since. No label so far has come near them, so the search can go on.
func (s *weighing) extend() {
	const coarse = 10 // a route's length is that much less precise than a path's
	for _, i := range s.obstacles {
		s.free[i] = max(s.free[i], backend.FreeLevel(s.Account.Obstacles[i].Risks, s.weight/coarse))
	}
	s.held = append(s.held[:0], s.free...)
	s.ends = s.appendRingEdges(append(s.ends[:0], s.edges...))
	s.added = csr.New(s.vertexCount(), s.ends, csr.Both)
	s.addLabels()
}

func (s *weighing) addLabels() {
	for n := s.vertexCount(); len(s.labels) < n; {
		s.labels = append(s.labels, label{cost: math.Inf(1), standing: unmeasured})
	}
	s.open.Extend(len(s.labels))
}

// appendRingEdges appends those that may be too long to be found by looking round. They have not been tested.
func (s *weighing) appendRingEdges(edges [][2]int32) [][2]int32 {
	for k, r := range s.rings {
		first, obstacle := int32(s.firstBend())+s.first[k], s.obstacles[k]
		var ends []int32
		for u, v := range s.longEdgesCutBy(obstacle) {
			if free := s.free[obstacle]; s.Account.ChargeDeeper(s.config(u), s.config(v), int(obstacle), free, s.level[:]) > free {
				ends = append(ends, int32(u), int32(v))
			}
		}
		slices.Sort(ends)
		for _, end := range slices.Compact(ends) {
			at := plane.Point(s.config(int(end)))
			for v, bend := range r.bends {
				if plane.Passes(bend.Outward, at.Sub(bend.At)) {
					edges = append(edges, [2]int32{first + int32(v), end})
				}
			}
		}
		for v, bend := range r.bends {
			if bend.Next >= 0 {
				edges = append(edges, [2]int32{first + int32(v), first + int32(bend.Next)})
			}
		}
	}
	return edges
}

// run reports whether it has reached the goal. It stops with labels left open, if a way through an obstacle that it does not know could be cheaper.
func (s *weighing) run(ctx context.Context) bool {
	for count := 0; s.open.Len() > 0 && (count%256 != 0 || ctx.Err() == nil); count++ {
		switch least, v := s.open.Pop(); {
		case least >= s.enough:
			s.open.Lower(v, least)
			return false
		case int(v) == s.goal:
			return true
		default:
			s.expand(int(v))
		}
	}
	return false
}

func (s *weighing) expand(u int) {
	here, longest := s.labels[u], 0.0
	s.labels[u].cost = math.Inf(-1)
	s.findSteps(u, here.cost)
	for _, next := range s.steps {
		longest = max(longest, next.length)
	}
	s.near = s.world.Extents.Overlapping(plane.Square(plane.Point(s.config(u)), longest), s.near)
	for t := here.latest; t != none; t = s.tolls[t].before {
		s.held[s.tolls[t].obstacle] = max(s.held[s.tolls[t].obstacle], int(s.tolls[t].level))
	}
	for _, next := range s.steps {
		if cost := here.cost + next.length; cost+s.leastToll(next.to) < s.labels[next.to].cost-worthwhile {
			s.relax(u, next, cost, here.latest)
		}
	}
	for t := here.latest; t != none; t = s.tolls[t].before {
		s.held[s.tolls[t].obstacle] = s.free[s.tolls[t].obstacle]
	}
}

// findSteps lists the edges from a vertex that has a cost.
func (s *weighing) findSteps(u int, cost float64) {
	at, firstBend, reach := plane.Point(s.config(u)), s.firstBend(), usualReach*s.edgeLength
	s.steps = s.steps[:0]
	consider := func(v int, length float64, isClear bool) {
		if cost+length < s.labels[v].cost-worthwhile {
			s.steps = append(s.steps, step{v, length, isClear})
		}
	}
	for _, a := range s.added.Of(int32(u)) {
		consider(int(a.To), plane.Norm(plane.Point(s.config(int(a.To))).Sub(at)), int(a.Edge) < len(s.edges))
	}
	var outward r2.Point
	if g, lengths := s.roadmap.Graph(), s.roadmap.Lengths(); u < g.Vertices() {
		for e, v := range g.From(u) {
			consider(v, lengths[e], true)
		}
	} else if u >= firstBend {
		outward = s.bends[u-firstBend].Outward
		s.vertices.Within(at, reach, func(v int32, way r2.Point) {
			if cost < s.labels[v].cost && plane.Passes(outward, way) {
				consider(int(v), plane.Norm(way), false)
			}
		})
	}
	s.index.Within(at, min(reach, s.index.RadiusOf(bendsInReach)), func(b int32, way r2.Point) {
		if v := firstBend + int(b); cost < s.labels[v].cost && plane.Passes(s.bends[b].Outward, way.Mul(-1)) && plane.Passes(outward, way) {
			consider(v, plane.Norm(way), false)
		}
	})
}

// leastToll returns what the label in hand would pay for standing at a vertex. Most edges to it need no measuring after that.
func (s *weighing) leastToll(v int) (total float64) {
	l := &s.labels[v]
	if l.standing == unmeasured {
		l.standing = none
		box := plane.Square(plane.Point(s.config(v)), 0)
		for _, i := range s.near {
			if !s.world.Extents.Meets(i, &box) {
				continue
			}
			if level := s.Account.ChargeDeeper(s.config(v), s.config(v), int(i), s.free[i], s.level[:]); level > s.free[i] {
				l.standing = s.addToll(i, level, l.standing)
			}
		}
	}
	for t := l.standing; t != none; t = s.tolls[t].before {
		total += s.due(&s.tolls[t])
	}
	return total
}

// addToll puts one after another, and returns its number.
func (s *weighing) addToll(obstacle int32, level int, before int32) int32 {
	price := math.Inf(1)
	if risk := s.Account.Obstacles[obstacle].Risks[level-1]; risk <= s.Limit && risk < 1 {
		price = s.weight * risk
	}
	s.tolls = append(s.tolls, toll{obstacle, int32(level), before, price})
	return int32(len(s.tolls) - 1)
}

// due returns how much of a toll the label in hand has not paid yet.
func (s *weighing) due(t *toll) float64 {
	if held := s.held[t.obstacle]; int(t.level) > held {
		return t.price - s.weight*rung.Risk(s.Account.Obstacles[t.obstacle].Risks, held)
	}
	return 0
}

// relax charges a label for its last edge, and keeps it if it is still the cheapest at its vertex.
func (s *weighing) relax(u int, next step, cost float64, latest int32) {
	from, to, kept, l := s.config(u), s.config(next.to), len(s.tolls), &s.labels[next.to]
	box := plane.Span(plane.Point(from), plane.Point(to))
	for k := 0; k < len(s.near) && cost < l.cost; k++ {
		i := s.near[k]
		if !s.world.Extents.Meets(i, &box) {
			continue
		}
		if level := s.Account.ChargeDeeper(from, to, int(i), s.held[i], s.level[:]); level > s.held[i] {
			latest = s.addToll(i, level, latest)
			cost += s.due(&s.tolls[latest])
		}
	}
	if cost >= l.cost || !s.admitsVertex(next.to) || s.IsBarred(from, to) || !next.isClear && !s.world.Connects(from, to) {
		s.tolls = s.tolls[:kept]
		return
	}
	l.cost, l.parent, l.latest = cost, int32(u), latest
	s.open.Lower(int32(next.to), cost+stretch*plane.Norm(plane.Point(to).Sub(plane.Point(s.Goal))))
}

// route returns the vertices from the start to the goal.
func (s *weighing) route() []int {
	vertices := []int{s.goal}
	for v := s.goal; v != s.start; vertices = append(vertices, v) {
		v = int(s.labels[v].parent)
	}
	slices.Reverse(vertices)
	return vertices
}

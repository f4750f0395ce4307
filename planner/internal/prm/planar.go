package prm

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/search"
)

// Planar is the builder for a disc, on a roadmap that fits its obstacles.
type Planar struct {
	measured // without edge risks, which the parts have
	fitted
}

// fitted is what a Planar has beside its roadmap.
type fitted struct {
	vertices   *plane.Index // the roadmap's
	edgeLength float64      // a typical one
	longEdges  []int        // those that are beyond the usual reach of a link
	longBoxes  *plane.Boxes

	parts []*part // per obstacle
	zones *plane.Boxes
}

// NewPlanar returns one for a world without obstacles.
func NewPlanar(r *roadmap.Roadmap, w *trip.World) *Planar {
	points := make([]r2.Point, r.Graph().Vertices())
	for v := range points {
		points[v] = plane.Point(r.Config(v))
	}
	p := &Planar{measured{roadmap: r, world: w}, fitted{vertices: plane.NewIndex(points), edgeLength: typicalLength(r.Lengths())}}
	var boxes []r2.Rect
	for e, length := range r.Lengths() {
		if length > usualReach*p.edgeLength {
			u, v := r.Graph().Ends(e)
			p.longEdges, boxes = append(p.longEdges, e), append(boxes, plane.Span(points[u], points[v]))
		}
	}
	p.longBoxes, p.zones = plane.NewBoxes(boxes), plane.NewBoxes(nil)
	return p
}

// With implements backend.Still. It works nothing out, since an obstacle costs only the queries that come near it.
func (p *Planar) With(_ context.Context, w *trip.World, same []int, _ func(done, total int)) (backend.Still, error) {
	next, zones := *p, make([]r2.Rect, len(same))
	next.world, next.parts = w, make([]*part, len(same))
	for i, j := range same {
		if zones[i] = zoneOf(w.Extents.All[i]); j >= 0 {
			next.parts[i] = p.parts[j]
		} else {
			next.parts[i] = &part{serial: serials.Add(1)}
		}
	}
	next.zones = plane.NewBoxes(zones)
	return &next, nil
}

// Grain implements backend.Still. The route itself is added to the roadmap, so a path needs only room for the next ring round
// an obstacle.
func (*Planar) Grain() float64 { return 0.6 }

// planarQuery is a query whose roadmap has bends.
type planarQuery struct {
	*query
	fitted
	nearby
	attached int // how many of its edges are the roadmap's attachment
}

func (p *Planar) attach(query backend.Query) (*planarQuery, error) {
	q, err := p.measured.attach(query)
	q.route = q.Along
	if d := q.Account.Departure; d != nil {
		q.route = slices.Concat(q.route, d.Exits)
	}
	return &planarQuery{query: q, fitted: p.fitted, attached: len(q.edges)}, err
}

// Build implements backend.Builder.
func (p *Planar) Build(query backend.Query) (*backend.Graph, error) {
	q, err := p.attach(query)
	if err != nil {
		return nil, err
	}
	g := q.graph()
	g.Search = q.searchRegions
	if q.Shortcut {
		g.Cheapest = q.cheapest
		newPuller(q.Query).finishPathsOf(g)
	}
	return g, nil
}

// Around returns the roadmap with the ends of a query, and the place of each vertex. Among many obstacles it returns only the
// part that holds every path up to a length.
func (p *Planar) Around(ctx context.Context, query backend.Query, length float64) (search.RiskProblem, []r2.Point, error) {
	q, err := p.attach(query)
	if err == nil {
		err = q.approach(ctx, length)
	}
	if err != nil {
		return search.RiskProblem{}, nil, err
	}
	if !q.isCostlyToGrow() {
		length = math.Inf(1)
	}
	whole, err := q.cut(ctx, length)
	if err != nil {
		return search.RiskProblem{}, nil, err
	}
	all := make([]search.Obstacle, len(p.parts))
	for k, i := range whole.obstacles {
		all[i] = whole.Obstacles[k]
	}
	whole.Obstacles = all
	return whole.RiskProblem, plane.Points(q.waypoints(whole.vertices)), nil
}

// manyObstacles take about as long to build as a usual search takes.
const manyObstacles = 50

// firstDetour returns by how much a path may be longer than the straight line, and lie in the first region. It allows for the
// roadmap's grain, unless many obstacles bring their own bends.
func (q *planarQuery) firstDetour() float64 {
	direct, grain := q.Account.Distance(q.Start, q.Goal), 4*q.edgeLength+1e-3
	if len(q.parts) > manyObstacles {
		lengths := make([]float64, len(q.parts))
		for i, zone := range q.zones.All {
			lengths[i] = q.leastLengthThrough(zone)
		}
		slices.Sort(lengths)
		grain = min(grain, max(lengths[manyObstacles]-direct, grain/8))
	}
	return direct/10 + grain
}

// searchRegions searches ever larger regions round the trip, until one is shown to hold the whole front.
func (q *planarQuery) searchRegions(ctx context.Context, found func([]trip.Path)) (front trip.Front, err error) {
	searching, cancel := q.searchTime(ctx)
	defer cancel()
	answered := false
	offer := func(routes []trip.Path) {
		if q.Shortcut && len(routes) > 0 {
			found(routes)
			answered = true
		}
	}
	direct, hints := q.Account.Distance(q.Start, q.Goal), q.Hints
	for detour := q.firstDetour(); ; {
		begun := trip.TimeToFirstPath(ctx)
		r, err := q.cut(trip.Cutoff(ctx), direct+detour)
		if trip.Cutoff(ctx).Err() != nil {
			front.Withdraw(trip.OutOfTime)
			return front, nil
		} else if err != nil {
			return front, err
		}
		result, err := q.searchRegion(searching, r, q.searchOptions(r, hints, begun), func(routes []trip.Path) {
			begun()
			offer(routes)
		})
		if begun(); err != nil {
			return front, err
		}
		front = trip.Front{Paths: q.routesOf(r, result.Paths), Proof: trip.Proof{Stats: front.Stats}}
		if front.RestOn(trip.ProofOf(result)); r.holds(result.Paths) {
			offer(front.Paths)
			return front, nil
		}
		if q.isCostlyToGrow() {
			offer(front.Paths)
		}
		// Even out of time, the search goes on until it has a first answer.
		if answered {
			ctx = trip.Optional(ctx)
		}
		if answered && searching.Err() != nil || trip.MayBegin(ctx) != nil {
			front.Withdraw(trip.OutOfTime)
			return front, nil
		}
		hints = append(front.Routes(), hints...)
		switch safest := result.Paths[0]; {
		case r.route(safest.Vertices) != nil:
			detour = max(1.5*detour, 1.05*safest.Costs[1]-direct)
		case q.isCostlyToGrow():
			detour *= 2
		default:
			detour *= 4
		}
	}
}

// isCostlyToGrow reports whether so many obstacles lie beyond the region that the first answer should not wait for a larger one.
func (q *planarQuery) isCostlyToGrow() bool {
	return len(q.parts)-len(q.obstacles) > manyObstacles
}

// searchRegion searches until its paths show that the region is too small. It offers those that do not.
func (q *planarQuery) searchRegion(ctx context.Context, r *region, o search.Options, offer func([]trip.Path)) (search.Result, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	o.Improved = func(paths []search.Path) {
		if r.holds(paths) {
			offer(q.routesOf(r, paths))
		} else {
			stop()
		}
	}
	return search.SolveRisk(ctx, r.RiskProblem, o)
}

// holds reports whether a front shows that no path outside the region is needed. A path that goes outside is
// longer than the bound, so it is enough that the safest one is not.
func (r *region) holds(front []search.Path) bool {
	return len(front) == 0 || front[0].Costs[1] <= r.bound
}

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
	measured
	vertices   *plane.Index // the roadmap's
	edgeLength float64      // a typical one
	bends      *bends
}

// NewPlanar returns one for a world without obstacles.
func NewPlanar(r *roadmap.Roadmap, w *trip.World) *Planar {
	points := make([]r2.Point, r.Graph().Vertices())
	for v := range points {
		points[v] = plane.Point(r.Config(v))
	}
	return &Planar{measured{roadmap: r, world: w}, plane.NewIndex(points), typicalLength(r.Lengths()), &bends{index: plane.NewIndex(nil)}}
}

// With implements backend.Still. It shares an obstacle's bends too, unless a neighbour has changed.
func (p *Planar) With(ctx context.Context, w *trip.World, same []int, progress func(done, total int)) (backend.Still, error) {
	r, err := p.update(ctx, w, same, progress)
	if err != nil {
		return nil, err
	}
	next := *p
	next.measured = r.measured
	if len(r.changed) == 0 && len(same) == len(p.edgeRisks) && slices.IsSorted(same) {
		return &next, nil
	}
	return &next, r.fitBends(ctx, &next, p, same)
}

// Grain implements backend.Still. The route itself is added to the roadmap, so a path needs only room for the next ring round
// an obstacle.
func (*Planar) Grain() float64 { return 0.6 }

// planarQuery is a query whose roadmap has bends.
type planarQuery struct {
	*query
	vertices   *plane.Index
	edgeLength float64
	bends      *bends
}

func (p *Planar) attach(query backend.Query) (planarQuery, error) {
	q, err := p.measured.attach(query)
	q.bendConfigs, q.route = p.bends.configs, q.Along
	if d := q.Account.Departure; d != nil {
		q.route = slices.Concat(q.route, d.Exits)
	}
	return planarQuery{q, p.vertices, p.edgeLength, p.bends}, err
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
		newPuller(q.Query).finishPathsOf(g)
	}
	return g, nil
}

// Whole returns all of the roadmap with the ends of a query, and the place of each vertex.
func (p *Planar) Whole(ctx context.Context, query backend.Query) (search.RiskProblem, []r2.Point, error) {
	q, err := p.attach(query)
	if err != nil {
		return search.RiskProblem{}, nil, err
	}
	q.joinEnds()
	whole, err := q.cut(ctx, math.Inf(1))
	if err != nil {
		return search.RiskProblem{}, nil, err
	}
	return whole.RiskProblem, plane.Points(q.waypoints(whole.vertices)), nil
}

// searchRegions searches ever larger regions round the trip, until one is shown to hold the whole front.
func (q planarQuery) searchRegions(ctx context.Context, found func([]trip.Path)) (front trip.Front, err error) {
	q.joinEnds()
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
	for detour := direct/10 + 4*q.edgeLength + 1e-3; ; {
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
		// Even out of time, the search goes on until it has a first answer.
		if answered {
			ctx = trip.Optional(ctx)
		}
		if answered && searching.Err() != nil || trip.MayBegin(ctx) != nil {
			front.Withdraw(trip.OutOfTime)
			return front, nil
		}
		hints = append(front.Routes(), hints...)
		if safest := result.Paths[0]; r.route(safest.Vertices) != nil {
			detour = max(1.5*detour, 1.05*safest.Costs[1]-direct)
		} else {
			detour *= 4
		}
	}
}

// searchRegion searches until its paths show that the region is too small. It offers those that do not.
func (q planarQuery) searchRegion(ctx context.Context, r *region, o search.Options, offer func([]trip.Path)) (search.Result, error) {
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

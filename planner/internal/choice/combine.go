package choice

import (
	"cmp"
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// So many combinations are carried from leg to leg, and so many once time is up.
const (
	maxPartialPaths = 64
	maxLatePaths    = 4
)

// combination is a partial path followed by a path of the next leg.
type combination struct {
	first, second *trip.Path
	length, risk  float64
}

// appendWorse appends the greater of two risks from each obstacle.
func appendWorse(risks, a, b []float64) []float64 {
	for i, risk := range a {
		risks = append(risks, max(risk, b[i]))
	}
	return risks
}

// combine returns the Pareto front over each partial path followed by each path of the next leg. The first leg has
// no partial paths.
func (c *choice) combine(ctx context.Context, partial, leg []trip.Path) []trip.Path {
	if p := leg[0]; partial == nil {
		partial = []trip.Path{{Risks: make([]float64, len(p.Risks)), Waypoints: p.Waypoints[:1], Vertices: p.Vertices[:1]}}
	}
	if ctx.Err() != nil {
		partial, leg = trip.Thinned(partial, maxLatePaths), trip.Thinned(leg, maxLatePaths)
	}
	var all []combination
	var risks []float64
	for i := range partial {
		for k := range leg {
			risks = appendWorse(risks[:0], partial[i].Risks, leg[k].Risks)
			all = append(all, combination{&partial[i], &leg[k], partial[i].Length + leg[k].Length, c.Account.Total(risks)})
		}
	}
	slices.SortFunc(all, func(a, b combination) int {
		return cmp.Or(cmp.Compare(a.length, b.length), cmp.Compare(a.risk, b.risk))
	})

	front := []combination{all[0]}
	for _, next := range all[1:] {
		last := &front[len(front)-1]
		switch {
		case next.risk >= last.risk:
		case last.risk > c.Limit:
			// Risk only grows. Of the paths over the limit, only the safest is kept, to be reported.
			*last = next
		default:
			front = append(front, next)
		}
	}

	var paths []trip.Path
	for _, joined := range c.thinned(front) {
		paths = append(paths, joined.path(c.Still.Roadmap().Graph().Vertices()))
	}
	return paths
}

// thinned returns the combinations to carry on. The one to select so far is among them.
func (c *choice) thinned(front []combination) []combination {
	costs := make([]trip.Path, len(front))
	for i, joined := range front {
		costs[i] = trip.Path{Length: joined.length, Risk: joined.risk}
	}
	kept := trip.Thinned(front, maxPartialPaths)
	if best := c.Plain().Select(costs); best >= 0 && !slices.Contains(kept, front[best]) {
		after := slices.IndexFunc(kept, func(k combination) bool { return k.length > front[best].length })
		kept = slices.Insert(kept, after, front[best])
	}
	return kept
}

// path joins the two. Each leg numbers its own vertices from offRoadmap on, and on the whole trip they count on.
func (c combination) path(offRoadmap int) trip.Path {
	vertices := slices.Concat(c.first.Vertices, c.second.Vertices[1:])
	next := max(offRoadmap, slices.Max(c.first.Vertices)+1)
	for i := len(c.first.Vertices); i < len(vertices); i++ {
		if vertices[i] >= offRoadmap {
			vertices[i] = next
			next++
		}
	}
	return trip.Path{
		Risk:      c.risk,
		Length:    c.length,
		Risks:     appendWorse(nil, c.first.Risks, c.second.Risks),
		Waypoints: slices.Concat(c.first.Waypoints, c.second.Waypoints[1:]),
		Vertices:  vertices,
	}
}

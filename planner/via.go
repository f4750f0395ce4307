package planner

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/internal/parallel"
)

// maxPartialPaths bounds the combinations that are carried from leg to leg.
const maxPartialPaths = 64

// maxLatePaths is how many combinations are priced as a whole after time is up.
const maxLatePaths = 8

// guidedLegs is how many legs keep their route, avoid tight gaps and move their stops to spare the limit. Later ones
// do so when the robot is nearer, which spares a long patrol from being planned several times over.
const guidedLegs = 4

// chooseVia is joinLegs, except that it moves the stops to safer places if the trip is over the limit. Stops that
// are each within it need not be so together.
func (p *Planner[O]) chooseVia(ctx context.Context, r Request) (Choice, error) {
	c, err := p.joinLegs(ctx, r)
	if err != nil || c.Selected >= 0 || !(r.GoalTolerance > 0) {
		return c, err
	}
	stops := c.stops[:min(len(c.stops), guidedLegs)]
	share := r.goalRisk / float64(len(stops)+1) // the way between them has a share too
	if !slices.ContainsFunc(stops, func(stop []float64) bool { return p.standingAt(stop).Risk > share/2 }) {
		return c, nil
	}
	r.stopShare = share
	spared, err := p.joinLegs(ctx, r)
	if err == nil && (spared.Selected >= 0 || spared.leastRisk() < c.leastRisk()) {
		return spared, nil
	}
	return c, nil
}

// joinLegs plans each leg, and combines their paths. An obstacle that two legs pass counts once, so
// each combination has its exact risk. But a better one may exist, so the set is never complete.
func (p *Planner[O]) joinLegs(ctx context.Context, r Request) (Choice, error) {
	c := Choice{Selected: -1}
	c.proveNothingUnless(false)
	from, route, departure := r.Start, r.along, r.departure
	for i, stop := range slices.Concat(r.Via, [][]float64{r.Goal}) {
		r.along, route = splitAt(route, stop)
		if i >= guidedLegs {
			r.along, r.corridor, r.barred, r.stopShare = nil, nil, nil, 0
		}
		key := fmt.Sprint(from, stop, r.MaxRisk, r.stopShare)
		plain := r.departure == nil && r.corridor == nil && r.barred == nil
		leg, known := r.legs[key]
		known = known && plain
		var err error
		if !known {
			share, cancel := legTime(ctx, len(r.Via)-i)
			leg, err = p.planLeg(share, from, stop, r)
			cancel()
		}
		if err != nil {
			return Choice{Result: Result{OutOfMemory: leg.OutOfMemory}, Selected: -1}, fmt.Errorf("on the way to goal %d: %w", i+1, err)
		}
		if i == 0 {
			c.Paths = []Path{standingAtStartOf(leg.Paths[0])}
		}
		c.Paths = p.combine(c.Paths, leg.Paths, r.MaxRisk)
		c.CutShort = c.CutShort || !leg.Complete
		c.OutOfMemory = c.OutOfMemory || leg.OutOfMemory
		if !known {
			if plain {
				r.legs[key] = leg
			}
			c.Generated += leg.Generated
			c.Expanded += leg.Expanded
		}
		from = leg.end()
		c.stops = append(c.stops, from)
		r.departure = nil // a trip that comes back to its start pays for the shadows there
	}
	if p.approximate != nil {
		if ctx.Err() != nil {
			c.Paths = thinned(c.Paths, maxLatePaths)
		}
		c.Paths = p.priceWhole(departure, c.Paths)
	}
	c.Selected = r.selectFrom(c.Paths)
	return c, nil
}

// priceWhole prices combinations again. Two legs may pass an obstacle on different sides, and a tight bound is then
// above that of either leg.
func (p *Planner[O]) priceWhole(d *departure, paths []Path) []Path {
	_ = parallel.For(context.Background(), len(paths), func(i int) { // Background never ends.
		path := &paths[i]
		for k, risk := range p.price(d, path.Waypoints).Risks {
			path.Risks[k] = max(path.Risks[k], risk)
		}
		path.Risk = TotalRisk(p.obstacles, path.Risks)
	})
	return paretoFront(paths)
}

// legTime gives a leg that others follow up to twice its share of the time, so that a hard one does not
// starve the rest. A leg that is out of time still has a safe path.
func legTime(ctx context.Context, following int) (context.Context, context.CancelFunc) {
	if deadline, ok := ctx.Deadline(); ok && following > 0 {
		return context.WithTimeout(ctx, max(time.Until(deadline), 0)/time.Duration(following+3)*2)
	}
	return ctx, func() {}
}

// standingAtStartOf returns the path that has not yet left another's start, and has cost nothing.
func standingAtStartOf(p Path) Path {
	return Path{Risks: make([]float64, len(p.Risks)), Waypoints: p.Waypoints[:1], Vertices: p.Vertices[:1]}
}

// combination is a partial path followed by a path of the next leg.
type combination struct {
	first, second *Path
	length, risk  float64
}

// appendRisks appends the risk that the combination takes from each obstacle.
func (c *combination) appendRisks(risks []float64) []float64 {
	for i, risk := range c.first.Risks {
		risks = append(risks, max(risk, c.second.Risks[i]))
	}
	return risks
}

// combine returns the Pareto front over each partial path followed by each path of the next leg.
func (p *Planner[O]) combine(partial, leg []Path, maxRisk float64) []Path {
	var all []combination
	var risks []float64
	for i := range partial {
		for k := range leg {
			c := combination{first: &partial[i], second: &leg[k], length: partial[i].Length + leg[k].Length}
			risks = c.appendRisks(risks[:0])
			c.risk = TotalRisk(p.obstacles, risks)
			all = append(all, c)
		}
	}
	slices.SortFunc(all, func(a, b combination) int {
		return cmp.Or(cmp.Compare(a.length, b.length), cmp.Compare(a.risk, b.risk))
	})

	front := []combination{all[0]}
	for _, c := range all[1:] {
		last := &front[len(front)-1]
		switch {
		case c.risk >= last.risk:
		case last.risk > maxRisk:
			// Risk only grows. Of the paths over the limit, only the safest is kept, to be reported.
			*last = c
		default:
			front = append(front, c)
		}
	}

	var paths []Path
	for _, c := range thinned(front, maxPartialPaths) {
		paths = append(paths, p.concatenate(c))
	}
	return paths
}

// thinned returns at most so many items, evenly spread from the first to the last.
func thinned[T any](all []T, most int) []T {
	kept := make([]T, min(len(all), most))
	for i := range kept {
		kept[i] = all[i*(len(all)-1)/max(len(kept)-1, 1)]
	}
	return kept
}

func (p *Planner[O]) concatenate(c combination) Path {
	vertices := slices.Concat(c.first.Vertices, c.second.Vertices[1:])
	// Each leg numbers its own vertices after the roadmap's last. On the whole trip they count on.
	offRoadmap := p.roadmap.Graph().Vertices()
	next := max(offRoadmap, slices.Max(c.first.Vertices)+1)
	for i := len(c.first.Vertices); i < len(vertices); i++ {
		if vertices[i] >= offRoadmap {
			vertices[i] = next
			next++
		}
	}
	return Path{
		Risk:      c.risk,
		Length:    c.length,
		Risks:     c.appendRisks(nil),
		Waypoints: slices.Concat(c.first.Waypoints, c.second.Waypoints[1:]),
		Vertices:  vertices,
	}
}

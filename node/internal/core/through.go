package core

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/search"
)

// maxPartials bounds the combinations that are carried from leg to leg.
const maxPartials = 64

// planThrough plans each leg, and combines their paths. An obstacle that two legs pass is paid for
// once, so each combination is priced exactly; but a better one may exist, and none is called complete.
func (j *job) planThrough(ctx context.Context) error {
	partials := []planner.Path{{Risks: make([]float64, len(j.fields)), Waypoints: [][]float64{config(j.stops[0])}}}
	for j.leg = range len(j.stops) - 1 {
		leg, err := j.searchLeg(ctx)
		if err != nil {
			return fmt.Errorf("on the way to goal %d: %w", j.leg+1, err)
		}
		partials, j.cutShort = combine(partials, leg.Paths, j.MaxRisk), j.cutShort || !leg.Complete
	}
	j.result = planner.Result{Paths: partials}
	j.Selected = j.result.Shortest(j.MaxRisk)
	return nil
}

// searchLeg gives a leg at most half of the time left, so that a hard one does not starve the rest.
func (j *job) searchLeg(ctx context.Context) (planner.Result, error) {
	if deadline, ok := ctx.Deadline(); ok && j.leg < len(j.stops)-2 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, max(time.Until(deadline), 0)/2)
		defer cancel()
	}
	return j.search(ctx, nil, nil)
}

// combine returns the front over each way so far followed by each path of the next leg.
func combine(before, next []planner.Path, maxRisk float64) (front []planner.Path) {
	type pair struct {
		a, b         *planner.Path
		length, risk float64
	}
	worst := func(a, b *planner.Path, into []float64) []float64 {
		for k, r := range a.Risks {
			into = append(into, max(r, b.Risks[k]))
		}
		return into
	}
	var pairs []pair
	var scratch []float64
	for i := range before {
		for k := range next {
			a, b := &before[i], &next[k]
			scratch = worst(a, b, scratch[:0])
			pairs = append(pairs, pair{a, b, a.Length + b.Length, search.TotalRisk(scratch)})
		}
	}
	slices.SortFunc(pairs, func(p, q pair) int { return cmp.Or(cmp.Compare(p.length, q.length), cmp.Compare(p.risk, q.risk)) })
	for _, p := range pairs {
		// Risk only grows, so of those over the limit the safest alone is of any use, for the message.
		if n := len(front); n > 0 && p.risk >= front[n-1].Risk {
			continue
		} else if n > 0 && front[n-1].Risk > maxRisk {
			front = front[:n-1]
		}
		front = append(front, planner.Path{
			Risk: p.risk, Length: p.length, Risks: worst(p.a, p.b, nil), Waypoints: slices.Concat(p.a.Waypoints, p.b.Waypoints[1:]),
		})
	}
	if len(front) <= maxPartials {
		return front
	}
	spread := make([]planner.Path, maxPartials)
	for i := range spread {
		spread[i] = front[i*(len(front)-1)/(maxPartials-1)]
	}
	return spread
}

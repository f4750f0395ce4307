package planner

import (
	"math"

	"github.com/shadowplan/shadowplan/search"
)

// provedResult returns a result that has all the proof that was asked for, before any search weakens it.
func provedResult(o Options) Result {
	return Result{Complete: true, EpsProved: max(o.EpsRisk, o.EpsLength)}
}

// restOn makes the result's proof depend on a search's, and counts that search's work.
func (r *Result) restOn(found search.Result) {
	r.Complete = r.Complete && found.Complete
	r.EpsProved = max(r.EpsProved, found.EpsProved)
	r.OutOfMemory = r.OutOfMemory || found.OutOfMemory
	r.Generated += found.Generated
	r.Expanded += found.Expanded
}

// proveNothingUnless withdraws the proof if a step that it needs was not finished.
func (r *Result) proveNothingUnless(finished bool) {
	if !finished {
		r.Complete = false
		r.EpsProved = math.Inf(1)
	}
}

// keepOnly weakens the proof for the search's routes to one for those that are kept.
func (r *Result) keepOnly(kept []Path, maxRisk float64) {
	worst := 1.0
	for _, route := range r.Paths {
		least := math.Inf(1)
		for _, p := range kept {
			if p.Risk <= maxRisk || route.Risk > maxRisk {
				least = min(least, max(excess(p.Risk, route.Risk), excess(p.Length, route.Length)))
			}
		}
		worst = max(worst, least)
	}
	if worst > 1 {
		r.EpsProved = (1+r.EpsProved)*worst - 1
	}
}

// excess returns the factor by which a is above b, or 1.
func excess(a, b float64) float64 {
	if a <= b {
		return 1
	}
	return a / b
}

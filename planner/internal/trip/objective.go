package trip

import "slices"

// Objective says which path to select.
type Objective struct {
	// Limit is the most risk that it may be charged.
	Limit float64
	// Weight is the cost that a risk of 1 is worth: in metres, or in seconds for paths that have Times.
	Weight float64
	// Conditions are what the rules of choice ask of it besides.
	Conditions []func(Path) bool
}

// Weighed returns a path's cost with the worth of its risk.
func (o Objective) Weighed(p Path) float64 { return p.Cost() + o.Weight*p.Risk + p.Foreboding }

// Score returns what the selection minimises. It is Weighed, by the path's Rank.
func (o Objective) Score(p Path) float64 { return p.Rank() + o.Weight*p.Risk + p.Foreboding }

// Select returns the index of the path of least score that qualifies, or -1.
func (o Objective) Select(paths []Path) int {
	best, least := -1, 0.0
	for i, p := range paths {
		score := o.Score(p)
		if isBetter := best < 0 || score < least || score == least && p.Risk < paths[best].Risk; isBetter && o.admits(p) {
			best, least = i, score
		}
	}
	return best
}

func (o Objective) admits(p Path) bool {
	return p.Risk <= o.Limit && !slices.ContainsFunc(o.Conditions, func(holds func(Path) bool) bool { return !holds(p) })
}

// Require adds a condition, without changing the objective that this one was copied from.
func (o *Objective) Require(condition func(Path) bool) {
	o.Conditions = append(slices.Clip(o.Conditions), condition)
}

// Plain returns the objective without its conditions.
func (o Objective) Plain() Objective { return Objective{Limit: o.Limit, Weight: o.Weight} }

// InTime returns the plain objective for paths that have Times. A second counts as the distance driven in it at some speed.
func (o Objective) InTime(speed float64) Objective {
	return Objective{Limit: o.Limit, Weight: o.Weight / speed}
}

// Above returns the objective for a total that includes an independent risk, which no path avoids. The limit and the weight
// then apply to what a path adds to that.
func (o Objective) Above(unavoidable float64) Objective {
	const leastLeft = 1e-3
	o.Limit = unavoidable + o.Limit*(1-unavoidable)
	o.Weight /= max(1-unavoidable, leastLeft)
	return o
}

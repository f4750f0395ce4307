// Package account says what a path is charged, and what is reported of it.
//
// A search and the selection go by what is charged. That may forgive the way out of the shadows at the start
// (departure.go, movers.go), or what lies beyond a horizon. Only the whole risk is ever reported.
package account

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/search"
)

// Account prices paths in a world. It is immutable: each method that changes the terms returns another.
type Account struct {
	*trip.World
	// Obstacles are the world's, with the levels that are charged.
	Obstacles []trip.Obstacle
	// Departure is the way out of the shadows at the start that is forgiven, or nil.
	Departure *Departure
	// Horizon, if above 0, is how many metres of a path are charged.
	Horizon float64
	// Forecasts are of the movers, once they have been predicted.
	Forecasts  []Forecast
	Prediction Prediction

	estimated []int // the obstacles whose levels are estimates
	vehicle   motion.Vehicle
	cutoff    context.Context // nil if no price is given up
	late      func() bool
	whole     *Account // nil if this one forgives nothing
}

// New returns the account that charges all of a path's risk.
func New(w *trip.World) *Account { return over(w, w.Obstacles) }

func over(w *trip.World, obstacles []trip.Obstacle) *Account {
	a := &Account{World: w, Obstacles: obstacles}
	for i, o := range obstacles {
		if o.Bound != nil {
			a.estimated = append(a.estimated, i)
		}
	}
	return a
}

// OfCore returns an account with the same levels, for the disc within a robot on wheels.
func (a *Account) OfCore() *Account { return over(a.Core, a.Obstacles) }

// Forgives reports whether a path may be charged less than its whole risk.
func (a *Account) Forgives() bool { return a.whole != nil }

// Whole returns the account that forgives nothing.
func (a *Account) Whole() *Account {
	if a.whole == nil {
		return a
	}
	return a.whole
}

// forgiving returns a copy, whose terms the caller is about to ease.
func (a *Account) forgiving() *Account {
	next := *a
	next.whole = a.Whole()
	return &next
}

// UpTo returns the account that charges only the first metres of a path.
func (a *Account) UpTo(horizon float64) *Account {
	next := a.forgiving()
	next.Horizon = horizon
	return next
}

// WithRoughCoresOpen returns an account in which no obstacle is a wall whose place is known less well than the
// robot's radius. Seen from nearer, it may not stand in the way at all. Such an obstacle is charged by its levels.
// It returns nil if there is none.
func (a *Account) WithRoughCoresOpen() *Account {
	obstacles, opened := slices.Clone(a.Obstacles), false
	for i, o := range obstacles {
		if last := len(o.Risks) - 1; a.Disc != nil && last > 0 && o.Risks[last] == 1 && o.Deviation > a.Disc.Radius() {
			obstacles[i].Risks = append(slices.Clone(o.Risks[:last]), (o.Risks[last-1]+1)/2)
			obstacles[i].Bound = nil
			opened = true
		}
	}
	if !opened {
		return nil
	}
	next := a.forgiving()
	next.Obstacles, next.estimated = obstacles, over(a.World, obstacles).estimated
	return next
}

// Until returns the account for work that is dropped when cutoff ends. From then on it charges a risk of 1, and takes no time.
func (a *Account) Until(cutoff context.Context) *Account {
	next := *a
	next.cutoff = cutoff
	return &next
}

func (a *Account) isCutOff() bool { return a.cutoff != nil && a.cutoff.Err() != nil }

// Exact reports whether the levels of the still obstacles are their risks, and no estimates.
func (a *Account) Exact() bool { return a.estimated == nil }

// Total returns the risk of a path, from those that it takes from each obstacle.
func (a *Account) Total(risks []float64) float64 { return Total(risks, a.SharedError) }

// Total returns 1 - ∏(1 - risks[i]), or their sum up to 1 if the obstacles share an error.
func Total(risks []float64, sharedError bool) float64 {
	if sharedError {
		return min(1, floats.Sum(risks))
	}
	return search.TotalRisk(risks)
}

// Package pedestrians drives a simulated robot with a laser among people. docs/evidence/pedestrians.md gives the method.
package pedestrians

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/sim"
)

// Place is a kind of trip.
type Place struct {
	Name     string
	Recorded bool
	draw     func(sim.Robot, *rand.Rand) (sim.Trip, error)
}

// MadeUp returns the places whose people are scripted or give way.
func MadeUp() []Place {
	of := func(name string, draw func(sim.Robot, *rand.Rand) sim.Trip) Place {
		return Place{name, false, func(r sim.Robot, rng *rand.Rand) (sim.Trip, error) { return draw(r, rng), nil }}
	}
	return []Place{of("hall", sim.Hall), of("corridor", sim.Corridor), of("doors", sim.Doors), of("crowd", sim.Crowd)}
}

// Recorded returns the place of a recording. Each person is seen for some seconds before their first row.
func Recorded(r *sim.Recording, leadIn float64) Place {
	return Place{r.Name, true, func(robot sim.Robot, rng *rand.Rand) (sim.Trip, error) { return r.Crossing(robot, leadIn, rng) }}
}

// Plan says which trips a study makes.
type Plan struct {
	Places []Place
	Rules  []string
	Speed  float64
	Seed   uint64
	Trips  int // in each place
}

// Study holds each rule's trips, by place.
type Study struct {
	rules   []string
	results []result
}

type result struct {
	Place
	trips [][]trip // by number and by rule
}

// IsEmpty reports whether no trip was finished.
func (s Study) IsEmpty() bool { return len(s.results) == 0 }

// Run drives every rule through the trips. If ctx ends, it returns those that it has finished.
func (p Plan) Run(ctx context.Context, progress func(stage string, done, total int)) (Study, error) {
	results := make([]result, len(p.Places))
	for i, place := range p.Places {
		results[i] = result{place, make([][]trip, p.Trips)}
	}
	var mu sync.Mutex
	var err error
	done := 0
	_ = parallel.For(ctx, p.Trips*len(p.Places), func(i int) { // what ctx has stopped is left out below
		place, number := i%len(p.Places), i/len(p.Places)
		trips, failure := p.tryRules(ctx, p.Places[place], number)
		mu.Lock()
		defer mu.Unlock()
		if ctx.Err() != nil {
			return
		}
		err = cmp.Or(err, failure)
		results[place].trips[number] = trips
		done++
		progress("trips", done, p.Trips*len(p.Places))
	})
	for i := range results {
		results[i].trips = slices.DeleteFunc(results[i].trips, func(t []trip) bool { return t == nil })
	}
	return Study{p.Rules, slices.DeleteFunc(results, func(r result) bool { return len(r.trips) == 0 })}, err
}

// tryRules gives each rule the same world.
func (p Plan) tryRules(ctx context.Context, place Place, number int) ([]trip, error) {
	trips := make([]trip, len(p.Rules))
	for i, name := range p.Rules {
		world, err := place.draw(sim.StockRobot(p.Speed), rand.New(rand.NewPCG(p.Seed, uint64(number))))
		if err == nil {
			trips[i], err = driveThrough(ctx, world, rules[slices.Index(Rules(), name)], place.Recorded)
		}
		if err != nil {
			return nil, fmt.Errorf("trip %d in %s, under the rule %s: %w", number, place.Name, name, err)
		}
	}
	return trips, nil
}

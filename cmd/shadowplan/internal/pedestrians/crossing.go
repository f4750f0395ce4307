package pedestrians

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// The robot, the people and the detector, in metres and seconds.
const (
	robotRadius  = 0.22
	topSpeed     = 1.1
	acceleration = 1.5
	personRadius = 0.25

	detectorPeriod = 0.1
	detectorSigma  = 0.05
	// The detector's error has a correlation from one period to the next, and it misses some people.
	detectorCorrelation = 0.6
	detectorMisses      = 0.03

	tripLength = 10
	// arrivedWithin is Nav2's stock tolerance.
	arrivedWithin = 0.25
	longestTrip   = 40
	// warmUp is for how long the robot has watched before it sets off.
	warmUp = 2
)

// crossing is one trip through a recording.
type crossing struct {
	people      []*person
	leadIn      float64
	begins      float64
	start, goal r2.Point
	seed        [2]uint64 // of the detector's errors
}

// newCrossing draws a row of the recording, so that busy times are likelier, and a heading. At full speed on that heading,
// the robot would be halfway within a second of the row's time, and at its place. Nobody is near the start at first.
func newCrossing(r *Recording, seed, number uint64, leadIn float64) (*crossing, error) {
	const room, tries = 1.5, 1000
	rng := rand.New(rand.NewPCG(seed, number))
	rows := 0
	for _, p := range r.people {
		rows += len(p.times)
	}
	for range tries {
		i, row := 0, rng.IntN(rows)
		for ; row >= len(r.people[i].times); i++ {
			row -= len(r.people[i].times)
		}
		met, half := r.people[i], plane.Heading(2*math.Pi*rng.Float64()).Mul(tripLength/2)
		c := &crossing{start: met.places[row].Sub(half), goal: met.places[row].Add(half), seed: [2]uint64{rng.Uint64(), rng.Uint64()}}
		c.begins = met.times[row] - tripLength/2/topSpeed + 2*rng.Float64() - 1
		c.leadIn = leadIn
		c.people = r.during(c.begins-warmUp, c.begins+2*longestTrip)
		isNear := func(after float64) bool { return gap(c.people, c.start, c.begins+after, leadIn) < room }
		if !slices.ContainsFunc([]float64{0, 0.4, 0.8}, isNear) {
			return c, nil
		}
	}
	return nil, fmt.Errorf("%s has no room for a robot to start in", r.Name)
}

// gap returns the distance from the robot's rim to the nearest of some people.
func gap(people []*person, robot r2.Point, time, leadIn float64) float64 {
	least := math.Inf(1)
	for _, p := range people {
		if at, inView := p.approaching(time, leadIn); inView {
			least = min(least, plane.Norm(at.Sub(robot))-robotRadius-personRadius)
		}
	}
	return least
}

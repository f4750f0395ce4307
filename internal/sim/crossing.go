package sim

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Crossing returns a trip of 10 m through a recording, on an open floor. It draws a row, so that busy times are likelier, and a
// heading. At full speed on that heading, the robot would be halfway within a second of the row's time, and at its place. Nobody is
// near the start at first. The lead-in is that of a [Script].
func (r *Recording) Crossing(robot Robot, leadIn float64, rng *rand.Rand) (Trip, error) {
	const length, room, tries = 10, 1.5, 1000
	rows := 0
	for _, walk := range r.Walks {
		rows += len(walk.Times)
	}
	for range tries {
		i, row := 0, rng.IntN(rows)
		for ; row >= len(r.Walks[i].Times); i++ {
			row -= len(r.Walks[i].Times)
		}
		met, half := r.Walks[i], plane.Heading(2*math.Pi*rng.Float64()).Mul(length/2)
		t := NewTrip(nil, robot, met.Places[row].Sub(half), met.Places[row].Add(half), rng)
		setsOff := met.Times[row] - length/2/robot.Speed + t.between(-1, 1)
		t.Time = setsOff - WarmUp
		r.AddTo(t.World, leadIn, Longest)
		isNear := func(p *Person) bool {
			return slices.ContainsFunc([]float64{0, 0.4, 0.8}, func(after float64) bool {
				at, presence := p.Walk.(*Script).At(setsOff + after)
				return presence != Absent && t.Robot.Shape().Gap(Disc(at, PersonRadius)) < room
			})
		}
		if !slices.ContainsFunc(t.People, isNear) {
			return t, nil
		}
	}
	return Trip{}, fmt.Errorf("%s has no room for a robot to start in", r.Name)
}

// Begins returns the time of the first row.
func (r *Recording) Begins() float64 {
	return slices.MinFunc(r.Walks, func(a, b Script) int { return cmp.Compare(a.Times[0], b.Times[0]) }).Times[0]
}

// AddTo adds those who are in view within some seconds of a world's warm-up.
func (r *Recording) AddTo(w *World, leadIn, seconds float64) {
	for _, walk := range r.Walks {
		if walk.LeadIn = leadIn; walk.Ends() >= w.Time && walk.Times[0] <= w.Time+WarmUp+seconds {
			w.AddWalker(&walk)
		}
	}
}

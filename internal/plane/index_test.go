package plane

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"
)

// strewn returns points in a few clumps. Half of them lie on a lattice, so that some are equally far, or in the same place.
func strewn(rng *rand.Rand) []r2.Point {
	points := make([]r2.Point, 1+rng.IntN(300))
	for i := range points {
		clump := float64(rng.IntN(3))
		points[i] = r2.Point{X: 4*clump + clump*rng.NormFloat64(), Y: rng.NormFloat64()}
		if i%2 == 0 {
			points[i] = r2.Point{X: float64(rng.IntN(20)), Y: float64(rng.IntN(8) - 4)}.Mul(0.5)
		}
	}
	return points
}

func TestJoinAgainstSortingEachCone(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 2000 {
		points := strewn(rng)
		fan := Fan{From: points[rng.IntN(len(points))], Reach: 8 * rng.Float64(), Outward: Heading(7 * rng.Float64()).Mul(float64(trial % 2))}
		isOpen := func(id int32) bool { return (int(id)+trial)%3 == 0 }
		var inCone [cones][]int32
		for id, p := range points {
			if d := p.Sub(fan.From); d.Dot(d) > samePlace2 && d.Dot(d) <= fan.Reach*fan.Reach && Passes(fan.Outward, d) {
				inCone[coneOf(d)] = append(inCone[coneOf(d)], int32(id))
			}
		}
		distance2 := func(id int32) float64 { return points[id].Sub(fan.From).Dot(points[id].Sub(fan.From)) }
		var want, got []int32
		for _, ids := range inCone {
			slices.SortStableFunc(ids, func(a, b int32) int { return cmp.Compare(distance2(a), distance2(b)) })
			if ids = ids[:min(len(ids), coneTries)]; slices.ContainsFunc(ids, isOpen) {
				ids = ids[:slices.IndexFunc(ids, isOpen)+1]
			}
			want = append(want, ids...)
		}
		NewIndex(points).Join(fan, func(id int32) bool {
			got = append(got, id)
			return isOpen(id)
		})
		if !slices.Equal(got, want) {
			t.Fatalf("trial %d: it offers %v; want %v", trial, got, want)
		}
	}
}

func TestBoxesAgainstTryingEach(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for trial := range 500 {
		var all []r2.Rect
		for _, p := range strewn(rng) {
			all = append(all, []r2.Rect{r2.EmptyRect(), Square(p, 0), Square(p, 0.25), Square(p, rng.ExpFloat64())}[rng.IntN(4)])
		}
		boxes := NewBoxes(all)
		for _, box := range all[:min(len(all), 20)] {
			var want []int32
			for id, other := range all {
				if box.Intersects(other) {
					want = append(want, int32(id))
				}
			}
			if got := boxes.Overlapping(box, nil); !slices.Equal(got, want) {
				t.Fatalf("trial %d: %v overlaps %v; want %v", trial, box, got, want)
			}
		}
	}
}

package taut

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Blend returns the paths between two that have the same ends. At a share of 0 it follows the first, and at 1
// the second. Each waypoint moves towards the nearest place on the other path, so a stretch that the two have
// in common stays as it is. The paths are not tested.
func Blend(first, second []r2.Point) func(share float64) []r2.Point {
	type pair struct{ first, second station }
	var pairs []pair
	for i := 1; i+1 < len(first); i++ {
		pairs = append(pairs, pair{station{first[i], float64(i)}, nearestOn(second, first[i])})
	}
	for i := 1; i+1 < len(second); i++ {
		if on := nearestOn(first, second[i]); plane.Norm(on.Sub(second[i])) > precision/2 {
			pairs = append(pairs, pair{on, station{second[i], float64(i)}})
		}
	}
	slices.SortFunc(pairs, func(a, b pair) int {
		return cmp.Or(cmp.Compare(a.first.index, b.first.index), cmp.Compare(a.second.index, b.second.index))
	})
	return func(share float64) []r2.Point {
		path := []r2.Point{first[0]}
		for _, p := range pairs {
			at := plane.Lerp(p.first.Point, p.second.Point, share)
			// So short a side would have any heading.
			if min(plane.Norm(at.Sub(path[len(path)-1])), plane.Norm(at.Sub(first[len(first)-1]))) > 5*precision {
				path = append(path, at)
			}
		}
		return append(path, first[len(first)-1])
	}
}

// station is a place on a path. Its index lies between those of the waypoints on either side.
type station struct {
	r2.Point
	index float64
}

func nearestOn(path []r2.Point, p r2.Point) (nearest station) {
	least := math.Inf(1)
	for i, to := range path[1:] {
		share := plane.ShareNearest(p, path[i], to)
		if at := plane.Lerp(path[i], to, share); plane.Norm(at.Sub(p)) < least {
			nearest, least = station{at, float64(i) + share}, plane.Norm(at.Sub(p))
		}
	}
	return nearest
}

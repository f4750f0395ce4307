package maneuver

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// station is a pose that faces along a guide.
type station struct {
	rigid.Pose
	distance float64 // along the guide
}

// stationAt returns the pose at which the body's middle line passes a point, in a direction.
func (w *World) stationAt(at, direction r2.Point, distance float64) station {
	return station{rigid.Pose{Point: at, Yaw: math.Atan2(direction.Y, direction.X)}.Beside(-w.Body.Y.Center()), distance}
}

// lead returns how far the robot drives to take up a new heading.
func (w *World) lead() float64 { return max(1.5*w.Radius, w.Reach) }

// Chain says how to put poses along a guide.
type Chain struct {
	// Wide moves each corner outwards, away from what it bends round. That leaves the body room to swing.
	Wide bool
	// LinedUp leads straight through each door.
	LinedUp bool
}

// Stations returns a chain of poses along a guide: one at each corner, and some near the ends of each long side.
func (w *World) Stations(guide []r2.Point, chain Chain) (poses []rigid.Pose) {
	var stations []station
	done := 0.0
	for i, to := range guide[1:] {
		length, heading := plane.Norm(to.Sub(guide[i])), to.Sub(guide[i]).Normalize()
		if i > 0 {
			corner, before := guide[i], guide[i].Sub(guide[i-1]).Normalize()
			if chain.Wide {
				corner = corner.Add(before.Sub(heading).Normalize().Mul(w.Reach / 4))
			}
			stations = append(stations, w.stationAt(corner, heading.Add(before), done))
		}
		if w.Radius > 0 || i == 0 || i+2 == len(guide) {
			for _, distance := range w.leadsOn(length) {
				stations = append(stations, w.stationAt(guide[i].Add(heading.Mul(distance)), heading, done+distance))
			}
		}
		done += length
	}
	if chain.LinedUp {
		stations = w.linedUp(stations, guide)
	}
	slices.SortStableFunc(stations, func(a, b station) int { return cmp.Compare(a.distance, b.distance) })
	for _, s := range stations {
		poses = append(poses, s.Pose)
	}
	return poses
}

// leadsOn returns how far along a side of some length its stations are.
func (w *World) leadsOn(length float64) []float64 {
	switch lead := w.lead(); {
	case length > 6*lead:
		return []float64{lead, 2.5 * lead, length - 2.5*lead, length - lead}
	case length > 2.5*lead:
		return []float64{lead, length - lead}
	case length > lead:
		return []float64{length / 2}
	}
	return nil
}

// LeastEffort estimates what a guide would take if nothing hindered the robot from turning onto it and off it.
func (w *World) LeastEffort(guide []r2.Point) float64 {
	length, lead := plane.Length(guide), 2*w.lead()
	if length <= 2*lead {
		return max(length, w.Between(w.Start, w.Goal).Effort)
	}
	facing := func(distance float64) rigid.Pose {
		at, next := along(rigid.Unturned(guide...), distance)
		return w.stationAt(at.Point, guide[next].Sub(guide[next-1]), distance).Pose
	}
	onto, off := w.Between(w.Start, facing(lead)), w.Between(facing(length-lead), w.Goal)
	return max(onto.Effort, lead) + length - 2*lead + max(off.Effort, lead)
}

// along returns the pose at a distance along a way, and the index of the next one. It stops at the way's end.
func along(way []rigid.Pose, distance float64) (at rigid.Pose, next int) {
	for i, to := range way[1:] {
		arc := rigid.Between(way[i], to)
		if distance < arc.Length {
			return arc.At(distance / arc.Length), i + 1
		}
		distance -= arc.Length
	}
	return way[len(way)-1], len(way) - 1
}

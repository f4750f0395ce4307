package maneuver

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// lead returns how far the robot drives to take up a new heading.
func (w *World) lead() float64 { return max(1.5*w.Radius, w.Reach) }

// Stations returns a chain of poses that face along a guide: one at each corner, and some near the ends of each long side.
// The body's middle line, which is so far to the left of its origin, lies on the guide.
func (w *World) Stations(guide []r2.Point, middle float64) (chain []rigid.Pose) {
	add := func(at, heading r2.Point) {
		chain = append(chain, rigid.Pose{Point: at, Yaw: math.Atan2(heading.Y, heading.X)}.Beside(-middle))
	}
	lead, last := w.lead(), len(guide)-1
	for i := range last {
		length, heading := plane.Norm(guide[i+1].Sub(guide[i])), guide[i+1].Sub(guide[i]).Normalize()
		if i > 0 {
			add(guide[i], heading.Add(guide[i].Sub(guide[i-1]).Normalize()))
		}
		var distances []float64
		switch {
		case w.Radius == 0 && i > 0 && i+1 < last:
		case length > 6*lead:
			distances = []float64{lead, 2.5 * lead, length - 2.5*lead, length - lead}
		case length > 2.5*lead:
			distances = []float64{lead, length - lead}
		case length > lead:
			distances = []float64{length / 2}
		}
		for _, distance := range distances {
			add(guide[i].Add(heading.Mul(distance)), heading)
		}
	}
	return chain
}

// LeastEffort estimates what a guide would take if nothing hindered the robot from turning onto it and off it.
func (w *World) LeastEffort(guide []r2.Point) float64 {
	length, lead := plane.Length(guide), 2*w.lead()
	if length <= 2*lead {
		return max(length, w.Between(w.Start, w.Goal).Effort)
	}
	facing := func(distance float64) rigid.Pose {
		at, next := along(rigid.Unturned(guide...), distance)
		side := guide[next].Sub(guide[next-1])
		return rigid.Pose{Point: at.Point, Yaw: math.Atan2(side.Y, side.X)}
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

package maneuver

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// missPrice is the effort that each metre beside the goal counts as. No shortcut saves that much, so a leg ends beside its goal
// only to save a loop or a shunt.
const missPrice = 3

// arrival is a curve that ends a leg.
type arrival struct {
	keys []rigid.Pose // where it begins, and where it ends
	cost float64      // of the whole leg, with its miss and the way onto the next
}

// Arrive returns both ends of the best curve into a region from the start, or from near the end of a guide. It returns nil unless that
// is better than a curve to the Goal would be with nothing in its way. So a goal that only takes a manoeuvre is still reached exactly.
func (w *World) Arrive(region *trip.Region, guide []r2.Point) (best []rigid.Pose) {
	stations := w.Stations(guide, Chain{LinedUp: true})
	approaches := append([]rigid.Pose{w.Start}, stations[max(len(stations)-nearEnd, 0):]...)
	least := math.Inf(1)
	if region.Turn < trip.FreeYaw { // or else the Goal's yaw is only a guess
		for _, from := range approaches {
			least = min(least, w.effortUpTo(from, guide)+w.Between(from, w.Goal).Effort)
		}
		toll, _ := region.Toll(w.Goal)
		least += w.miss(region, w.Goal) + w.onward(region, w.Goal) + toll - negligibleEffort
	}

	var arrivals []arrival
	for _, from := range approaches {
		arrivals = append(arrivals, w.arrivalsFrom(from, region, w.effortUpTo(from, guide), least)...)
	}
	slices.SortStableFunc(arrivals, func(a, b arrival) int { return cmp.Compare(a.cost, b.cost) })
	for _, a := range arrivals {
		if a.cost >= least || !w.isOpen(w.Way(a.keys)) {
			continue
		}
		if toll, ok := region.Toll(a.keys[1]); ok && a.cost+toll < least {
			best, least = a.keys, a.cost+toll
		}
	}
	return best
}

// arrivalsFrom returns those that may cost less than an amount, from a pose that takes some effort to reach.
func (w *World) arrivalsFrom(from rigid.Pose, region *trip.Region, before, toBeat float64) (all []arrival) {
	for _, end := range w.endsFrom(from, region) {
		if cost := before + w.miss(region, end); cost+plane.Norm(end.Sub(from.Point)) < toBeat {
			all = append(all, arrival{[]rigid.Pose{from, end}, cost + w.Between(from, end).Effort + w.onward(region, end)})
		}
	}
	return all
}

const negligibleEffort = 1e-3

// effortUpTo estimates the effort from the start to a pose on a guide.
func (w *World) effortUpTo(p rigid.Pose, guide []r2.Point) float64 {
	last := guide[len(guide)-1]
	if p == w.Start { // what the guide goes round is still to come
		return plane.Length(guide) - plane.Norm(last.Sub(guide[0]))
	}
	return max(plane.Length(guide)-plane.Norm(last.Sub(p.Point)), w.Between(w.Start, p).Effort)
}

// miss returns the effort that an end counts as, for being off the region's centre. A radian counts as twice what turning it takes, which
// is more than a shorter bend saves. It counts less under a wider tolerance, and nothing if the yaw is free.
func (w *World) miss(region *trip.Region, end rigid.Pose) float64 {
	distance, turn := region.Miss(end)
	strictness := max(1-region.Turn/trip.FreeYaw, 0)
	return missPrice*distance + strictness*2*(w.Radius+w.Turning)*turn
}

// onward estimates the effort of the next leg. A pose that the robot cannot drive away from counts as a whole circle more.
func (w *World) onward(region *trip.Region, from rigid.Pose) float64 {
	if region.Next == nil {
		return 0
	}
	least := plane.Norm(region.Next.Sub(from.Point)) + 2*math.Pi*w.lead()
	if w.Radius > 0 && !slices.ContainsFunc(w.Ring(from, w.Radius), func(to rigid.Pose) bool { return w.Connects(from, to) }) {
		return least + 2*math.Pi*w.lead()
	}
	for _, yaw := range w.YawsAt(from, *region.Next) {
		least = min(least, w.Between(from, rigid.Pose{Point: *region.Next, Yaw: yaw}).Effort)
	}
	return least
}

// endsFrom returns the poses of a region that are worth trying from an approach.
func (w *World) endsFrom(from rigid.Pose, region *trip.Region) (ends []rigid.Pose) {
	centre, yaws := region.Centre.Point, region.Yaws()
	for _, yaw := range slices.Concat(w.YawsAt(from, centre), yaws) {
		ends = append(ends, rigid.Pose{Point: centre, Yaw: yaw})
	}
	// Only a robot that is near the goal has no room left to line up for it.
	if from == w.Start && plane.Norm(centre.Sub(from.Point)) < 4*w.lead() {
		ends = append(ends, from)
		for _, yaw := range append(yaws, from.Yaw) {
			ends = append(ends, w.NearestTo(from, centre, yaw)...)
		}
		for _, share := range []float64{0.1, 0.3, 0.6, 0.99} {
			for _, at := range trip.RingRound(region.Centre.Config(3), share*min(region.Radius, w.lead()), 8) {
				ends = append(ends, rigid.PoseOf(at))
			}
		}
	}
	return slices.DeleteFunc(ends, func(end rigid.Pose) bool { return !region.Contains(end) })
}

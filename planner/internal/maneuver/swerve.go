package maneuver

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Swerve is a way that runs beside another for a while, and then joins it again.
type Swerve struct {
	// Way leads to the other's last pose.
	Way []rigid.Pose
	// Surcharge is by how much more than the other's its cost is above its length.
	Surcharge float64
}

// swerveOffsets are the distances aside, in the robot's reach and half a metre.
var swerveOffsets = []float64{0.3, 0.6, 1, 1.5}

// nearestOn returns how far along a way is nearest to a point, and how near.
func nearestOn(way []rigid.Pose, to r2.Point) (distance, aside float64) {
	aside, driven := math.Inf(1), 0.0
	for arc := range rigid.Arcs(way) {
		share := plane.ShareNearest(to, arc.From.Point, arc.To.Point)
		if here := plane.Norm(arc.At(share).Sub(to)); here < aside {
			distance, aside = driven+share*arc.Length, here
		}
		driven += arc.Length
	}
	return distance, aside
}

// Swerves returns the ways round something that a way meets at a distance, as far as the robot can drive them.
// Beside a swerve that is being kept, which may be nil, they lie closer together.
func (w *World) Swerves(way []rigid.Pose, meeting float64, kept []rigid.Pose) (all []Swerve) {
	surcharge := func(way []rigid.Pose) float64 { return w.Cost(way) - rigid.Length(way) }
	base := surcharge(way)
	for _, swerve := range w.allSwerves(way, meeting, kept) {
		if w.isOpen(swerve) {
			all = append(all, Swerve{swerve, max(surcharge(swerve)-base, 0)})
		}
	}
	return all
}

// allSwerves returns those that change lanes, sharply or gently, and those that turn right away and so lose time too.
func (w *World) allSwerves(way []rigid.Pose, meeting float64, kept []rigid.Pose) (all [][]rigid.Pose) {
	beside := func(distance, left float64) rigid.Pose {
		at, _ := along(way, distance)
		return at.Beside(left)
	}
	add := func(rejoining float64, first, second rigid.Pose) {
		back, next := along(way, rejoining+w.lead())
		all = append(all, slices.Compact(append(w.Way([]rigid.Pose{way[0], first, second, back}), way[next:]...)))
	}
	// A gentleness of 0 is the sharpest change of lanes, and 1 the gentlest.
	changeLanes := func(offset, side float64, gentleness ...float64) {
		sharpest := max(offset/2, 1.05*math.Sqrt(4*w.Radius*offset))
		gentlest := max(2*sharpest, 1.5*offset, meeting-2*w.Reach)
		for _, share := range gentleness {
			out := (1-share)*sharpest + share*gentlest
			past := max(out, meeting) + w.Reach
			add(past+2*offset, beside(out, side*offset), beside(past, side*offset))
		}
	}
	for i, offset := range swerveOffsets {
		offset *= w.Reach + 0.5
		for _, side := range []float64{1, -1} {
			changeLanes(offset, side, 0, 1)
			if i%2 == 0 {
				turned := way[0].Drive(w.Radius*math.Pi/2, side*math.Pi/2)
				add(meeting+2*(offset+2*w.Radius), turned, turned.Drive(offset, 0))
			}
		}
	}
	widest := 0.0
	for _, at := range kept {
		_, aside := nearestOn(way, at.Point)
		widest = max(widest, aside)
	}
	if widest > 0.1 {
		for _, side := range []float64{1, -1} {
			changeLanes(widest+0.15, side, 0.4, 0.7, 1)
			changeLanes(widest+0.35, side, 0.4, 0.7, 1)
		}
	}
	return all
}

// Rejoin returns the way from a pose onto another way, a little ahead of where that is nearest, and on along its curves to its end. It
// returns nil if the robot can drive none.
func (w *World) Rejoin(from rigid.Pose, way []rigid.Pose) (best []rigid.Pose) {
	nearest, _ := nearestOn(way, from.Point)
	leastExtra := math.Inf(1)
	for _, leads := range []float64{0, 1, 2, 4} {
		onto, next := along(way, nearest+leads*w.lead())
		joined := w.Way(slices.Compact(slices.Concat([]rigid.Pose{from, onto}, way[next:])))
		extra := w.Between(from, onto).Effort - plane.Norm(onto.Sub(from.Point))
		if extra < leastExtra && w.connectsAll(joined) {
			best, leastExtra = joined, extra
		}
		if leastExtra <= w.Reach/2 { // a later place would only cut the way short
			break
		}
	}
	return best
}

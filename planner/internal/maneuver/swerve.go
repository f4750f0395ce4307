package maneuver

import (
	"math"
	"slices"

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

// Swerves returns the ways round something that a way meets at a distance, as far as the robot can drive them.
func (w *World) Swerves(way []rigid.Pose, meeting float64) (all []Swerve) {
	surcharge := func(way []rigid.Pose) float64 { return w.Cost(way) - rigid.Length(way) }
	levels, base := make([]int, len(w.Risks)), surcharge(way)
	for _, swerve := range w.allSwerves(way, meeting) {
		if !w.connectsAll(swerve) {
			continue
		}
		if w.levelsOn(swerve, nil, levels); !w.isWall(levels) {
			all = append(all, Swerve{swerve, max(surcharge(swerve)-base, 0)})
		}
	}
	return all
}

// allSwerves returns those that change lanes, sharply or gently, and those that turn right away and so lose time too.
func (w *World) allSwerves(way []rigid.Pose, meeting float64) (all [][]rigid.Pose) {
	beside := func(distance, left float64) rigid.Pose {
		at, _ := along(way, distance)
		return at.Beside(left)
	}
	add := func(rejoining float64, first, second rigid.Pose) {
		back, next := along(way, rejoining+w.lead())
		all = append(all, slices.Compact(append(w.Way([]rigid.Pose{way[0], first, second, back}), way[next:]...)))
	}
	for i, offset := range swerveOffsets {
		offset *= w.Reach + 0.5
		sharpest := max(offset/2, 1.05*math.Sqrt(4*w.Radius*offset))
		for _, side := range []float64{1, -1} {
			for _, out := range []float64{sharpest, max(2*sharpest, 1.5*offset, meeting-2*w.Reach)} {
				past := max(out, meeting) + w.Reach
				add(past+2*offset, beside(out, side*offset), beside(past, side*offset))
			}
			if i%2 == 0 {
				turned := way[0].Drive(w.Radius*math.Pi/2, side*math.Pi/2)
				add(meeting+2*(offset+2*w.Radius), turned, turned.Drive(offset, 0))
			}
		}
	}
	return all
}

// Rejoin returns the way from a pose onto another way, a little ahead of where that is nearest, and on along its curves to its end. It
// returns nil if the robot can drive none.
func (w *World) Rejoin(from rigid.Pose, way []rigid.Pose) (best []rigid.Pose) {
	nearest, least, driven := 0.0, math.Inf(1), 0.0
	for arc := range rigid.Arcs(way) {
		share := plane.ShareNearest(from.Point, arc.From.Point, arc.To.Point)
		if aside := plane.Norm(arc.At(share).Sub(from.Point)); aside < least {
			nearest, least = driven+share*arc.Length, aside
		}
		driven += arc.Length
	}
	cheapest := math.Inf(1)
	for _, leads := range []float64{0, 1, 2, 4} {
		onto, next := along(way, nearest+leads*w.lead())
		joined := w.Way(slices.Compact(slices.Concat([]rigid.Pose{from, onto}, way[next:])))
		if cost := w.EffortOf(joined); cost < cheapest && w.connectsAll(joined) {
			best, cheapest = joined, cost
		}
	}
	return best
}

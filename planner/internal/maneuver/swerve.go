package maneuver

import (
	"math"
	"slices"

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

// Swerves returns the ways round something that a way meets at a distance. Each leaves at once, sharply or gently.
func (w *World) Swerves(way []rigid.Pose, meeting float64) (all []Swerve) {
	surcharge := func(way []rigid.Pose) float64 { return w.Cost(way) - rigid.Length(way) }
	levels, base := make([]int, len(w.Risks)), surcharge(way)
	for _, offset := range swerveOffsets {
		offset *= w.Reach + 0.5
		sharpest := max(offset/2, 1.05*math.Sqrt(4*w.Radius*offset))
		for _, out := range []float64{sharpest, max(2*sharpest, 1.5*offset, meeting-2*w.Reach)} {
			for _, side := range []float64{offset, -offset} {
				swerve := w.swerve(way, side, out, max(out, meeting)+w.Reach)
				if !w.connectsAll(swerve) {
					continue
				}
				if w.levelsOn(swerve, levels); !w.isWall(levels) {
					all = append(all, Swerve{swerve, max(surcharge(swerve)-base, 0)})
				}
			}
		}
	}
	return all
}

// swerve returns the way that is so far to the left of another, between two distances along it.
func (w *World) swerve(way []rigid.Pose, left, from, to float64) []rigid.Pose {
	out, _ := along(way, from)
	past, _ := along(way, to)
	back, next := along(way, to+2*math.Abs(left)+w.lead())
	keys := slices.Compact([]rigid.Pose{way[0], out.Beside(left), past.Beside(left), back})
	return slices.Compact(append(w.Way(keys), way[next:]...))
}

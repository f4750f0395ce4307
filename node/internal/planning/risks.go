package planning

import (
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/shadows"
)

// riskOf returns the risk that the robot takes from an obstacle on a motion.
func riskOf(s *world.Snapshot, o *shadows.Field, a, b r2.Point) float64 {
	if level := o.Level(a, b, s.Config.Radius+s.Config.TrackingError); level > 0 {
		return o.Risks()[level-1]
	}
	return 0
}

// risksOn returns the risk from each obstacle on the way through one point or more.
func risksOn(s *world.Snapshot, line ...r2.Point) risks {
	taken := make(risks, len(s.Obstacles))
	for i, o := range s.Obstacles {
		for k, to := range line {
			taken[i] = max(taken[i], riskOf(s, o, line[max(k-1, 0)], to))
		}
	}
	return taken
}

// risks has a value for each of a snapshot's obstacles.
type risks []float64

// exceed reports whether the total is over a limit by more than rounding.
func (r risks) exceed(limit float64) bool {
	safe := 1.0
	for _, risk := range r {
		safe *= 1 - risk
	}
	return 1-safe > limit+1e-12
}

// worst returns the index of the greatest. There must be one.
func (r risks) worst() int { return slices.Index(r, slices.Max(r)) }

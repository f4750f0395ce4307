package planning

import (
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// riskOf returns the risk that the robot takes from an obstacle, on the way through one point or more.
func riskOf(s *world.Snapshot, o *shadows.Field, line ...r2.Point) float64 {
	return o.Risk(line, s.Config.Radius+s.Config.TrackingError)
}

// levelOn returns the deepest level of an obstacle on such a way.
func levelOn(s *world.Snapshot, o *shadows.Field, line ...r2.Point) (level int) {
	for i, to := range line {
		level = max(level, o.Level(line[max(i-1, 0)], to, s.Config.Radius+s.Config.TrackingError))
	}
	return level
}

// risksOn is riskOf for each obstacle.
func risksOn(s *world.Snapshot, line ...r2.Point) risks {
	taken := make(risks, len(s.Obstacles))
	for i, o := range s.Obstacles {
		taken[i] = riskOf(s, o, line...)
	}
	return taken
}

// risks has a value for each of a snapshot's obstacles.
type risks []float64

// exceed reports whether the total is over a limit by more than rounding.
func (r risks) exceed(s *world.Snapshot, limit float64) bool {
	return planner.TotalRisk(s.Obstacles, r) > limit+1e-12
}

// worst returns the index of the greatest. There must be one.
func (r risks) worst() int { return slices.Index(r, slices.Max(r)) }

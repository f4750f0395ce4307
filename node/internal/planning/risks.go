package planning

import (
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// riskOf returns the risk that the robot takes from an obstacle, on the way through one point or more. It sets
// off now, and keeps to robot.speed.
func riskOf(s *world.Snapshot, o *shadows.Field, line ...r2.Point) float64 {
	if o.Moves() {
		return forecastOf(s, o).Risk(line, timesAlong(s, line))
	}
	return o.Risk(line, s.Config.Radius+s.Config.TrackingError)
}

func forecastOf(s *world.Snapshot, o *shadows.Field) *shadows.Forecast {
	return o.Forecast(s.Config.Radius+s.Config.TrackingError, s.Config.PredictionHorizon)
}

func timesAlong(s *world.Snapshot, line []r2.Point) []float64 {
	times := make([]float64, len(line))
	for i, to := range line[1:] {
		times[i+1] = times[i] + to.Sub(line[i]).Norm()/s.Config.Speed
	}
	return times
}

// levelsAlong returns an obstacle's level on the motion to each point of such a way.
func levelsAlong(s *world.Snapshot, o *shadows.Field, line []r2.Point) []int {
	levels := make([]int, len(line))
	if !o.Moves() {
		for i, to := range line {
			levels[i] = o.Level(line[max(i-1, 0)], to, s.Config.Radius+s.Config.TrackingError)
		}
		return levels
	}
	forecast, times := forecastOf(s, o), timesAlong(s, line)
	for i := range line {
		from := max(i-1, 0)
		for during, ends := range forecast.Intervals(line[from:i+1], times[from:i+1]) {
			levels[i] = min(max(levels[i], during.Level(ends[0], ends[1], 0)), len(o.Risks()))
		}
	}
	return levels
}

// levelOn returns the deepest level of an obstacle on such a way.
func levelOn(s *world.Snapshot, o *shadows.Field, line ...r2.Point) int {
	return slices.Max(levelsAlong(s, o, line))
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

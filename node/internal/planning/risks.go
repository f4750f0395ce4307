package planning

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// gauge measures paths among a snapshot's obstacles. The robot sets off now, and keeps to robot.speed.
type gauge struct {
	*world.Snapshot
	robot *world.Robot
}

// riskOf returns the risk that the robot takes from an obstacle, on the way through one pose or more.
func (g gauge) riskOf(o *shadows.Field, path ...rigid.Pose) float64 {
	if o.Moves() {
		return g.robot.Forecast(o, g.Config.PredictionHorizon).Risk(path, rigid.Times(path, g.Config.Speed))
	}
	return g.robot.Risk(rigid.Configs(path, g.robot.Dim()), o)
}

// levelsAlong returns an obstacle's level on the motion to each pose of such a way.
func (g gauge) levelsAlong(o *shadows.Field, path []rigid.Pose) []int {
	levels := make([]int, len(path))
	if !o.Moves() {
		configs := rigid.Configs(path, g.robot.Dim())
		for i, to := range configs {
			g.robot.Levels(configs[max(i-1, 0)], to, []*shadows.Field{o}, levels[i:i+1])
		}
		return levels
	}
	forecast, times := g.robot.Forecast(o, g.Config.PredictionHorizon), rigid.Times(path, g.Config.Speed)
	for i := range path {
		from := max(i-1, 0)
		for during, ends := range forecast.Intervals(path[from:i+1], times[from:i+1]) {
			levels[i] = min(max(levels[i], during.Level(ends[0], ends[1], 0)), len(o.Risks()))
		}
	}
	return levels
}

// levelOn returns the deepest level of an obstacle on such a way.
func (g gauge) levelOn(o *shadows.Field, path ...rigid.Pose) int {
	return slices.Max(g.levelsAlong(o, path))
}

// risksOn is riskOf for each obstacle.
func (g gauge) risksOn(path ...rigid.Pose) risks {
	path = rigid.Corners(path)
	taken := make(risks, len(g.Obstacles))
	for i, o := range g.Obstacles {
		taken[i] = g.riskOf(o, path...)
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

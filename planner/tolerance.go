package planner

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
)

// An occupied goal is tried again on evenly spaced rings round it, at evenly spaced bearings.
const (
	toleranceRings    = 10
	toleranceBearings = 16
)

// planWithin is Plan, except that it moves an occupied goal to the nearest place on those rings that
// has a path.
func (p *Planner[O]) planWithin(ctx context.Context, start, goal []float64, tolerance float64, o Options) (Result, error) {
	result, err := p.Plan(ctx, start, goal, o)
	if !isOccupiedGoal(err) || !(tolerance > 0) {
		return result, err
	}
	for ring := 1; ring <= toleranceRings; ring++ {
		distance := min(tolerance, limits.GoalTolerance) * float64(ring) / toleranceRings
		for bearing := 0; bearing < toleranceBearings && ctx.Err() == nil; bearing++ {
			shift := plane.Heading(2 * math.Pi * float64(bearing) / toleranceBearings).Mul(distance)
			moved := slices.Clone(goal)
			moved[0] += shift.X
			moved[1] += shift.Y
			if near, err := p.Plan(ctx, start, moved, o); err == nil {
				return near, nil
			}
		}
	}
	return result, err
}

// isOccupiedGoal reports whether a query failed because its goal is in a wall or a shadow of risk 1.
func isOccupiedGoal(err error) bool {
	end, ok := errors.AsType[*roadmap.EndError](err)
	return ok && end.Goal && errors.Is(err, roadmap.ErrOccupied)
}

package maneuver

import (
	"math"

	"github.com/shadowplan/shadowplan/internal/rigid"
)

// clearanceWeights give the effort of a metre on which the body lacks a share x of its clearance. That is any·(x + x²) + most·x⁶.
// The second part grows so steeply that a short graze costs more than a long narrow passage, which puts the body in the middle of a gap.
type clearanceWeights struct{ any, most float64 }

// A route is chosen with little regard to clearance, which so closes no way. Its shape then has great regard to it.
var (
	exploringWeights = clearanceWeights{0.2, 0.4}
	routeWeights     = clearanceWeights{0.5, 8}
	shapeWeights     = clearanceWeights{2, 100}
)

// clearanceCost returns what a way pays for the clearance that it lacks. Each short piece pays for its least gap, over the travel of the
// body's corners.
func (w *World) clearanceCost(way []rigid.Pose, weights clearanceWeights) (total float64) {
	const turnStep = 0.25 // radians
	for i := 1; i < len(way) && w.Clearance > 0; i++ {
		arc := rigid.Between(way[i-1], way[i])
		steps := math.Ceil(max(arc.Length/w.Reach, math.Abs(arc.Turn)/turnStep))
		piece := arc.Travel(w.Reach) / steps
		for step := 0.0; step < steps; step++ {
			spare := w.Gap(arc.At(step/steps), arc.At((step+1)/steps), w.Clearance) - w.Clearance
			if x := -spare / w.Clearance; x > 0 {
				total += piece * (weights.any*(x+x*x) + weights.most*x*x*x*x*x*x)
			} else {
				step += math.Floor(spare / piece)
			}
		}
	}
	return total
}

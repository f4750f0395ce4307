package planner_test

import (
	"testing"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// wheeled is a polygon on a floor, with its planner.
type wheeled struct {
	*planar
	body  *robot.Polygon
	floor testkit.Floor
}

func onWheels(t testing.TB, f testkit.Floor, spec robot.PolygonSpec) *wheeled {
	w := roadmap.Workspace{Map: new(roadmap.Map(f))}
	body, err := robot.NewPolygon(w, spec)
	testkit.Check(t, err)
	r, err := w.Build(t.Context(), body.Core(), roadmap.Options{Samples: min(defaults.Samples, len(f.Cells)/30), Seed: defaults.Seed})
	testkit.Check(t, err)
	return &wheeled{among(t, planner.NewSteered(body, planner.NewPlanar[*shadows.Field](body.Core(), r))), body, f}
}

func (w *wheeled) among(t testing.TB, obstacles ...shadows.Obstacle) *wheeled {
	return &wheeled{among(t, w.planar, obstacles...), w.body, w.floor}
}

// riskOn prices the way through some waypoints.
func (w *wheeled) riskOn(waypoints [][]float64) float64 {
	var risks []float64
	for _, o := range w.Obstacles() {
		risks = append(risks, w.body.Risk(waypoints, o))
	}
	return planner.TotalRisk(w.Obstacles(), risks)
}

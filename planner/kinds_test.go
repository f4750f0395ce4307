package planner_test

import (
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// robotKind is a robot that drives in the plane, with the constructor of its planner.
type robotKind struct {
	name    string
	fixed   bool              // its roadmap is taken as it is
	polygon robot.PolygonSpec // without a footprint it is a disc
}

var robotKinds = []robotKind{
	{name: "roadmap", fixed: true},
	{name: "disc"},
	{name: "car", polygon: robot.PolygonSpec{Footprint: testkit.Cart, MinTurningRadius: 0.8}},
	{name: "cart", polygon: robot.PolygonSpec{Footprint: testkit.Cart}},
}

// at returns the configuration at a place. A polygon faces along x.
func (k robotKind) at(x, y float64) []float64 {
	if k.polygon.Footprint != nil {
		return []float64{x, y, 0}
	}
	return []float64{x, y}
}

// robot returns the robot, and the disc that its roadmap is for.
func (k robotKind) robot(t testing.TB, w roadmap.Workspace, model shadows.Model) (planner.Robot[*shadows.Field], *robot.Disc) {
	if k.polygon.Model = model; k.polygon.Footprint != nil {
		body, err := robot.NewPolygon(w, k.polygon)
		testkit.Check(t, err)
		return body, body.Core()
	}
	disc, err := robot.NewDiscIn(w, walkingRobot)
	testkit.Check(t, err)
	disc, err = disc.WithModel(model)
	testkit.Check(t, err)
	return disc, disc
}

func workspaceOf(floor testkit.Floor) roadmap.Workspace {
	return roadmap.Workspace{Map: new(roadmap.Map(floor))}
}

func (k robotKind) build(t testing.TB, floor testkit.Floor, model shadows.Model, samples int) *planar {
	w := workspaceOf(floor)
	body, disc := k.robot(t, w, model)
	r, err := w.Build(t.Context(), disc, roadmap.Options{Samples: samples, Seed: 1})
	testkit.Check(t, err)
	if polygon, ok := body.(*robot.Polygon); ok {
		return planner.NewSteered(polygon, planner.NewPlanar[*shadows.Field](disc, r))
	}
	if k.fixed {
		return planner.New(body, r)
	}
	return planner.NewPlanar[*shadows.Field](disc, r)
}

package pedestrians

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/golang/geo/r2"
	"go.yaml.in/yaml/v3"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/drive"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/shadows"
	"github.com/shadowplan/shadowplan/tracking"
)

func TestTheStudyHasTheShippedSettings(t *testing.T) {
	text, err := os.ReadFile(testkit.Repo("params/nav2.yaml"))
	testkit.Check(t, err)
	var file map[string]map[string]map[string]any
	testkit.Check(t, yaml.Unmarshal(text, &file))
	r, robot := shipped(0.5), sim.StockRobot(0.5)
	for group, wanted := range map[string]map[string]any{
		"robot": {
			"radius": robot.Body.Margin, "drive": "differential", "clearance": r.Clearance, "tracking_error": trackingError,
			"speed": r.Speed, "acceleration": r.Acceleration, "turn_rate": r.TurnRate, "turn_acceleration": r.TurnAcceleration,
		},
		"prediction": {"horizon": r.PredictionHorizon, "fade": r.Fade, "walls": r.KeepToFloor},
		"tracks":     {"velocity_sigma": whims.Sigma, "velocity_scale": whims.Scale},
		"risk":       {"bound": "tight", "tail_dof": model.TailDOF},
		"selection": {
			"risk_weight": r.RiskWeight, "max_risk": r.MaxRisk, "leave_shadows": r.LeaveShadows, "horizon": r.Horizon,
			"goal_tolerance": r.GoalTolerance, "clearance_detour": r.ClearanceDetour, "keep_route": r.KeepRoute,
		},
	} {
		for key, want := range wanted {
			if got := file["/**"]["ros__parameters"][group].(map[string]any)[key]; got != want {
				t.Errorf("%s.%s is %v in the file, and %v in the study", group, key, got, want)
			}
		}
	}
}

func TestEachRuleMissesAPersonWhoCrosses(t *testing.T) {
	crossed := func() sim.Trip {
		world := sim.NewTrip(nil, sim.StockRobot(1), r2.Point{}, r2.Point{X: 10}, rand.New(rand.NewPCG(1, 1)))
		world.AddWalker(sim.NewScript(0, 1, r2.Point{X: 5, Y: -7.3}, r2.Point{X: 5, Y: 20}))
		return world
	}
	blind := rule{"blind", func(p *drive.Pilot) { p.Perceive = func([]tracking.Track) []shadows.Obstacle { return nil } }}
	straight, err := driveThrough(t.Context(), crossed(), blind, false)
	if err != nil || straight.DrivenInto() != 1 || math.Abs(straight.Seconds-straight.straight) > 0.15 {
		t.Errorf("the straight run takes %v s and touches %v; want %.2f s and one, %v", straight.Seconds, straight.Touches, straight.straight, err)
	}
	for i, r := range rules {
		trip, err := driveThrough(t.Context(), crossed(), r, true)
		if err != nil || !trip.Arrived || trip.ToPeople < 0.1 || trip.Seconds > 1.35*trip.straight || (len(trip.claims) > 0) != (i == 0) {
			t.Errorf("%s: the log is %+v, and there are %d claims, %v", r.name, trip.Log, len(trip.claims), err)
		}
	}
}

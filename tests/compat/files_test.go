package compat_test

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/scene"
)

// releasedFront returns the risks and lengths that the release printed for a scene.
func releasedFront(t *testing.T, name string) (front [][]float64) {
	var answer struct {
		Paths []struct{ Risk, Length float64 }
	}
	text, err := os.ReadFile("release/" + name + ".json")
	testkit.Check(t, err)
	testkit.Check(t, json.Unmarshal(text, &answer))
	for _, p := range answer.Paths {
		front = append(front, []float64{p.Risk, p.Length})
	}
	return front
}

// Each scene is opened with the roadmap file that the release saved for it.
func TestReleasedScenesAndRoadmapsGiveTheirFronts(t *testing.T) {
	for _, name := range []string{"replay", "arm", "crisp"} {
		stem := "release/" + name
		s, err := scene.Open(t.Context(), stem+".yaml", scene.Options{Load: stem + ".roadmap", Data: testkit.Repo("examples")})
		testkit.Check(t, err)
		s.Request.Clearance = 0 // the release kept none
		choice, err := s.Choose(t.Context(), s.Request)
		testkit.Check(t, err)
		var front [][]float64
		for _, p := range choice.Paths {
			front = append(front, []float64{p.Risk, p.Length})
		}
		if name != "replay" {
			testkit.CheckFront(t, name, front, releasedFront(t, name), []float64{0}, 1e-9)
		} else if missed := testkit.Uncovered(front, releasedFront(t, name), []float64{0}, []float64{1e-9}); missed != nil {
			t.Errorf("a disc's paths are now pulled taut, but none is as good as the release's %v", missed)
		}
	}
}

// The released node wrote this scene and its map, with no setting at its default.
func TestAReleasedReplayOpensWhole(t *testing.T) {
	s, err := scene.Open(t.Context(), "release/replay.yaml", scene.Options{})
	testkit.Check(t, err)
	r := s.Request
	if r.EpsRisk != 0 || r.EpsLength != 0.001 || r.MaxRisk != 0.02 || s.TimeLimit.Seconds() != 30 {
		t.Errorf("the settings are %+v, and %v", r.Options, s.TimeLimit)
	}
	if len(s.Fields) != 2 || len(s.Fields[0].Obstacle().Shadows) != 4 || s.Fields[1].Obstacle().Covariance != [4]float64{0.1, 0.01, 0.01, 0.05} {
		t.Errorf("the obstacles are %+v", s.Fields)
	}
	cells := map[int8]int{}
	for _, c := range s.Map.Cells {
		cells[c]++
	}
	if cells[100] != 50 || cells[-1] != 20 || cells[0] != 80*120-70 {
		t.Errorf("the map's cells are %v", cells)
	}
}

// openWithRoadmap opens a released scene, and checks that it selects about the path that the release did.
func openWithRoadmap(t *testing.T, name string, selected int) *scene.Scene {
	s, err := scene.Open(t.Context(), "release/"+name+".yaml", scene.Options{Load: "release/" + name + ".roadmap"})
	testkit.Check(t, err)
	choice, err := s.Choose(t.Context(), s.Request)
	testkit.Check(t, err)
	if want := releasedFront(t, name)[selected][1]; choice.Selected < 0 || math.Abs(choice.Paths[choice.Selected].Length/want-1) > 0.02 {
		t.Errorf("path %d of %v is selected; want one of about %.2f m", choice.Selected, choice.Paths, want)
	}
	return s
}

func TestAReleasedCartOpensWhole(t *testing.T) {
	s := openWithRoadmap(t, "cart", 0)
	r := s.Request
	radius, forwardOnly := s.Polygon.Steering()
	got := []any{len(s.Polygon.Footprint()), radius, forwardOnly, s.WallThreshold, r.Via, r.Clearance, r.GoalTolerance, r.LeaveShadows, r.Horizon, r.ClearanceDetour, r.KeepRoute}
	if want := []any{4, 0.5, true, 80, [][]float64{{4.5, 3, 0.5}}, 0.1, 0.3, true, 1.5, 2.0, 0.07}; !reflect.DeepEqual(got, want) {
		t.Errorf("the settings are %v; want %v", got, want)
	}
}

func TestAReleasedSceneOfPeopleOpensWhole(t *testing.T) {
	s := openWithRoadmap(t, "people", 7)
	timing := planner.Timing{Speed: 0.8, PredictionHorizon: 4, Acceleration: 1.5, Velocity: [2]float64{0.3, 0}, ConstantSpeed: true, MayWait: true}
	if r := s.Request; r.Timing != timing || len(r.History.Route) != 3 || len(r.History.Hints) != 1 {
		t.Errorf("the request is %+v", r)
	}
	if o := s.Fields[0].Obstacle(); o.Margin != 0.25 || o.Velocity.Y != -0.9 || o.VelocityCovariance != [4]float64{0.02, 0, 0, 0.01} || o.Age != 0.2 {
		t.Errorf("the walker is %+v", o)
	}
}

// The release took this map's red wall for unknown space, which the scene lets paths cross. map_server takes it for a wall.
func TestARoadmapOfAMapThatNowReadsDifferentlyIsMended(t *testing.T) {
	var warnings string
	o := scene.Options{Load: "release/colour.roadmap", Warn: func(w string) { warnings += w }}
	s, err := scene.Open(t.Context(), "release/colour.yaml", o)
	testkit.Check(t, err)
	if !strings.Contains(warnings, "109 of its 849 edges") {
		t.Errorf("the warnings are %q", warnings)
	}
	choice, err := s.Choose(t.Context(), s.Request)
	testkit.Check(t, err)
	if length := choice.Paths[0].Length; length < 3.6 {
		t.Errorf("a path of %v m goes through the wall", length)
	}

	text, err := os.ReadFile("release/maps/colour.yaml")
	testkit.Check(t, err)
	negated := strings.NewReplacer("negate: 0", "negate: 1", "colour.png", testkit.Repo("tests/compat/release/maps/colour.png"))
	otherMap := testkit.Write(t, "map.yaml", negated.Replace(string(text)))
	text, err = os.ReadFile("release/colour.yaml")
	testkit.Check(t, err)
	_, err = scene.Open(t.Context(), testkit.Write(t, "scene.yaml", strings.Replace(string(text), "maps/colour.yaml", otherMap, 1)), o)
	if !errors.Is(err, roadmap.ErrOtherOwner) {
		t.Errorf("on another map the roadmap opens with %v", err)
	}
}

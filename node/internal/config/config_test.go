package config

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/ros/param"
)

func TestTheShippedFilesLoad(t *testing.T) {
	for _, name := range []string{"planner", "nav2"} {
		v, warnings, err := Load("/robot/shadow_planner", []param.Override{{File: true, Text: testkit.Repo("params/" + name + ".yaml")}})
		if err != nil || warnings != nil || reflect.DeepEqual(v, Defaults()) != (name == "planner") {
			t.Errorf("%s: %+v, %v, %v", name, v, warnings, err)
		}
	}
}

func TestSectionsAndOrder(t *testing.T) {
	file := testkit.Write(t, "p.yaml", `
/**: {ros__parameters: {robot.radius: 1, roadmap: {seed: 2, samples: 3}}}
left: {shadow_planner: {ROS__PARAMETERS: {Robot: {Radius: 2}, global_frame: 10}}}
/*/other: {ros__parameters: {robot.radius: 3, anything: [1, a]}}
shadow_planner: {ros__parameters: {robot.radius: 4}}
`)
	rest, overrides := param.Split(strings.Fields("-p --ros-args -p roadmap.seed:=9 --params-file " + file + " -r a:=b -p roadmap.samples:=7 -p other:robot.radius:=5 -- -p x"))
	v, warnings, err := Load("/left/shadow_planner", overrides)
	if err != nil || warnings != nil || v.Radius != 2 || v.Seed != 2 || v.Samples != 7 || v.GlobalFrame != "10" {
		t.Errorf("got %+v, %v, %v", v, warnings, err)
	}
	if !slices.Equal(rest, strings.Fields("-p --ros-args -r a:=b -- -p x")) {
		t.Errorf("rcl is left %v", rest)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	const head = "/**:\n  ros__parameters:\n    "
	for text, want := range map[string]string{
		head + "robot.radius: 0,2":                       "line 3: robot.radius is \"0,2\", with a decimal comma",
		head + "robot: {radius: 0,2}":                    "line 3: the stray number 2",
		head + "selection.max_risk: 1.5":                 "line 3: selection.max_risk is 1.5",
		head + "search.eps_risk: .nan":                   "line 3: search.eps_risk",
		head + "roadmap.samples: 2.5":                    "line 3: roadmap.samples is \"2.5\"; want a whole number",
		head + "roadmap.bounds: [0, 0, 1]":               "line 3: roadmap.bounds",
		head + "robot.radius: 1\n    robot: {radius: 2}": "line 4: robot.radius is repeated",
		"/**:\n  ros_parameters:\n    use_sim_time: on":  "line 3: a value outside",
	} {
		_, _, err := Load("/shadow_planner", []param.Override{{File: true, Text: testkit.Write(t, "p.yaml", text)}})
		testkit.WantError(t, err, "p.yaml: "+want)
	}
	_, warnings, err := Load("/ns/shadow_planner", []param.Override{{File: true, Text: testkit.Write(t, "p.yaml", "shadow_planner: {ros__parameters: {}}")}})
	if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], "no section") {
		t.Errorf("got %v, %v", warnings, err)
	}
}

func FuzzLoad(f *testing.F) {
	testkit.Fuzz(f, func(t *testing.T, path string) {
		v, _, err := Load("/shadow_planner", []param.Override{{File: true, Text: path}})
		if err == nil {
			testkit.Check(t, v.Table().Check())
		}
	}, "params/planner.yaml", "params/nav2.yaml")
}

func TestWhatRclAndRos2ParamAccept(t *testing.T) {
	const section = "/**: {ros__parameters: {robot.radius: %v}}\n"
	for text, radius := range map[string]float64{
		"":                 0.22,
		"# nothing\n---\n": 0.22,
		fmt.Sprintf(section+"---\n"+section+"---\n", 1, 2): 2,
	} {
		v, warnings, err := Load("/shadow_planner", []param.Override{{File: true, Text: testkit.Write(t, "p.yaml", text)}})
		if err != nil || warnings != nil || v.Radius != radius {
			t.Errorf("%q gives a radius of %v, %v, %v", text, v.Radius, warnings, err)
		}
	}

	v, want := Defaults(), Defaults()
	want.EpsRisk, want.Samples, want.Bounds, want.GlobalFrame = 1e-3, 1e4, []float64{0, 0, 12.5, 8}, "[1]"
	want.Layers, want.PlannerIDs = []string{Keepout}, nil
	for name, text := range map[string]string{
		"search.eps_risk": "1e-3", "roadmap.samples": "1e4", "roadmap.bounds": "[0, 0, 12.5, 8]", "global_frame": "[1]",
		"roadmap.layers": "[keepout]", "planner_ids": "[]",
	} {
		testkit.Check(t, v.Table().Set(name, text))
	}
	if !reflect.DeepEqual(v, want) {
		t.Errorf("got %+v", v)
	}
	testkit.WantError(t, v.Table().Set("robot.radius", "0,3"), "decimal comma")
	testkit.WantError(t, v.Table().Set("robot.radius", ""), "robot.radius")
	testkit.WantError(t, v.Table().Set("roadmap.bounds", "[0, 0, a, 8]"), "roadmap.bounds")
	testkit.WantError(t, v.Table().Set("roadmap.layers", "[keep_out]"), `"keepout"`)
}

func TestEachWayToWriteAFootprint(t *testing.T) {
	load := func(footprint string) (Values, error) {
		file := testkit.Write(t, "p.yaml", "/**:\n  ros__parameters:\n    robot.type: polygon\n    robot.footprint: "+footprint)
		v, _, err := Load("/shadow_planner", []param.Override{{File: true, Text: file}})
		return v, err
	}
	for _, footprint := range []string{
		`"[ [1, 0.5], [-1.0, 0], [1, -5e-1] ]"`, `"[[1 0.5][-1 0][1 -.5]]"`, "|\n      [[1, 0.5],\n       [-1, 0], [1, -0.5]]",
		"[[1, 0.5], [-1, 0], [1, -0.5]]", "[1, 0.5, -1, 0, 1, -0.5]", `"[1, 0.5, -1, 0, 1, -0.5]"`,
	} {
		if v, err := load(footprint); err != nil || !reflect.DeepEqual(Corners(v.Footprint), []r2.Point{{X: 1, Y: 0.5}, {X: -1}, {X: 1, Y: -0.5}}) {
			t.Errorf("%s gives %q, %v", footprint, v.Footprint, err)
		}
	}
	for footprint, want := range map[string]string{
		`"[[1, 0.5], [-1, 0], [1, -0.5]"`: "want [[x, y]",
		`"[[1, 0.5], [-1, 0], 1, -0.5]"`:  "want [[x, y]",
		`"[[[1, 0.5], [-1, 0], [1, 0]]]"`: "want [[x, y]",
		"[[1, 0.5], [-1, a], [1, -0.5]]":  `line 4: robot.footprint[1] is "a"`,
		"[[1, 0.5], [-1, 0, 0], [1, 0]]":  "robot.footprint[1] has 3 values",
		"[]":                              "has no corners",
	} {
		_, err := load(footprint)
		testkit.WantError(t, err, want)
	}
}

package cli

import (
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

const cartScene = `version: 1
robot: {type: polygon, footprint: [[0.6, 0.28], [-0.6, 0.28], [-0.6, -0.28], [0.6, -0.28]], min_turning_radius: 1}
roadmap: {bounds: [0, 0, 10, 6], samples: 300}
start: [2, 2, 0]
goal: [5, 5, 1.5707963]
`

func TestACartScene(t *testing.T) {
	scene, saved := testkit.Write(t, "scene.yaml", cartScene), filepath.Join(t.TempDir(), "cart.roadmap")
	want := ask(t, "plan", scene, "--save-roadmap", saved)[0]
	// Two arcs of 45° at full lock, and the line between them.
	if length := math.Pi/2 + 2*math.Sqrt2; !want.Complete || math.Abs(want.Paths[0].Length-length) > 1e-3 || len(want.Paths[0].Waypoints[0]) != 3 {
		t.Errorf("the front is %v; want a path of %.3f m", want.front(), length)
	}
	quoted := strings.NewReplacer("[[", `"[ [`, "]]", `] ]"`).Replace(cartScene)
	flat := strings.NewReplacer("[[", "[", "]]", "]", "], [", ", ").Replace(cartScene)
	for _, args := range [][]string{{scene, "--load-roadmap", saved}, {testkit.Write(t, "quoted.yaml", quoted)}, {testkit.Write(t, "flat.yaml", flat)}} {
		if got := ask(t, append([]string{"plan"}, args...)...)[0]; !reflect.DeepEqual(got, want) {
			t.Errorf("%v gives %+v", args, got)
		}
	}
}

func TestAGoalWithoutAYaw(t *testing.T) {
	scene := testkit.Write(t, "scene.yaml", strings.Replace(cartScene, "[5, 5, 1.5707963]", "[8, 2]\nvia: [[5, 2]]", 1))
	if path := ask(t, "plan", scene)[0].Paths[0]; math.Abs(path.Length-6) > 1e-6 {
		t.Errorf("the path is %v m long", path.Length)
	}
}

func TestAYawInDegreesGetsAWarning(t *testing.T) {
	for _, c := range [][3]string{
		{"1.5707963", "90", "line 5: the yaw of goal is 90, and is read as radians; 90 degrees would be 1.571"},
		{"start:", "selection: {yaw_tolerance: 15}\nstart:", "line 4: selection.yaw_tolerance is 15"},
		{"1.5707963", "-6.28", ""},
	} {
		code, _, stderr := run(t.Context(), "plan", testkit.Write(t, "scene.yaml", strings.Replace(cartScene, c[0], c[1], 1)))
		if code != 0 || !strings.Contains(stderr, c[2]) || c[2] == "" && stderr != "" {
			t.Errorf("exit %d, %s; want %q", code, stderr, c[2])
		}
	}
}

func TestABadCartIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"[-0.6, 0.28], [-0.6, -0.28]", "[-0.6, -0.28], [-0.6, 0.28]", "line 2: robot.footprint crosses itself"},
		{"[-0.6, 0.28], [-0.6, -0.28], ", "", "line 2: robot.footprint has 2 different corners"},
		{"[[0.6, 0.28],", "[[0,6, 0.28],", "robot.footprint[0] has 3 values"},
		{"radius: 1", "radius: -1", "robot.min_turning_radius is -1"},
		{"min_turning_radius", "radius", "robot.radius is not for type polygon"},
		{"type: polygon, ", "", "are for type polygon"},
		{"[2, 2, 0]", "[2, 2]", "line 4: start has 2 values; want 3: x, y and yaw"},
		{"start:", "via: [[3]]\nstart:", "line 4: via[0] has 1 values; want 2 or 3"},
		{"[[0.6, 0.28], [-0.6, 0.28], [-0.6, -0.28], [0.6, -0.28]]", "[0.6, 0.28, -0.6, 0.28, -0.6]", "line 2: robot.footprint has 5 numbers"},
		{"start:", "selection: {yaw_tolerance: -0.1}\nstart:", "line 4: selection.yaw_tolerance is -0.1"},
		{"bounds: [0, 0, 10, 6], ", "", "a polygon needs roadmap.bounds or a map"},
		{"samples: 300", "vertices_file: a, edges_file: b", "roadmap files are for a robot of type disc"},
	} {
		scene := testkit.Write(t, "scene.yaml", strings.Replace(cartScene, c[0], c[1], 1))
		if code, _, stderr := run(t.Context(), "plan", scene); code == 0 || !strings.Contains(stderr, c[2]) {
			t.Errorf("exit %d, %s; want %q", code, stderr, c[2])
		}
	}
}

package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

func TestPathsAmongPeopleHaveTimes(t *testing.T) {
	plot := filepath.Join(t.TempDir(), "front.svg")
	code, stdout, stderr := run(t.Context(), "plan", example("crossing.yaml"), "--json", "--plot", plot)
	var answer struct {
		Selected int
		Paths    []struct {
			Risk, Length float64
			Times        []float64
			Waypoints    [][]float64
		}
	}
	if err := json.Unmarshal([]byte(stdout), &answer); code != 0 || err != nil || answer.Selected < 0 {
		t.Fatalf("exit %d, %v: %s%s", code, err, stdout, stderr)
	}
	p := answer.Paths[answer.Selected]
	if len(p.Times) != len(p.Waypoints) || p.Risk > 0.05 || p.Times[len(p.Times)-1] < p.Length {
		t.Errorf("the selected path is %+v", p)
	}
	if picture, _ := os.ReadFile(plot); !strings.Contains(string(picture), "time of arrival") || !strings.Contains(string(picture), ">3 s<") {
		t.Error("the plot shows no times")
	}
	if _, stdout, _ := run(t.Context(), "plan", example("yard.yaml"), "--json"); strings.Contains(stdout, `"times"`) {
		t.Error("with nothing moving there are times")
	}
}

func TestBadMotionIsRefused(t *testing.T) {
	scene := func(robot, obstacle, more string) string {
		return "version: 1\nrobot: {" + robot + "}\nroadmap: {bounds: [0, 0, 5, 5], samples: 20}\nstart: [1, 1]\ngoal: [4, 4]\n" +
			"obstacles:\n  - {id: walker, footprint: [[2, 2]], covariance: [0.01, 0, 0, 0.01], " + obstacle + "}\n" + more
	}
	for _, c := range [][2]string{
		{scene("speed: 0", "velocity: [1, 0]", ""), "line 2: robot.speed is 0"},
		{scene("acceleration: -1", "velocity: [1, 0]", ""), "line 2: robot.acceleration is -1"},
		{scene("", "velocity: [1, 0]", "prediction: {horizon: 0}"), "line 8: prediction.horizon is 0"},
		{scene("", "velocity: [400, 0]", ""), `line 7: obstacle "walker" (number 1): velocity is [400, 0]`},
		{scene("", "velocity: [1, 0, 0]", ""), "line 7"},
		{scene("", "velocity_covariance: [1, 5, 5, 1]", ""), "velocity_covariance [1 5 5 1] is not positive"},
		{scene("", "margin: -1", ""), "margin is -1"},
		{scene("type: arm, links: [1, 1]", "velocity: [1, 0]", ""), "only a robot of type disc"},
		{scene("type: arm, links: [1, 1], speed: 2", "margin: 0", ""), "are for a robot of type disc"},
	} {
		if code, _, stderr := run(t.Context(), "plan", testkit.Write(t, "scene.yaml", c[0])); code != 2 || !strings.Contains(stderr, c[1]) {
			t.Errorf("exit %d, %s; want %q", code, stderr, c[1])
		}
	}
}

func TestTheStudyOfPedestrians(t *testing.T) {
	out := t.TempDir()
	code, stdout, stderr := run(t.Context(), "bench", "pedestrians", "--input", testkit.Data(t, "pedestrians/zara01.csv"), "--crossings", "1", "--out", out)
	rows, _ := os.ReadFile(filepath.Join(out, "pedestrians.csv"))
	if code != 0 || !strings.Contains(stdout, "predicted, max_risk 0.2") || !strings.Contains(stdout, "mean stated") || strings.Count(string(rows), "zara01,0,") != 8 {
		t.Errorf("exit %d: %s%s\n%s", code, stdout, stderr, rows)
	}
	checkPicture(t, filepath.Join(out, "pedestrians-results.png"))
}

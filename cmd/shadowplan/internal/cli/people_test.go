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

func TestADifferentialDiscsPathsHaveYawsAndAnEndToTheirRisk(t *testing.T) {
	code, stdout, stderr := run(t.Context(), "plan", example("ward.yaml"), "--json")
	var answer struct {
		HoldsFor float64 `json:"risk_holds_for"`
		Paths    []struct{ Times, Yaws []float64 }
	}
	if err := json.Unmarshal([]byte(stdout), &answer); code != 0 || err != nil || answer.HoldsFor != 1 || len(answer.Paths[0].Yaws) != len(answer.Paths[0].Times) {
		t.Errorf("exit %d, %v: %s%s", code, err, stdout, stderr)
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
		{scene("drive: diferential", "margin: 0", ""), `line 2: robot.drive is "diferential"`},
		{scene("turn_rate: 0", "margin: 0", ""), "line 2: robot.turn_rate is 0"},
		{scene("forward_only: true", "margin: 0", ""), "also for drive differential"},
		{scene("", "margin: 0", "prediction: {fade: -1}"), "line 8: prediction.fade is -1"},
		{scene("", "margin: 0", "prediction: {hidden: 5}"), "line 8: prediction.hidden is 5"},
		{scene("", "margin: 0", "start_velocity: [1]"), "line 8: start_velocity has 1 values"},
		{scene("", "margin: 0", "history: {timed: [[1, 0, 0, 0], [0, 0, 0, 0]]}"), "line 8: the times in history.timed fall"},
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
	if code != 0 || !strings.Contains(stdout, "in-time") || !strings.Contains(stdout, "mean stated") || strings.Count(string(rows), "zara01,0,") != 4 {
		t.Errorf("exit %d: %s%s\n%s", code, stdout, stderr, rows)
	}
	checkPicture(t, filepath.Join(out, "pedestrians-results.png"))
}

package cli

import (
	"encoding/json"
	"image/gif"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

func TestASceneIsDrivenAndFilmed(t *testing.T) {
	name := filepath.Join(t.TempDir(), "ward.gif")
	code, stdout, stderr := run(t.Context(), "simulate", example("ward.yaml"), "--people", "4", "--animation", name)
	for _, words := range []string{"Trip 1 arrived", "Touches of people: 0", "m to people", "m to things", "m to walls"} {
		if code != 0 || !strings.Contains(stdout, words) {
			t.Fatalf("exit %d, without %q: %s%s", code, words, stdout, stderr)
		}
	}
	file, err := os.Open(name)
	testkit.Check(t, err)
	defer func() { testkit.Check(t, file.Close()) }()
	if film, err := gif.DecodeAll(file); err != nil || len(film.Image) < 50 || string(film.Image[0].Pix) == string(film.Image[40].Pix) {
		t.Errorf("the animation does not move: %v", err)
	}
}

func TestEachKindOfRobotGetsPastSomeoneOncoming(t *testing.T) {
	const cart = "type: polygon, footprint: [[0.35, 0.25], [-0.35, 0.25], [-0.35, -0.25], [0.35, -0.25]]"
	walks := testkit.Write(t, "walks.csv", "# time,id,x,y\n100,1,8,2.05\n110,1,-2,2.05\n")
	for robot, start := range map[string]string{
		"drive: holonomic": "[1, 2]", "drive: differential": "[1, 2, 3]", "drive: differential, constant_speed: true": "[1, 2, 0]",
		cart: "[1, 2, 1]", cart + ", min_turning_radius: 0.8": "[1, 2, 0]",
	} {
		scene := testkit.Write(t, "scene.yaml", "version: 1\nrobot: {speed: 0.8, acceleration: 2, tracking_error: 0.1, "+robot+"}\n"+
			"risk: {bound: tight, tail_dof: 4}\nprediction: {horizon: 1, fade: 2}\nselection: {risk_weight: 20, leave_shadows: true}\n"+
			"roadmap: {bounds: [-1, 0, 9, 4], samples: 50}\nstart: "+start+"\ngoal: [7, 2]\n")
		code, stdout, stderr := run(t.Context(), "simulate", scene, "--recording", walks, "--animation", "", "--json")
		var trip simulatedTrip
		if err := json.Unmarshal([]byte(stdout), &trip); code != 0 || err != nil || !trip.Arrived || trip.Seconds > 16 || *trip.ToPeople <= 0 || *trip.ToPeople > 2 {
			t.Errorf("%s: exit %d, %v: %s%s", robot, code, err, stdout, stderr)
		}
	}
}

func TestASimulationThatCannotSucceedSaysWhy(t *testing.T) {
	ward := example("ward.yaml")
	for _, c := range []struct {
		code  int
		words string
		args  []string
	}{
		{2, "only a robot of type disc or polygon", []string{example("fridge.yaml")}},
		{2, "must end in .gif", []string{ward, "--animation", "film.mp4"}},
		{2, "--people is 500: there is no room", []string{ward, "--people", "500"}},
		{2, "--delay is -1", []string{ward, "--delay", "-1"}},
		{3, "trip 1 did not arrive within 1 s", []string{ward, "--longest", "1", "--animation", ""}},
	} {
		if code, _, stderr := run(t.Context(), append([]string{"simulate"}, c.args...)...); code != c.code || !strings.Contains(stderr, c.words) {
			t.Errorf("exit %d, %s; want %d and %q", code, stderr, c.code, c.words)
		}
	}
}

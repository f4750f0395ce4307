package cli

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

func TestTheExamplesOfTheTightBound(t *testing.T) {
	for name, want := range map[string]string{"doors.yaml": "walls  <- shortest", "yard.yaml": "<- shortest"} {
		plot := filepath.Join(t.TempDir(), "front.svg")
		code, stdout, stderr := run(t.Context(), "plan", example(name), "--plot", plot)
		picture, _ := os.ReadFile(plot)
		decades := strings.Contains(string(picture), ">0.01<") && strings.Contains(string(picture), ">0.001<")
		if code != 0 || !strings.Contains(stdout, want) || !decades {
			t.Errorf("%s: exit %d, the plot has decades: %v\n%s%s", name, code, decades, stdout, stderr)
		}
	}
}

func TestTheTableAndThePlotSayWhyAPathIsSelected(t *testing.T) {
	const reason = "least length + 20 m x risk within risk 0.05"
	yard, err := os.ReadFile(example("yard.yaml"))
	testkit.Check(t, err)
	weighted := testkit.Write(t, "yard.yaml", string(yard)+"selection: {risk_weight: 20}\n")
	for _, args := range [][]string{{example("yard.yaml"), "--risk-weight", "20"}, {weighted}} {
		plot := filepath.Join(t.TempDir(), "front.svg")
		code, stdout, stderr := run(t.Context(), slices.Concat([]string{"plan", "--plot", plot}, args)...)
		picture, _ := os.ReadFile(plot)
		if code != 0 || !strings.Contains(stdout, "<- "+reason) || !strings.Contains(string(picture), reason) {
			t.Errorf("%v: exit %d\n%s%s", args, code, stdout, stderr)
		}
	}
	if code, _, stderr := run(t.Context(), "plan", weighted, "--risk-weight", "NaN"); code != 2 || !strings.Contains(stderr, "--risk-weight is NaN") {
		t.Errorf("exit %d, %s", code, stderr)
	}
}

func TestABadModelIsRefused(t *testing.T) {
	arm := "version: 1\nrobot: {type: arm, links: [1]}\nstart: [0]\ngoal: [1]\n"
	for _, c := range [][2]string{
		{tinyScene + "risk: {tail_dof: 2}\n", "line 12: risk.tail_dof is 2; want 0"},
		{tinyScene + "risk: {tail_dof: -3}\n", "no covariance"},
		{tinyScene + "risk: {bound: thight}\n", `line 12: risk.bound is "thight"; did you mean "tight"`},
		{strings.Replace(tinyScene, "radius: 0.1", "sigma: -1", 1), "robot.sigma is -1"},
		{arm + "selection: {risk_weight: -20}\n", "line 5: selection.risk_weight is -20"},
		{arm + "selection: {risk_weight: .inf}\n", "line 5: selection.risk_weight is"},
		{arm + "selection: {error_growth: 0.3}\n", "line 5: selection.error_growth needs selection.horizon"},
		{arm + "risk: {bound: tight}\n", "for a robot of type disc"},
		{strings.Replace(arm, "links:", "sigma: 0.1, links:", 1), "robot.sigma is for type disc"},
	} {
		if code, _, stderr := run(t.Context(), "plan", testkit.Write(t, "scene.yaml", c[0])); code == 0 || !strings.Contains(stderr, c[1]) {
			t.Errorf("exit %d, %s; want %q", code, stderr, c[1])
		}
	}
}

func TestAnArmPaysForHeavyTails(t *testing.T) {
	// The tip passes 5 σ from the post, where the chance of a longer error is 3.7e-6, or 0.0055 with heavy tails.
	arm := `version: 1
robot: {type: arm, links: [1]}
roadmap: {samples: 30}
obstacles: [{footprint: [[1.5, 0]], covariance: [0.01, 0, 0, 0.01]}]
start: [-0.5]
goal: [0.5]
`
	for keys, want := range map[string][2]float64{"": {3.7e-6, 1e-4}, "risk: {tail_dof: 4}\n": {0.0055, 0.011}} {
		if risk := ask(t, "plan", testkit.Write(t, "arm.yaml", arm+keys))[0].Paths[0].Risk; risk < want[0] || risk > want[1] {
			t.Errorf("with %q the risk is %v; want %v", keys, risk, want)
		}
	}
}

func TestTheStudyOfMargins(t *testing.T) {
	folder := t.TempDir()
	code, stdout, stderr := run(t.Context(), "bench", "margins", "--worlds", "2", "--out", folder)
	if code != 0 || !strings.Contains(stdout, "heavy-tailed") {
		t.Fatalf("exit %d: %s%s", code, stdout, stderr)
	}
	file, err := os.ReadFile(filepath.Join(folder, "margins.csv"))
	testkit.Check(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(file))).ReadAll()
	testkit.Check(t, err)
	plots, _ := filepath.Glob(filepath.Join(folder, "*.png"))
	if len(plots) != 3 || len(rows) != 1+3*2*41 || !slices.Equal(rows[3][:5], []string{"equal", "planned once", "max_risk", "0.05", "2"}) {
		t.Errorf("%d plots, %d rows, and the row %q", len(plots), len(rows), rows[3])
	}
}

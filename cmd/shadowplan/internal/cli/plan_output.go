package cli

import (
	"fmt"

	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/scene"
)

// riskPath is a path in the JSON of plan.
type riskPath struct {
	Risk      float64            `json:"risk"`
	Length    float64            `json:"length"`
	Vertices  []int              `json:"vertices"`
	Waypoints [][]float64        `json:"waypoints,omitempty"`
	Times     []float64          `json:"times,omitempty"`
	Yaws      []float64          `json:"yaws,omitempty"`
	Obstacles map[string]float64 `json:"obstacle_risks"`
	worst     string             // the obstacle of greatest risk
}

// isSceneFile tells a scene from the paper's files, whose queries are vertex ids.
func isSceneFile(s *scene.Scene) bool { return s.Request.Start != nil }

func riskPathOf(s *scene.Scene, p planner.Path) riskPath {
	out := riskPath{Risk: p.Risk, Length: p.Length, Times: p.Times, Yaws: p.Yaws, Obstacles: map[string]float64{}, worst: "-"}
	for _, v := range p.Vertices {
		out.Vertices = append(out.Vertices, s.ID(v))
	}
	if isSceneFile(s) {
		out.Waypoints = p.Waypoints
	}
	greatest := 0.0
	for i, risk := range p.Risks {
		if risk > 0 {
			out.Obstacles[s.ObstacleIDs[i]] = risk
		}
		if risk > greatest {
			greatest = risk
			out.worst = s.ObstacleIDs[i]
		}
	}
	return out
}

func riskTable(s *scene.Scene, choice planner.Choice, maxRisk float64) table[riskPath] {
	timed := len(choice.Paths) > 0 && choice.Paths[0].Times != nil
	t := table[riskPath]{header: "length\trisk\twaypoints\t  greatest risk from"}
	t.row = func(i int, p riskPath) string {
		row := fmt.Sprintf("%.4f\t%.6g\t%d\t  %s", p.Length, p.Risk, len(p.Vertices), p.worst)
		if timed {
			row = fmt.Sprintf("%.2f\t%s", p.Times[len(p.Times)-1], row)
		}
		if i == choice.Selected {
			row += "  <- " + choice.Reason
		}
		return row
	}
	if isSceneFile(s) {
		const shown = 10 // values of a configuration
		start, goal := s.Request.Start, s.Request.Goal
		t.title = fmt.Sprintf("From %.4g to %.4g", start[:min(len(start), shown)], goal[:min(len(goal), shown)])
	}
	if choice.Selected < 0 && len(choice.Paths) > 0 {
		t.footer = fmt.Sprintf("None of them is within risk %v.\n", maxRisk)
	}
	if choice.Caveat != "" {
		t.footer += fmt.Sprintf("Why: %s.\n", choice.Caveat)
	}
	if timed {
		t.header = "seconds\t" + t.header
	}
	if choice.HoldsFor > 0 {
		t.footer += fmt.Sprintf("The risk from moving obstacles holds for %v s (prediction.horizon).\n", choice.HoldsFor)
	}
	return t
}

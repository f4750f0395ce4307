package core

import (
	"fmt"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
)

const poseSpacing = 0.05

// Poses returns a path with a pose at least every 5 cm, and at every corner. It returns nil for an
// index that the answer does not have, or a path beyond the limit on poses.
func (a *Answer) Poses(index int) (poses []Placed) {
	if index < 0 || index >= len(a.Paths) || a.Paths[index].Length > poseSpacing*limits.PlanPoses {
		return nil
	}
	way := a.Paths[index].Waypoints
	for i, from := range way[:len(way)-1] {
		steps := math.Ceil(way[i+1].Sub(from.Point).Norm() / poseSpacing)
		for step := range int(steps) {
			poses = append(poses, Placed{plane.Lerp(from.Point, way[i+1].Point, float64(step)/steps), from.Yaw})
		}
	}
	return append(poses, way[len(way)-1])
}

// Verdict returns the code and message for a caller that can only take the selected path.
func (a *Answer) Verdict() (Code, string) {
	if a.Code != OK || a.Selected >= 0 {
		return a.Code, a.Message
	}
	message := fmt.Sprintf("no path found is within the risk limit %v; the safest has risk %.3g", a.MaxRisk, a.Paths[a.Safest()].Risk)
	if a.cutShort {
		return Timeout, message + ", but the search was cut short"
	}
	return NoPath, message
}

// Line returns the waypoints' positions.
func (p *Path) Line() []r2.Point {
	line := make([]r2.Point, len(p.Waypoints))
	for i, w := range p.Waypoints {
		line[i] = w.Point
	}
	return line
}

// Safest returns the index of the path of least risk, or -1.
func (a *Answer) Safest() int {
	safest := -1
	for i, p := range a.Paths {
		if safest < 0 || p.Risk < a.Paths[safest].Risk {
			safest = i
		}
	}
	return safest
}

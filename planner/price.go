package planner

import (
	"slices"

	"github.com/shadowplan/shadowplan/search"
)

// charge sets the levels that a motion is charged for, of the obstacles from first on. Those are the levels
// that it touches, unless it is the first motion of a departure. That may be nil.
func (p *Planner[O]) charge(d *departure, a, b []float64, first int, levels []int) {
	obstacles := p.obstacles[first:][:len(levels)]
	p.robot.Levels(a, b, obstacles, levels)
	if d == nil {
		return
	}
	if slices.Equal(b, d.start) {
		a, b = b, a
	}
	if !slices.Equal(a, d.start) {
		return
	}
	for i := range levels {
		recedes := d.recedes[first+i]
		switch {
		case recedes == nil || !recedes(b):
		case slices.Equal(a, b):
			levels[i] = 0
		default:
			p.robot.Levels(toward(a, b, d.distance), b, obstacles[i:i+1], levels[i:i+1])
		}
	}
}

// price returns the path through some waypoints, with the risks that it is charged.
func (p *Planner[O]) price(d *departure, waypoints [][]float64) Path {
	path := Path{Risks: make([]float64, len(p.obstacles)), Waypoints: waypoints}
	levels := make([]int, len(p.obstacles))
	for i := min(1, len(waypoints)-1); i < len(waypoints); i++ { // a lone waypoint is a motion to itself
		a, b := waypoints[max(i-1, 0)], waypoints[i]
		path.Length += p.robot.Distance(a, b)
		p.charge(d, a, b, 0, levels)
		for k, level := range levels {
			if level > 0 {
				path.Risks[k] = max(path.Risks[k], p.edgeRisks[k].Risks[level-1])
			}
		}
	}
	path.Risk = search.TotalRisk(path.Risks)
	return path
}

// standingAt returns the path that stays at a configuration, with its risks.
func (p *Planner[O]) standingAt(q []float64) Path { return p.price(nil, [][]float64{q}) }

// reprice gives each path of a choice all of the risk that it takes. The selected one stays selected.
func (p *Planner[O]) reprice(c *Choice) {
	if len(c.Paths) == 0 {
		return
	}
	for i := range c.Paths {
		whole := p.price(nil, c.Paths[i].Waypoints)
		c.Paths[i].Risk, c.Paths[i].Risks = whole.Risk, whole.Risks
	}
	selected := c.Paths[max(c.Selected, 0)]
	c.Paths = paretoFront(c.Paths)
	if c.Selected >= 0 {
		c.insertSelected(selected)
	}
}

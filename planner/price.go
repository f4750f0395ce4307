package planner

import (
	"slices"

	"gonum.org/v1/gonum/floats"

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
		switch {
		case !d.excuses(first+i, b):
		case slices.Equal(a, b):
			levels[i] = 0
		default:
			p.robot.Levels(p.toward(a, b, d.distance), b, obstacles[i:i+1], levels[i:i+1])
		}
	}
}

// estimate returns the path through some waypoints, with the risks of the levels that it is charged.
func (p *Planner[O]) estimate(d *departure, waypoints [][]float64) Path {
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
	path.Risk, path.estimates = search.TotalRisk(path.Risks), path.Risks
	return path
}

// price returns the path through some waypoints, with the risks that it is charged.
func (p *Planner[O]) price(d *departure, waypoints [][]float64) Path {
	path := p.estimate(d, waypoints)
	p.settle(d, &path)
	return path
}

func (p *Planner[O]) findApproximate() {
	p.approximate = nil
	for i, o := range p.obstacles {
		if a, ok := any(o).(Approximator); ok && a.Approximate() {
			p.approximate = append(p.approximate, i)
		}
	}
}

// settle replaces those of a path's risks that are estimates by bounds.
func (p *Planner[O]) settle(d *departure, path *Path) {
	if p.approximate == nil {
		return
	}
	path.Risks = slices.Clone(path.estimates)
	for _, i := range p.approximate {
		path.Risks[i] = p.bound(d, path, i)
	}
	path.Risk = TotalRisk(p.obstacles, path.Risks)
}

// bound returns the risk that a path is charged for an obstacle whose levels are estimates.
func (p *Planner[O]) bound(d *departure, path *Path, i int) float64 {
	if pricer, ok := p.robot.(Pricer[O]); ok {
		return pricer.Risk(p.charged(d, i, path.Waypoints), p.obstacles[i])
	}
	level := slices.Index(p.edgeRisks[i].Risks, path.estimates[i]) + 1
	return any(p.obstacles[i]).(Approximator).Bound(level)
}

// TotalRisk returns the risk of a path, from those that it takes from each obstacle. See [Path.Risks].
func TotalRisk[O any](obstacles []O, risks []float64) float64 {
	sharesError := func(o O) bool {
		a, ok := any(o).(Approximator)
		return ok && a.SharesError()
	}
	if slices.ContainsFunc(obstacles, sharesError) {
		return min(1, floats.Sum(risks))
	}
	return search.TotalRisk(risks)
}

// settled settles each of a query's routes.
func (q *query[O]) settled(routes []Path) []Path {
	for i := range routes {
		q.settle(q.departure, &routes[i])
	}
	return routes
}

// standingAt returns the path that stays at a configuration, with its risks.
func (p *Planner[O]) standingAt(q []float64) Path { return p.price(nil, [][]float64{q}) }

// reprice gives each path of a choice all of the risk that it takes.
func (p *Planner[O]) reprice(c *Choice) {
	c.repriceBy(func(path Path) Path { return p.price(nil, path.Waypoints) })
}

// repriceBy gives each path other risks. The selected one stays selected.
func (c *Choice) repriceBy(price func(Path) Path) {
	if len(c.Paths) == 0 {
		return
	}
	for i := range c.Paths {
		whole := price(c.Paths[i])
		c.Paths[i].Risk, c.Paths[i].Risks = whole.Risk, whole.Risks
	}
	selected := c.Paths[max(c.Selected, 0)]
	c.Paths = paretoFront(c.Paths)
	if c.Selected >= 0 {
		c.insertSelected(selected)
	}
}

package planner

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// A path is squeezed where it keeps less than tightShare of its clearance. At most maxSqueezes get a search
// for a way round, and only the first if time is up.
const (
	tightShare  = 0.5
	maxSqueezes = 3
)

// squeeze is the tightest place of a stretch on which a path is too near a wall.
type squeeze struct {
	wall, across r2.Point // a line from the wall across the way
	lack         float64  // of room, in metres
}

func (s squeeze) crossedBy(a, b []float64) bool {
	return plane.Cross(plane.Point(a), plane.Point(b), s.wall, s.across)
}

// chooseRoomy is chooseKeeping under Request.ClearanceDetour. A controller that cuts corners stops in a gap that
// the robot only just fits. So the gaps on the selected path are barred one by one, from the start on.
func (p *Planner[O]) chooseRoomy(ctx context.Context, r Request) (Choice, error) {
	c, err := p.chooseKeeping(ctx, r)
	if c.Selected < 0 || !(r.ClearanceDetour > 0) || !r.Shortcut || p.disc() == nil || p.disc().Walls() == nil {
		return c, err
	}
	r = r.withStopsOf(c)
	longest := c.Paths[c.Selected].Length + r.ClearanceDetour
	squeezes := p.squeezesOn(c.Paths[c.Selected].Waypoints, r.Clearance)
	leastLack := totalLack(squeezes)
	for tried := 0; len(squeezes) > 0 && (tried == 0 || tried < maxSqueezes && ctx.Err() == nil); tried++ {
		barring := r
		barring.barred = append(slices.Clip(r.barred), squeezes[0])
		round, _ := p.chooseKeeping(ctx, barring)
		if round.Selected < 0 || round.Paths[round.Selected].Length > longest {
			squeezes = squeezes[1:]
			continue
		}
		r = barring
		path := round.Paths[round.Selected]
		squeezes = p.squeezesOn(path.Waypoints, r.Clearance)
		if lack := totalLack(squeezes); lack < leastLack {
			leastLack = lack
			c.insertSelected(path)
		}
	}
	return c, nil
}

func totalLack(squeezes []squeeze) (total float64) {
	for _, s := range squeezes {
		total += s.lack
	}
	return total
}

// squeezesOn returns a path's squeezes in order. A start or a goal that is near a wall is none, as long as the
// path comes no nearer.
func (p *Planner[O]) squeezesOn(waypoints [][]float64, clearance float64) (all []squeeze) {
	const step, noise = 0.05, 0.005 // metres
	waypoints = p.discRoute(waypoints)
	radius, wanted := p.disc().Radius(), tightShare*clearance
	measure := func(at r2.Point) squeeze {
		wall, near := p.disc().Walls().Nearest(at, radius+wanted)
		if !near {
			return squeeze{}
		}
		out := at.Sub(wall)
		return squeeze{wall, wall.Add(out.Normalize().Mul(radius + 2*wanted)), radius + wanted - plane.Norm(out)}
	}
	// tightest is that of the stretch in hand, and excused is how tight it may be since it began at the start.
	tightest := measure(plane.Point(waypoints[0]))
	excused, here := tightest.lack, tightest
	for i, to := range waypoints[1:] {
		steps := math.Ceil(p.disc().Distance(waypoints[i], to) / step)
		for k := 1.0; k <= steps; k++ {
			here = measure(plane.Lerp(plane.Point(waypoints[i]), plane.Point(to), k/steps))
			switch {
			case here.lack > tightest.lack:
				tightest = here
			case here.lack == 0:
				if tightest.lack > excused+noise {
					all = append(all, tightest)
				}
				tightest, excused = squeeze{}, 0
			}
		}
	}
	if tightest.lack > max(excused, here.lack)+noise {
		all = append(all, tightest)
	}
	return all
}

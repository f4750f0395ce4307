package choice

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// A gap is tight where a path keeps less than tightShare of its clearance. At most maxGaps get a search for a way round.
const (
	tightShare = 0.5
	maxGaps    = 3
	gapNoise   = 0.005 // metres
)

// gap is the tightest place of a stretch on which a path is too near a wall.
type gap struct {
	across [2]r2.Point // a line from the wall across the way
	lack   float64     // of room, in metres
}

// avoidTightGaps is Request.ClearanceDetour. A controller that cuts corners stops in a gap that the robot only just fits.
// So the gaps on the selected path are barred one by one, from the start on.
func avoidTightGaps(ctx context.Context, c *choice) {
	robot, clearance := c.Account.Robot, c.Clearance
	if !c.hasSelected() || !c.Shortcut || robot.Disc == nil || robot.Disc.Walls() == nil {
		return
	}
	dearest := c.Weighed(c.front.Choice()) + c.ClearanceDetour
	gaps := gapsOn(robot, c.front.Choice(), clearance)
	leastLack, barred := totalLack(gaps), c.Barred
	for tried := 0; len(gaps) > 0 && tried < maxGaps && ctx.Err() == nil; tried++ {
		round := c.rival()
		round.Barred = append(slices.Clip(barred), gaps[0].across)
		if round.solve(trip.Optional(ctx)); !round.hasSelected() || c.Weighed(round.front.Choice()) > dearest {
			gaps = gaps[1:]
			continue
		}
		gaps, barred = gapsOn(robot, round.front.Choice(), clearance), round.Barred
		if lack := totalLack(gaps); lack < leastLack {
			leastLack, c.Barred = lack, barred
			c.front.Prefer(round.front.Choice())
			c.front.By = trip.RoomierRoute
		}
	}
	// No later rule may lead into a gap again. Two ways through the same gaps differ a little.
	c.Require(func(p trip.Path) bool { return totalLack(gapsOn(robot, p, clearance)) <= 1.5*leastLack+gapNoise })
}

func totalLack(gaps []gap) (total float64) {
	for _, g := range gaps {
		total += g.lack
	}
	return total
}

// gapsOn returns a path's tight gaps in order. A start or a goal that is near a wall is none, as long as the
// path comes no nearer.
func gapsOn(robot *trip.Robot, p trip.Path, clearance float64) (all []gap) {
	const step = 0.05 // metres
	points := plane.Points(robot.DiscRoute(p.Waypoints))
	radius, wanted := robot.Disc.Radius(), tightShare*clearance
	measure := func(at r2.Point) gap {
		wall, near := robot.Disc.Walls().Nearest(at, radius+wanted)
		if !near {
			return gap{}
		}
		out := at.Sub(wall)
		return gap{[2]r2.Point{wall, wall.Add(out.Normalize().Mul(radius + 2*wanted))}, radius + wanted - plane.Norm(out)}
	}
	// tightest is that of the stretch in hand, and excused is how tight it may be since it began at the start.
	tightest := measure(points[0])
	excused, here := tightest.lack, tightest
	for i, to := range points[1:] {
		steps := math.Ceil(plane.Norm(to.Sub(points[i])) / step)
		for k := 1.0; k <= steps; k++ {
			here = measure(plane.Lerp(points[i], to, k/steps))
			switch {
			case here.lack > tightest.lack:
				tightest = here
			case here.lack == 0:
				if tightest.lack > excused+gapNoise {
					all = append(all, tightest)
				}
				tightest, excused = gap{}, 0
			}
		}
	}
	if tightest.lack > max(excused, here.lack)+gapNoise {
		all = append(all, tightest)
	}
	return all
}

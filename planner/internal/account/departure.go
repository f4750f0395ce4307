package account

import (
	"iter"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// Departure is the way out of the still shadows that a start is in. While a path goes no deeper into an obstacle, it
// is not charged for it, up to a distance. So a path must be out by then, and one that goes deeper pays in full.
// That is why replanning cannot creep into an obstacle a little at a time.
type Departure struct {
	// Exits are places at that distance, which the search gets as vertices.
	Exits [][]float64

	start    []float64
	distance float64
	touched  []int                     // the obstacles that the start touches
	levels   []int                     // per obstacle, at the start
	recedes  []func(to []float64) bool // per obstacle; nil for one that the start does not touch
}

// A path must be out within nearestExit metres. If none can be, the distance doubles up to furthestExit.
const (
	nearestExit   = 0.5
	furthestExit  = 16
	maxDepartures = 3
)

// Departures yields the accounts of the nearest few ways out that end within a limit. There is none for a start
// that is in no shadow, or for a robot that cannot tell its way out.
func (a *Account) Departures(start []float64, limit float64) iter.Seq[*Account] {
	return func(yield func(*Account) bool) {
		if a.Recedes == nil || !a.IsConfig(start) {
			return
		}
		d := a.shadowsAt(start)
		found := 0
		for d.distance = nearestExit; d.touched != nil && d.distance <= furthestExit && found < maxDepartures; d.distance *= 2 {
			leaving := a.Leaving(new(d))
			for _, exit := range a.FirstMoves(start, d.distance) {
				if a.Check(exit) == nil && leaving.Estimate([][]float64{start, exit}).Risk <= limit {
					leaving.Departure.Exits = append(leaving.Departure.Exits, exit)
				}
			}
			if leaving.Departure.Exits == nil {
				continue
			}
			if found++; !yield(leaving) {
				return
			}
		}
	}
}

// shadowsAt returns a departure that has no distance yet.
func (a *Account) shadowsAt(start []float64) Departure {
	d := Departure{start: start, levels: make([]int, len(a.Obstacles)), recedes: make([]func([]float64) bool, len(a.Obstacles))}
	a.Levels(start, start, 0, d.levels)
	for i, level := range d.levels {
		if level > 0 {
			d.touched = append(d.touched, i)
			d.recedes[i] = a.Recedes(i, start)
		}
	}
	return d
}

// Leaving returns the account under a departure, or under none. It may come from a world that has further
// obstacles after these.
func (a *Account) Leaving(d *Departure) *Account {
	if d == a.Departure {
		return a
	}
	next := a.forgiving()
	if next.Departure = d; d != nil {
		own := *d
		count, _ := slices.BinarySearch(d.touched, len(a.Obstacles))
		own.touched = d.touched[:count]
		next.Departure = &own
	}
	return next
}

// obstacles returns those that the start touches. d may be nil.
func (d *Departure) obstacles() []int {
	if d == nil {
		return nil
	}
	return d.touched
}

// Burdens reports whether a path is charged a share of the limit for an obstacle that the start touches.
func (d *Departure) Burdens(p trip.Path, limit float64) bool {
	return slices.ContainsFunc(d.obstacles(), func(i int) bool { return p.Risks[i] > limit/100 })
}

// wayOut is the rule. It returns up to where a motion is forgiven for an obstacle, after so many metres of the way
// out. It returns nil if the motion is no part of that.
func (a *Account) wayOut(obstacle int, from, to []float64, driven float64) (end []float64) {
	d := a.Departure
	if d == nil || d.recedes[obstacle] == nil || driven >= d.distance {
		return nil
	}
	end = a.Toward(from, to, d.distance-driven)
	if !d.recedes[obstacle](end) {
		return nil
	}
	if slices.Equal(from, d.start) { // which is the motion that has just been tested
		return end
	}
	var level [1]int
	if a.Levels(from, end, obstacle, level[:]); level[0] > d.levels[obstacle] || !d.recedes[obstacle](from) {
		return nil
	}
	return end
}

// afterLeaving returns the part of a path that is charged for an obstacle.
func (a *Account) afterLeaving(obstacle int, waypoints [][]float64) [][]float64 {
	if a.Departure == nil || !slices.Equal(waypoints[0], a.Departure.start) {
		return waypoints
	}
	rest, driven := waypoints, 0.0
	for i, to := range waypoints[1:] {
		end := a.wayOut(obstacle, waypoints[i], to, driven)
		if end == nil {
			break
		}
		rest = slices.Concat([][]float64{end}, waypoints[i+1:])
		driven += a.Distance(waypoints[i], to)
	}
	return rest
}

// ChargeEdge sets the levels that a roadmap's edge is charged, of the obstacles from first on. Only one at the start is
// sure to be on the way out. So a path is never charged more than its edges are.
func (a *Account) ChargeEdge(from, to []float64, first int, levels []int) {
	a.Levels(from, to, first, levels)
	d := a.Departure
	if d == nil {
		return
	}
	if slices.Equal(to, d.start) {
		from, to = to, from
	}
	if !slices.Equal(from, d.start) {
		return
	}
	for i := range levels {
		switch end := a.wayOut(first+i, from, to, 0); {
		case end == nil:
		case slices.Equal(from, to):
			levels[i] = 0
		default:
			a.Levels(end, to, first+i, levels[i:i+1])
		}
	}
}

// ChargeDeeper is ChargeEdge for one obstacle, except that it returns a known level if that is deeper. It uses a level as scratch.
func (a *Account) ChargeDeeper(from, to []float64, obstacle, known int, level []int) int {
	if d := a.Departure; d != nil && d.recedes[obstacle] != nil && (slices.Equal(from, d.start) || slices.Equal(to, d.start)) {
		a.ChargeEdge(from, to, obstacle, level)
		return max(level[0], known)
	}
	level[0] = known
	a.Deepen(from, to, obstacle, level)
	return level[0]
}

// EstimateStep is ChargeEdge for a graph whose motions are too short to lead out alone. It takes the robot to have come
// straight from the start, which a path's price does not.
func (a *Account) EstimateStep(from, to []float64, levels []int) {
	clear(levels)
	a.DeepenNear(from, to, levels)
	for _, i := range a.Departure.obstacles() {
		if levels[i] == 0 {
			continue
		}
		switch end := a.wayOut(i, from, to, a.Distance(a.Departure.start, from)); {
		case end == nil:
		case slices.Equal(end, to):
			levels[i] = 0
		default:
			a.Levels(end, to, i, levels[i:i+1])
		}
	}
}

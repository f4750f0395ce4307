package account

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/search"
	"github.com/shadowplan/shadowplan/shadows"
)

// leavingTime is how many seconds a robot has to get out of a moving obstacle's shadows.
const leavingTime = 1

// Faint returns the risk up to which a shadow is too small to steer by among movers, or to have to leave.
func Faint(limit float64) float64 { return min(limit/100, 1e-3) }

// LeavingMovers returns the account that forgives the way out of the moving shadows that a start is in.
func (a *Account) LeavingMovers(start []float64, limit float64) *Account {
	next, standing := a.forgiving(), motion.Standing(rigid.PoseOf(start))
	next.Forecasts = slices.Clone(a.Forecasts)
	inShadow := false
	for i, f := range a.Forecasts {
		if level := f.Level(standing); level > 0 && rung.Risk(f.Modes[0].Risks(0), level) > Faint(limit) {
			next.Forecasts[i].leaving, inShadow = true, true
		}
	}
	if !inShadow {
		return a
	}
	return next
}

// Forgives reports whether a motion that begins at a time is on the way out. It is if it comes no nearer.
func (f *Forecast) Forgives(during *shadows.Interval, begins float64, a, b rigid.Pose) bool {
	return f.leaving && begins < leavingTime && during.Recedes(a.Point, b.Point)
}

// Charged returns the part of a trajectory that is charged for the mover.
func (f *Forecast) Charged(t motion.Trajectory) motion.Trajectory {
	for f.leaving && len(t.Poses) > 1 {
		until := min(t.Times[1], leavingTime, f.Modes[0].Horizon())
		rest := t.From(until)
		if during := f.Modes[0].During(t.Times[0], until); until <= t.Times[0] || !f.Forgives(&during, t.Times[0], t.Poses[0], rest.Poses[0]) {
			break
		}
		t = rest
	}
	return t
}

// Level returns the deepest level of a trajectory, if the mover goes straight on.
func (f *Forecast) Level(t motion.Trajectory) (level int) {
	for during, ends := range f.Modes[0].Intervals(t.Poses, t.Times) {
		level = max(level, during.Level(ends[0], ends[1], level))
	}
	return level
}

// Charge returns a path with the risks that it is charged. If it has Times, those are of all the obstacles.
func (a *Account) Charge(p trip.Path) trip.Path { return a.withMovers(p, a.Price(p.Waypoints)) }

// Recharge is Charge for a path that another account has priced. It keeps the risks of the still obstacles that the other has forgiven nothing of.
func (a *Account) Recharge(p trip.Path, by *Account) trip.Path {
	if by.Horizon > 0 || by.World != a.World {
		return a.Charge(p)
	}
	differs := func(i int) bool {
		return slices.Contains(by.Departure.obstacles(), i) || (by.Obstacles[i].Bound == nil) != (a.Obstacles[i].Bound == nil)
	}
	return a.withMovers(p, a.SettledWhere(a.Estimate(p.Waypoints), differs, a.StillRisks(p)))
}

func (a *Account) withMovers(p, still trip.Path) trip.Path {
	p.Length, p.Risk, p.Risks = still.Length, still.Risk, still.Risks
	if p.Times == nil {
		return p
	}
	moving := a.MovingRisks(p.Trajectory(), search.TotalRisk(still.Risks))
	p.Risks = make([]float64, len(a.Moves))
	for i, moves := range a.Moves {
		if moves {
			p.Risks[i], moving = moving[0], moving[1:]
		} else {
			p.Risks[i], still.Risks = still.Risks[0], still.Risks[1:]
		}
	}
	p.Risk = a.Total(p.Risks)
	return p
}

// So many movers are priced roughly even after the deadline, and so many closely. The others then keep a quick bound.
const surelyRough, surelyClose = 12, 1

// negligible is a risk of all the movers together that is not worth a closer price.
const negligible = 1e-4

// MovingRisks returns what a trajectory is charged for each mover, given its risk from the other obstacles. Each gets a quick bound.
// The riskiest are then priced roughly, and the riskiest of those closely, until the rest make up under a twentieth of the total.
func (a *Account) MovingRisks(t motion.Trajectory, others float64) []float64 {
	if a.Horizon > 0 && len(a.Forecasts) > 0 { // one that lingers beyond both horizons is not charged
		t = t.Until(a.Prediction.Horizon + a.Horizon/a.vehicle.Speed)
	}
	risks, charged, fastest := make([]float64, len(a.Forecasts)), make([]motion.Trajectory, len(a.Forecasts)), t.Fastest(a.Reach())
	for i, f := range a.Forecasts {
		if a.isCutOff() {
			return slices.Repeat([]float64{1}, len(risks))
		}
		charged[i] = f.Charged(t)
		risks[i] = f.risk(charged[i], fastest, (*shadows.Forecast).QuickRisk)
	}
	refine := func(by bound, surely int, share float64) {
		rest, total := floats.Sum(risks), others
		for rank, i := range riskiest(risks) {
			if rest <= max(share*(total+rest), negligible) || rank >= surely && a.late() || a.isCutOff() {
				return
			}
			rest -= risks[i]
			risks[i] = min(risks[i], a.Forecasts[i].risk(charged[i], fastest, by))
			total += risks[i]
		}
	}
	refine((*shadows.Forecast).RoughRisk, surelyRough, 1.0/50)
	refine((*shadows.Forecast).Risk, surelyClose, 1.0/20)
	return risks
}

// riskiest returns the indices of some risks, from the greatest on.
func riskiest(risks []float64) []int {
	order := make([]int, len(risks))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(risks[b], risks[a]), b-a) })
	return order
}

// MaxSteered is how many movers a search steers by. The others are only priced.
const MaxSteered = 100

// Nearest returns up to so many, from the one that a trajectory comes nearest to.
func (a *Account) Nearest(t motion.Trajectory) []int {
	risks := make([]float64, len(a.Forecasts))
	for i, f := range a.Forecasts {
		risks[i] = f.Modes[0].QuickRisk(t.Poses, t.Times)
	}
	return riskiest(risks)[:min(len(risks), MaxSteered)]
}

package planner

import (
	"errors"
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// TotalRisk returns the risk of a path, from those that it takes from each obstacle. See [Path.Risks].
func TotalRisk[O any](obstacles []O, risks []float64) float64 {
	return account.Total(risks, sharesError(obstacles))
}

// Account prices a path that comes from elsewhere, or from an earlier plan, by the rules that a planner selects by. It needs no
// roadmap, and does not look at the walls. It is immutable.
//
// Its methods read a path's Waypoints and Times. If anything moves and the path has no Times, the robot keeps to its Speed.
type Account struct {
	whole   *account.Account
	request Request
}

// NewAccount returns the account among some obstacles, as [Planner.With] takes them. Of the request it uses MaxRisk, LeaveShadows
// and the Timing. It has no horizon, since a path that is within the limit only up to that is one to plan again.
func NewAccount[O Obstacle[O]](robot Robot[O], obstacles []O, r Request) (*Account, error) {
	abilities := abilitiesOf(robot)
	list, err := abilities.sort(obstacles)
	if err != nil {
		return nil, err
	}
	if r.Timing, err = r.orDefaults(); err != nil {
		return nil, err
	}
	neverLate := func() bool { return false }
	return &Account{account.New(abilities.among(list)).Predicting(r.prediction(), r.vehicle(abilities.Wheels), neverLate), r}, nil
}

// Whole returns a path with its Length and all of its risk, which is what a planner reports.
func (a *Account) Whole(p Path) (Path, error) {
	path, err := a.read(p)
	if err != nil {
		return p, err
	}
	whole := a.whole.Charge(path)
	p.Length, p.Risk, p.Risks = whole.Length, whole.Risk, whole.Risks
	return p, nil
}

// Check returns an [*OverLimitError] if a planner could not select a path, since it is charged more than MaxRisk.
func (a *Account) Check(p Path) error {
	const rounding = 1e-12
	path, err := a.read(p)
	if err != nil {
		return err
	}
	var charged trip.Path
	var terms *account.Account
	for _, terms = range slices.Backward(a.waysOut(p.Waypoints[0])) { // the nearest comes last, and is the one to blame by
		if charged = terms.Charge(path); charged.Risk <= a.request.MaxRisk+rounding {
			return nil
		}
	}
	id, risk, _ := terms.Worst(charged)
	everyWaypoint := a.timed(trip.Path{Waypoints: p.Waypoints, Times: p.Times})
	return &OverLimitError{id, risk, terms.Culprits(everyWaypoint, slices.Index(charged.Risks, risk), a.request.MaxRisk)}
}

// waysOut returns each account that a planner may select a path under, from the nearest way out of the start's shadows on.
func (a *Account) waysOut(start []float64) []*account.Account {
	if !a.request.LeaveShadows {
		return []*account.Account{a.whole}
	}
	amongMovers := a.whole.LeavingMovers(start, a.request.MaxRisk)
	if all := slices.Collect(amongMovers.Departures(start, a.request.MaxRisk)); all != nil {
		return all
	}
	return []*account.Account{amongMovers}
}

// read checks a path. One without times loses the waypoints that lie on the motion between their neighbours.
func (a *Account) read(p Path) (trip.Path, error) {
	switch bad := slices.IndexFunc(p.Waypoints, func(q []float64) bool { return !a.whole.IsConfig(q) }); {
	case len(p.Waypoints) == 0:
		return trip.Path{}, errors.New("the path has no waypoints")
	case bad >= 0:
		return trip.Path{}, fmt.Errorf("waypoint %d is %v; want %d finite values", bad, p.Waypoints[bad], a.whole.Dim())
	case p.Times != nil && (len(p.Times) != len(p.Waypoints) || !slices.IsSorted(p.Times) || p.Times[0] != 0 || limits.Position("", p.Times...) != nil):
		return trip.Path{}, errors.New("the path needs a time for each waypoint, which rise from 0")
	}
	if p.Times == nil && (a.whole.Disc != nil || a.whole.Wheels != nil) {
		p.Waypoints = rigid.Configs(rigid.Corners(rigid.PosesOf(p.Waypoints)), a.whole.Dim())
	}
	return a.timed(trip.Path{Waypoints: p.Waypoints, Times: p.Times}), nil
}

func (a *Account) timed(p trip.Path) trip.Path {
	if p.Times == nil && len(a.whole.Movers) > 0 {
		p.Times = rigid.Times(rigid.PosesOf(p.Waypoints), a.request.Speed)
	}
	return p
}

// OverLimitError says that a path is charged more than the limit.
type OverLimitError struct {
	// Obstacle is the id of the one that it is charged most for, and Risk how much.
	Obstacle string
	Risk     float64
	// Waypoints holds the index of each whose motion goes too deep into that obstacle.
	Waypoints []int
}

func (e *OverLimitError) Error() string {
	return fmt.Sprintf("it is over the risk limit, with risk %.3g from obstacle %q", e.Risk, e.Obstacle)
}

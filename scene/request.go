package scene

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/planner"
)

type searchKeys struct {
	Line      int     `yaml:"-"`
	EpsRisk   float64 `yaml:"eps_risk"`
	EpsLength float64 `yaml:"eps_length"`
	TimeLimit float64 `yaml:"time_limit"`           // seconds; 0 is none
	MaxMemory int     `yaml:"max_memory,omitempty"` // MiB; 0 is the search's default
}

type selectionKeys struct {
	Line            int     `yaml:"-"`
	MaxRisk         float64 `yaml:"max_risk"`
	RiskWeight      float64 `yaml:"risk_weight,omitempty"`
	GoalTolerance   float64 `yaml:"goal_tolerance,omitempty"`
	YawTolerance    float64 `yaml:"yaw_tolerance,omitempty"`
	LeaveShadows    bool    `yaml:"leave_shadows,omitempty"`
	Horizon         float64 `yaml:"horizon,omitempty"`
	ErrorGrowth     float64 `yaml:"error_growth,omitempty"`
	ClearanceDetour float64 `yaml:"clearance_detour,omitempty"`
	KeepRoute       float64 `yaml:"keep_route"`
	Only            bool    `yaml:"only,omitempty"`
}

// historyKeys is a planner.History.
type historyKeys struct {
	Route [][]float64  `yaml:"route,flow,omitempty"`
	Hints [][]int      `yaml:"hints,flow,omitempty"`
	Timed [][4]float64 `yaml:"timed,flow,omitempty"`
}

func (f *file) checkRequest() error {
	search, selection := f.Search, f.Selection
	return cmp.Or(
		f.at(search.Line, limits.Within("search.eps_risk", search.EpsRisk, 0, limits.Eps)),
		f.at(search.Line, limits.Within("search.eps_length", search.EpsLength, 0, limits.Eps)),
		f.at(search.Line, limits.Within("search.time_limit", search.TimeLimit, 0, limits.Seconds)),
		f.at(search.Line, limits.Within("search.max_memory", float64(search.MaxMemory), 0, limits.MemoryMiB)),
		f.at(selection.Line, limits.Within("selection.max_risk", selection.MaxRisk, 0, 1)),
		f.at(selection.Line, limits.Within("selection.risk_weight", selection.RiskWeight, 0, limits.RiskWeight)),
		f.at(selection.Line, limits.Within("selection.goal_tolerance", selection.GoalTolerance, 0, limits.GoalTolerance)),
		f.at(selection.Line, limits.Within("selection.yaw_tolerance", selection.YawTolerance, 0, limits.YawTolerance)),
		f.at(selection.Line, limits.Distance("selection.horizon", selection.Horizon)),
		f.at(selection.Line, defaults.CheckErrorGrowth(selection.ErrorGrowth, selection.Horizon)),
		f.at(selection.Line, limits.Distance("selection.clearance_detour", selection.ClearanceDetour)),
		f.at(selection.Line, limits.Within("selection.keep_route", selection.KeepRoute, 0, 1)),
		f.at(f.lines["via"], limits.Check("stops, with the goal", len(f.Via)+1, limits.ThroughPoses)),
		f.checkPlanarKeys(),
	)
}

// checkPlanarKeys refuses the keys that are places in the plane, for a robot that does not drive there.
func (f *file) checkPlanarKeys() error {
	switch {
	case f.Robot.drives():
		return nil
	case len(f.Via) > 0:
		return f.at(f.lines["via"], errors.New("via is for a robot of type disc or polygon"))
	case len(f.History.Route) > 0:
		return f.at(f.lines["history"], errors.New("history.route is for a robot of type disc or polygon"))
	case f.Selection.GoalTolerance > 0 || f.Selection.LeaveShadows || f.Selection.Horizon > 0 || f.Selection.ClearanceDetour > 0:
		return f.at(f.Selection.Line, errors.New("selection.goal_tolerance, leave_shadows, horizon and clearance_detour are for a robot of type disc or polygon"))
	}
	return nil
}

// checkEnds returns an error unless start and goal each have one of these lengths.
func (f *file) checkEnds(lengths ...int) error {
	return cmp.Or(f.checkLength("start", "start", f.Start, lengths...), f.checkLength("goal", "goal", f.Goal, lengths...))
}

// checkPlaces is checkEnds for a robot that drives, and so may also have stops and a route. A stop or the goal may leave its yaw out,
// and a differential disc's start may have one.
func (f *file) checkPlaces(length int) error {
	stopLengths := slices.Compact([]int{2, length})
	startLengths := []int{length}
	if f.Robot.isDifferential() {
		startLengths = []int{2, 3}
	}
	err := cmp.Or(f.checkLength("start", "start", f.Start, startLengths...), f.checkLength("goal", "goal", f.Goal, stopLengths...))
	for i, q := range f.Via {
		err = cmp.Or(err, f.checkLength("via", fmt.Sprintf("via[%d]", i), q, stopLengths...))
	}
	for i, q := range f.History.Route {
		err = cmp.Or(err, f.checkLength("history", fmt.Sprintf("history.route[%d]", i), q, length))
	}
	byTime := func(a, b [4]float64) int { return cmp.Compare(a[0], b[0]) }
	if err == nil && !slices.IsSortedFunc(f.History.Timed, byTime) {
		return f.at(f.lines["history"], errors.New("the times in history.timed fall; want rows of a time, x, y and yaw"))
	}
	return err
}

// checkLength returns an error unless a configuration under a top-level key has one of these lengths.
func (f *file) checkLength(key, name string, q []float64, lengths ...int) error {
	if slices.Contains(lengths, len(q)) {
		return nil
	}
	want := strings.ReplaceAll(strings.Trim(fmt.Sprint(lengths), "[]"), " ", " or ")
	if f.Robot.Type == "polygon" {
		want += ": x, y and yaw"
	}
	return f.at(f.lines[key], fmt.Errorf("%s has %d values; want %s (a decimal comma splits one in two)", name, len(q), want))
}

// request returns the query that the file states.
func (f *file) request() planner.Request {
	r := planner.Request{
		Start:           f.Start,
		Via:             f.Via,
		Goal:            f.Goal,
		GoalTolerance:   f.Selection.GoalTolerance,
		YawTolerance:    f.Selection.YawTolerance,
		LeaveShadows:    f.Selection.LeaveShadows,
		ErrorGrowth:     f.Selection.ErrorGrowth,
		Horizon:         f.Selection.Horizon,
		ClearanceDetour: f.Selection.ClearanceDetour,
		KeepRoute:       f.Selection.KeepRoute,
		SelectedOnly:    f.Selection.Only,
		History:         planner.History{Route: f.History.Route, Hints: f.History.Hints, Timed: f.History.Timed},
	}
	r.EpsRisk = f.Search.EpsRisk
	r.EpsLength = f.Search.EpsLength
	r.MaxMemory = f.Search.MaxMemory << 20
	r.Timing = f.timing()
	r.MaxRisk = f.Selection.MaxRisk
	r.RiskWeight = f.Selection.RiskWeight
	return r
}

// setRequest is the inverse of request, for a robot that drives.
func (f *file) setRequest(r planner.Request) {
	f.Start = r.Start
	f.Via = r.Via
	f.Goal = r.Goal
	f.Search = searchKeys{EpsRisk: r.EpsRisk, EpsLength: r.EpsLength, MaxMemory: r.MaxMemory >> 20}
	f.Selection = selectionKeys{
		MaxRisk:         r.MaxRisk,
		RiskWeight:      r.RiskWeight,
		GoalTolerance:   r.GoalTolerance,
		YawTolerance:    r.YawTolerance,
		LeaveShadows:    r.LeaveShadows,
		Horizon:         r.Horizon,
		ErrorGrowth:     r.ErrorGrowth,
		ClearanceDetour: r.ClearanceDetour,
		KeepRoute:       r.KeepRoute,
		Only:            r.SelectedOnly,
	}
	f.History = historyKeys{Route: r.History.Route, Hints: r.History.Hints, Timed: r.History.Timed}
}

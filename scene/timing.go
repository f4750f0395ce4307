package scene

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/planner"
)

type predictionKeys struct {
	Line    int      `yaml:"-"`
	Horizon *float64 `yaml:"horizon,omitempty"`
}

// timing returns how the file says that the robot moves in time.
func (f *file) timing() planner.Timing {
	return planner.Timing{
		Speed:             *cmp.Or(f.Robot.Speed, new(defaults.Speed)),
		PredictionHorizon: *cmp.Or(f.Prediction.Horizon, new(defaults.PredictionHorizon)),
		Acceleration:      f.Robot.Acceleration,
		Velocity:          *cmp.Or(f.StartVelocity, new([2]float64)),
		ConstantSpeed:     f.Robot.ConstantSpeed,
		MayWait:           f.Robot.MayWait,
	}
}

// setTiming is the inverse of timing.
func (f *file) setTiming(t planner.Timing) {
	f.Robot.Speed = new(cmp.Or(t.Speed, defaults.Speed))
	f.Prediction.Horizon = new(cmp.Or(t.PredictionHorizon, defaults.PredictionHorizon))
	f.Robot.Acceleration = t.Acceleration
	f.StartVelocity = &t.Velocity
	f.Robot.ConstantSpeed = t.ConstantSpeed
	f.Robot.MayWait = t.MayWait
}

func (f *file) checkTiming() error {
	t := f.timing()
	if !f.Robot.drives() && t != new(defaultFile()).timing() {
		return f.at(f.Robot.Line, errors.New("robot.speed, acceleration, constant_speed and may_wait, start_velocity and prediction are for a robot of type disc or polygon"))
	}
	for _, o := range f.Obstacles {
		switch {
		case !f.Robot.drives() && o.hasMotion():
			return f.at(o.Line, fmt.Errorf("obstacle %q: only a robot of type disc or polygon can plan among obstacles that move", o.ID))
		case f.Robot.Type == "crisp" && o.Margin != 0:
			return f.at(o.Line, fmt.Errorf("obstacle %q: margin grows a footprint, and a cloud's shadows each have their own", o.ID))
		}
	}
	return cmp.Or(
		f.at(f.Robot.Line, limits.Within("robot.speed", t.Speed, limits.LeastSpeed, limits.Speed)),
		f.at(f.Robot.Line, limits.Within("robot.acceleration", t.Acceleration, 0, limits.Acceleration)),
		f.at(f.lines["start_velocity"], limits.Position("start_velocity", t.Velocity[:]...)),
		f.at(f.Prediction.Line, limits.Within("prediction.horizon", t.PredictionHorizon, limits.LeastHorizon, limits.PredictionHorizon)),
	)
}

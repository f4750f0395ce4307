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
	Fade    float64  `yaml:"fade,omitempty"`
	Walls   bool     `yaml:"walls,omitempty"`
	Hidden  float64  `yaml:"hidden,omitempty"`
}

// timing returns how the file says that the robot moves in time.
func (f *file) timing() planner.Timing {
	var moving [3]float64
	copy(moving[:], f.StartVelocity)
	return planner.Timing{
		Speed:             *cmp.Or(f.Robot.Speed, new(defaults.Speed)),
		Acceleration:      f.Robot.Acceleration,
		Differential:      f.Robot.isDifferential(),
		ForwardOnly:       f.Robot.ForwardOnly,
		TurnRate:          *cmp.Or(f.Robot.TurnRate, new(0.0)),
		TurnAcceleration:  f.Robot.TurnAcceleration,
		Velocity:          [2]float64(moving[:2]),
		Spin:              moving[2],
		ConstantSpeed:     f.Robot.ConstantSpeed,
		MayWait:           f.Robot.MayWait,
		PredictionHorizon: *cmp.Or(f.Prediction.Horizon, new(defaults.PredictionHorizon)),
		Fade:              f.Prediction.Fade,
		KeepToFloor:       f.Prediction.Walls,
		Hidden:            f.Prediction.Hidden,
	}
}

// setTiming is the inverse of timing.
func (f *file) setTiming(t planner.Timing) {
	f.Robot.Speed = new(cmp.Or(t.Speed, defaults.Speed))
	f.Robot.Acceleration = t.Acceleration
	f.Robot.TurnRate = new(cmp.Or(t.TurnRate, defaults.TurnRate))
	f.Robot.TurnAcceleration = t.TurnAcceleration
	if t.Differential && f.Robot.Type == "disc" {
		f.Robot.Drive, f.Robot.ForwardOnly = defaults.Differential, t.ForwardOnly
	}
	f.StartVelocity = []float64{t.Velocity[0], t.Velocity[1], t.Spin}
	f.Robot.ConstantSpeed = t.ConstantSpeed
	f.Robot.MayWait = t.MayWait
	f.Prediction = predictionKeys{Horizon: new(cmp.Or(t.PredictionHorizon, defaults.PredictionHorizon)), Fade: t.Fade, Walls: t.KeepToFloor, Hidden: t.Hidden}
}

func (f *file) checkTiming() error {
	t := f.timing()
	switch {
	case !f.Robot.drives() && (t != new(defaultFile()).timing() || f.Robot.Drive != ""):
		return f.at(f.Robot.Line, errors.New("robot.speed, acceleration, drive, turn_rate, turn_acceleration, constant_speed and may_wait, "+
			"start_velocity and prediction are for a robot of type disc or polygon"))
	case f.StartVelocity != nil && len(f.StartVelocity) != 2 && len(f.StartVelocity) != 3:
		return f.at(f.lines["start_velocity"], fmt.Errorf("start_velocity has %d values; want x and y, and perhaps the rate of turning", len(f.StartVelocity)))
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
		f.at(f.Robot.Line, limits.Within("robot.turn_rate", *cmp.Or(f.Robot.TurnRate, new(defaults.TurnRate)), limits.LeastTurnRate, limits.TurnRate)),
		f.at(f.Robot.Line, limits.Within("robot.turn_acceleration", t.TurnAcceleration, 0, limits.Acceleration)),
		f.at(f.lines["start_velocity"], limits.Position("start_velocity", f.StartVelocity...)),
		f.at(f.Prediction.Line, limits.Within("prediction.horizon", t.PredictionHorizon, limits.LeastHorizon, limits.PredictionHorizon)),
		f.at(f.Prediction.Line, limits.Within("prediction.fade", t.Fade, 0, limits.Fade)),
		f.at(f.Prediction.Line, limits.Within("prediction.hidden", t.Hidden, 0, 1)),
	)
}

package planner

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/shadows"
)

// Predictor is a Robot that drives in the plane, and can plan among obstacles that move. Those have a method Moves, which
// returns true.
type Predictor[O any] interface {
	// Forecast returns a moving obstacle as the robot meets it, up to a horizon in seconds.
	Forecast(o O, horizon float64) *shadows.Forecast
	// Lingering returns the still obstacle that a moving one counts as beyond the horizon, if there is one.
	Lingering(o O, horizon float64) (O, bool)
}

// Timing says how the robot moves in time. It matters only if an obstacle moves.
type Timing struct {
	// Speed is the robot's greatest, in metres a second. With 0 it is 0.5.
	Speed float64
	// PredictionHorizon is for how many seconds moving obstacles are followed. With 0 it is 3. Beyond it, a path's risk
	// counts only those that linger.
	PredictionHorizon float64
	// Acceleration is the robot's greatest, in metres a second squared, and Velocity is its own at the start. Paths then
	// begin with moves that it can follow. With an Acceleration of 0 it may change its velocity at once.
	Acceleration float64
	Velocity     [2]float64
	// ConstantSpeed plans paths that never slow down or wait, for a controller that ignores their times.
	ConstantSpeed bool
	// MayWait lets such a path begin with a wait. The robot turns on the spot meanwhile, from the direction of its
	// Velocity, however small that is.
	MayWait bool
}

func (t Timing) orDefaults() (Timing, error) {
	t.Speed = cmp.Or(t.Speed, defaults.Speed)
	t.PredictionHorizon = cmp.Or(t.PredictionHorizon, defaults.PredictionHorizon)
	return t, cmp.Or(
		limits.Within("the speed", t.Speed, limits.LeastSpeed, limits.Speed),
		limits.Within("the acceleration", t.Acceleration, 0, limits.Acceleration),
		limits.Position("the velocity", t.Velocity[:]...),
		limits.Within("the prediction horizon", t.PredictionHorizon, limits.LeastHorizon, limits.PredictionHorizon),
	)
}

func moves[O any](o O) bool {
	m, ok := any(o).(interface{ Moves() bool })
	return ok && m.Moves()
}

// takeObstacles keeps a list of obstacles, and returns those that stand still.
func (p *Planner[O]) takeObstacles(all []O) (still []O, err error) {
	p.all, p.movers = slices.Clone(all), nil
	_, predicts := p.robot.(Predictor[O])
	seen := make(map[string]bool, len(all))
	for _, o := range all {
		switch {
		case seen[o.ID()]:
			return nil, fmt.Errorf("obstacle %q: the id is repeated", o.ID())
		case !moves(o):
			still = append(still, o)
		case !predicts:
			return nil, fmt.Errorf("obstacle %q moves, and only a disc or a polygon can plan among moving obstacles", o.ID())
		default:
			p.movers = append(p.movers, o)
		}
		seen[o.ID()] = true
	}
	return still, nil
}

// chooseInTime is Choose among moving obstacles. It first chooses among those that stand still, by all of the request's
// rules. Those paths then guide a search over place and time.
func (p *Planner[O]) chooseInTime(ctx context.Context, r Request) (c Choice, err error) {
	if r.Timing, err = r.orDefaults(); err != nil {
		return Choice{Selected: -1}, err
	}
	guides, err := p.chooseGuides(ctx, r)
	if err != nil {
		return guides, err
	}
	return p.newTimedQuery(r, guides).choose(ctx)
}

// chooseGuides plans among the still obstacles, and round the lingering ones if that can be done.
func (p *Planner[O]) chooseGuides(ctx context.Context, r Request) (Choice, error) {
	ctx, cancel := shareOfTime(ctx, 0.5)
	defer cancel()
	still := *p
	still.all, still.movers = p.obstacles, nil
	obstacles := slices.Clip(p.obstacles)
	for _, o := range p.movers {
		if lingering, ok := p.robot.(Predictor[O]).Lingering(o, r.PredictionHorizon); ok {
			obstacles = append(obstacles, lingering)
		}
	}
	if len(obstacles) > len(p.obstacles) {
		wary, err := still.withStill(context.WithoutCancel(ctx), obstacles, nil)
		if err != nil {
			return Choice{Selected: -1}, err
		}
		if c, err := wary.choose(ctx, r); err == nil {
			return c, nil
		}
	}
	return still.choose(ctx, r)
}

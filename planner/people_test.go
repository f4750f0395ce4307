package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

func trajectoryOf(p planner.Path) motion.Trajectory {
	t := motion.Trajectory{Poses: rigid.PosesOf(p.Waypoints), Times: p.Times}
	for i, yaw := range p.Yaws {
		t.Poses[i].Yaw = yaw
	}
	return t
}

// overexertion says what a path asks of a robot that it cannot do, from the request's state to rest at the goal. It compares the mean
// motions of steps of 0.2 s, wherever those begin. A path is within a·step²/8 of the smooth motion, which adds up to a quarter to such a difference.
func overexertion(p planner.Path, r planner.Request, kind robotKind) error {
	const step, spare = 0.2, 1e-6
	driven, wheeled := trajectoryOf(p), r.Differential || kind.polygon.Footprint != nil
	for i := 1; wheeled && i < len(driven.Poses); i++ {
		arc, seconds := rigid.Between(driven.Poses[i-1], driven.Poses[i]), driven.Times[i]-driven.Times[i-1]
		ahead, aside := arc.Slip()
		if turn := math.Abs(arc.Turn); math.Abs(aside) > spare || turn > r.TurnRate*seconds+spare || turn*kind.polygon.MinTurningRadius > arc.Length+spare || r.ForwardOnly && ahead < -spare {
			return fmt.Errorf("it cannot drive %+v in %v s", arc, seconds)
		}
	}
	if wheeled && math.Abs(rigid.Wrap(driven.Poses[0].Yaw-r.Start[2])) > spare {
		return fmt.Errorf("it begins at the yaw %v", driven.Poses[0].Yaw)
	}
	at := func(time float64) rigid.Pose {
		if time < 0 {
			return rigid.Pose{Point: driven.Poses[0].Add(plane.Point(r.Velocity[:]).Mul(time)), Yaw: driven.Poses[0].Yaw + r.Spin*time}
		}
		return driven.At(time)
	}
	for time := 0.0; time < driven.Arrival()+step; time += step / 4 {
		before, after := rigid.Between(at(time-step), at(time)), rigid.Between(at(time), at(time+step))
		change := plane.Norm(after.To.Sub(after.From.Point).Sub(before.To.Sub(before.From.Point))) / step / step
		switch spinChange := math.Abs(after.Turn-before.Turn) / step / step; {
		case plane.Norm(after.To.Sub(after.From.Point)) > r.Speed*step+spare || change > 1.25*r.Acceleration+spare:
			return fmt.Errorf("after %.2f s its speed is %.3f and its acceleration %.3f", time, after.Length/step, change)
		case wheeled && kind.polygon.MinTurningRadius == 0 && spinChange > 1.25*r.TurnAcceleration+spare:
			return fmt.Errorf("after %.2f s its turn accelerates by %.3f", time, spinChange)
		}
	}
	return nil
}

func TestEveryPathIsOneThatTheRobotCanDrive(t *testing.T) {
	floor := testkit.Room(12, 8, 0.05)
	floor.Fill(7.9, 0, 8.1, 4.6, 100)
	for i, kind := range slices.Concat(robotKinds, robotKinds[:2]) {
		t.Run(fmt.Sprint(kind.name, i), func(t *testing.T) {
			t.Parallel()
			empty, differential := kind.build(t, floor, heavyTails, 600), i >= len(robotKinds)
			for seed := range uint64(25) {
				rng := rand.New(rand.NewPCG(seed, 32))
				r, yaw := shipped(0.5+0.6*rng.Float64()), 2*rng.NormFloat64()
				r.Start, r.Goal, r.Differential = kind.at(2.5, 4), kind.at(10.5, 3), differential
				r.Acceleration, r.ForwardOnly = 0.7+2*rng.Float64(), differential && seed%2 == 0
				velocity := plane.Heading(yaw).Mul(r.Speed * float64(seed%3) / 2)
				if r.Velocity = [2]float64{velocity.X, velocity.Y}; differential || len(r.Start) == 3 {
					r.Start, r.Spin = []float64{2.5, 4, yaw}, velocity.Norm()*(rng.Float64()-0.5)
				}
				if seed%5 == 0 {
					r.Via = [][]float64{kind.at(5, 6.5)}
				}
				c, err := among(t, empty, crowd(rng, 5, 0.2)...).Choose(t.Context(), r)
				if err != nil || c.Selected < 0 || c.HoldsFor != r.PredictionHorizon {
					t.Fatalf("seed %d: the answer is %+v, %v", seed, c, err)
				}
				for _, p := range c.Paths {
					if err := overexertion(p, r, kind); err != nil {
						t.Errorf("seed %d: %v", seed, err)
					}
				}
			}
		})
	}
}

func TestTheRiskOfADifferentialDiscHoldsInSampledWorlds(t *testing.T) {
	const draws = 4000
	empty, risky := robotKinds[1].build(t, testkit.Room(12, 8, 0.05), heavyTails, 300), 0
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 33))
		r, obstacles := shipped(1), crowd(rng, 5, 0.15)
		r.Start, r.Goal, r.PredictionHorizon, r.KeepToFloor = []float64{1, 4, rng.NormFloat64()}, []float64{11, 4}, 40, false
		c, _ := choose(t, among(t, empty, obstacles...), r)
		for _, p := range []planner.Path{c.Paths[0], c.Paths[c.Selected]} {
			share := shareThatCollides(rng, obstacles, heavyTails.TailDOF, p, draws)
			if noise := 4 * math.Sqrt(max(share, 1.0/draws)/draws); p.Risk < share-noise || p.Risk > 1.3*(share+noise) {
				t.Errorf("seed %d: a path has the risk %.4g, and %.4g of the worlds collide", seed, p.Risk, share)
			}
			if share > 0.01 {
				risky++
			}
		}
	}
	if risky < 8 {
		t.Errorf("only %d paths take a risk", risky)
	}
}

// leastGap returns how near a path's origin comes to where someone is expected, at any time.
func leastGap(p planner.Path, o shadows.Obstacle) float64 {
	least, driven := math.Inf(1), trajectoryOf(p)
	for time := 0.0; time < driven.Arrival(); time += 0.02 {
		least = min(least, plane.Norm(driven.At(time).Sub(o.Footprint[0].Add(o.Velocity.Mul(time)))))
	}
	return least
}

func TestWithAFadeNobodyIsDrivenThroughBeyondTheHorizon(t *testing.T) {
	floor := testkit.Room(30, 8, 0.05)
	floor.Fill(0, 0, 30, 2.7, 100)
	floor.Fill(0, 5.3, 30, 8, 100)
	for _, kind := range robotKinds[1:] {
		empty := kind.build(t, floor, heavyTails, 300)
		for _, someone := range []shadows.Obstacle{
			person("at the horizon", r2.Point{X: 7, Y: 4}, r2.Point{X: -1.2}, 0.2),
			person("beyond it", r2.Point{X: 13, Y: 4}, r2.Point{X: -1.2}, 0.2),
			person("who lingers", r2.Point{X: 11, Y: 4}, r2.Point{X: -0.19}, 0.05),
			person("who only just does not", r2.Point{X: 11, Y: 4}, r2.Point{X: -0.21}, 0.05),
		} {
			r := planner.Request{Start: kind.at(2, 4), Goal: kind.at(20, 4), Options: usual(0.1), LeaveShadows: true}
			r.Speed, r.Fade = 0.8, 2
			if _, p := choose(t, among(t, empty, someone), r); leastGap(p, someone) < 0.53 { // half the widest robot, and the person
				t.Errorf("%s: it passes someone %s at %.2f m", kind.name, someone.ID, leastGap(p, someone))
			}
			if r.Fade = 0; someone.ID == "beyond it" {
				if _, p := choose(t, among(t, empty, someone), r); leastGap(p, someone) > 0.1 {
					t.Errorf("%s: without a fade it does not drive straight on", kind.name)
				}
			}
		}
	}
}

func TestACartTurnsAwayAndDrivesOff(t *testing.T) {
	cart := robotKinds[3]
	cart.polygon.Footprint = []r2.Point{{X: 0.35, Y: 0.25}, {X: -0.35, Y: 0.25}, {X: -0.35, Y: -0.25}, {X: 0.35, Y: -0.25}}
	r := planner.Request{Start: cart.at(1, 4), Goal: cart.at(11, 4), Options: usual(0.2)}
	r.Speed, r.PredictionHorizon, r.MaxRisk = 0.6, 5, 0.01
	c, _ := choose(t, among(t, cart.build(t, testkit.Room(12, 8, 0.05), shadows.Model{Tight: true}, 300), person("walker", r2.Point{X: 6, Y: 4}, r2.Point{X: -1}, 0.1)), r)
	if safest := c.Paths[len(c.Paths)-1]; safest.Risk > 0.002 {
		t.Errorf("the least risk is %v", safest.Risk)
	}
}

func TestSomeoneWhoStandsMaySetOff(t *testing.T) {
	empty, standing := robotKinds[1].build(t, testkit.Room(12, 8, 0.05), heavyTails, 300), person("", r2.Point{X: 4, Y: 4}, r2.Point{}, 0)
	drum := standing
	drum.Footprint, drum.Margin = nil, 0
	for i := range 24 {
		drum.Footprint = append(drum.Footprint, standing.Footprint[0].Add(plane.Heading(float64(i)*math.Pi/12).Mul(standing.Margin)))
	}
	r := shipped(1)
	r.Start, r.Goal = []float64{1, 4, 0}, []float64{11, 4}
	_, pastDrum := choose(t, among(t, empty, drum), r)
	if _, p := choose(t, among(t, empty, standing), r); leastGap(p, standing) < leastGap(pastDrum, standing)+0.1 {
		t.Errorf("it passes a person at %.2f m, and a drum at %.2f m", leastGap(p, standing), leastGap(pastDrum, standing))
	}
}

// walledAlong has a wall along the robot's way, of cells of some value.
func walledAlong(value int8) testkit.Floor {
	floor := testkit.Room(12, 8, 0.05)
	floor.Fill(0, 4.8, 12, 4.95, value)
	return floor
}

func TestPeopleKeepToTheFloor(t *testing.T) {
	withDoor := walledAlong(100)
	withDoor.Fill(2.5, 4.7, 3.5, 5, 0)
	nextDoor := person("next door", r2.Point{X: 3, Y: 6.5}, r2.Point{Y: -1.2}, 0.1)
	for _, kind := range robotKinds {
		for name, c := range map[string]struct {
			floor       testkit.Floor
			someone     shadows.Obstacle
			y           float64
			least, most float64
		}{
			"behind a wall":                 {walledAlong(100), nextDoor, 4, 0, 1e-3},
			"through a door":                {withDoor, nextDoor, 4, 0.9, 1},
			"through unknown space":         {walledAlong(-1), nextDoor, 4, 0.9, 1},
			"through a zone to keep out of": {walledAlong(99), nextDoor, 4, 0.9, 1},
			"along the wall":                {walledAlong(100), person("", r2.Point{X: 6, Y: 4.2}, r2.Point{X: -1, Y: 0.7}, 0.05), 4.4, 0.9, 1},
		} {
			body, _ := kind.robot(t, workspaceOf(c.floor), heavyTails)
			fields, err := shadows.Compile(c.someone)
			testkit.Check(t, err)
			var r planner.Request
			r.Speed, r.KeepToFloor = 1, true
			account, err := planner.NewAccount(body, fields, r)
			testkit.Check(t, err)
			p, err := account.Whole(planner.Path{Waypoints: [][]float64{kind.at(1, c.y), kind.at(11, c.y)}})
			if err != nil || p.Risk < c.least || p.Risk > c.most {
				t.Errorf("%s, %s: the risk is %v, %v", kind.name, name, p.Risk, err)
			}
		}
		r := planner.Request{Start: kind.at(1, 4), Goal: kind.at(11, 4), Options: usual(0.1)}
		r.Speed, r.KeepToFloor = 1, true
		if c, p := choose(t, among(t, kind.build(t, walledAlong(100), heavyTails, 600), nextDoor), r); len(c.Paths) > 1 || arrival(p) > p.Length+1 {
			t.Errorf("%s minds someone behind a wall: %+v", kind.name, c)
		}
	}
}

func TestTheRobotPassesADoorWiderOrSlower(t *testing.T) {
	floor := walledAlong(100)
	floor.Fill(4, 4.7, 5, 5, 0)
	for _, kind := range robotKinds[1:] {
		empty, r := kind.build(t, floor, heavyTails, 300), shipped(1)
		r.Start, r.Goal, r.Differential, r.Velocity = kind.at(1, 4.1), kind.at(11, 4.1), false, [2]float64{1, 0}
		r.Hidden = 0.4
		_, wary := choose(t, empty, r)
		r.Hidden = 0
		if _, bold := choose(t, empty, r); arrival(wary) < arrival(bold)+0.3 || heightAt(bold, 3.7) < 4 || wary.Risk != 0 {
			t.Errorf("%s arrives after %.2f s with the risk %v, and without the key after %.2f s", kind.name, arrival(wary), wary.Risk, arrival(bold))
		}
	}
}

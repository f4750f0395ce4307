package sim

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
)

func near(a, b, within float64) bool { return math.Abs(a-b) <= within }

func emptyRoom(r Robot) *World {
	return NewTrip(Room(10, 6, 0.1), r, r2.Point{X: 2, Y: 3}, r2.Point{X: 9, Y: 3}, rand.New(rand.NewPCG(1, 1))).World
}

func TestARobotKeepsToItsLimitsAndItsDelay(t *testing.T) {
	w, log := emptyRoom(StockRobot(1)), NewLog()
	w.Send(motion.Twist{Ahead: 5, Velocity: r2.Point{Y: 1}})
	w.Run(0.1, log)
	if w.Robot.X != 2 {
		t.Errorf("after its delay it is at %v", w.Robot.Pose)
	}
	if w.Run(2, log); !near(w.Robot.X, 2+2-0.2, 0.015) || w.Robot.Y != 3 || !near(log.Metres, w.Robot.X-2, 1e-9) {
		t.Errorf("it is at %v after %v m", w.Robot.Pose, log.Metres)
	}

	for _, c := range []struct {
		Limits
		want r2.Point
		yaw  float64
	}{
		{Limits{TurnRate: 0.5}, r2.Point{X: 2 + 2*math.Sin(0.5), Y: 5 - 2*math.Cos(0.5)}, 0.5},
		{Limits{TurningRadius: 4}, r2.Point{X: 2 + 4*math.Sin(0.25), Y: 7 - 4*math.Cos(0.25)}, 0.25},
		{Limits{Holonomic: true, Speed: 0.5}, r2.Point{X: 2, Y: 3.5}, 2},
	} {
		w := emptyRoom(Robot{Limits: c.Limits, Body: Disc(r2.Point{}, 0.2)})
		w.Send(motion.Twist{Ahead: 1, Velocity: r2.Point{Y: 1}, Turn: 2})
		if w.Run(1, NewLog()); plane.Norm(w.Robot.Sub(c.want)) > 1e-3 || !near(w.Robot.Yaw, c.yaw, 1e-9) {
			t.Errorf("%+v is at %v; want %v", c.Limits, w.Robot.Pose, c.want)
		}
	}
}

func TestTheLogTellsWhoWalkedIntoWhom(t *testing.T) {
	for _, c := range []struct {
		ahead      float64
		at         float64
		velocity   float64
		drivenInto int
	}{{1, 4, 0, 1}, {0, 4, -1, 0}, {0.5, 1, 1.5, 0}, {-0.3, 1, 0, 1}} {
		w, log := emptyRoom(StockRobot(1)), NewLog()
		w.People = []*Person{{At: r2.Point{X: c.at, Y: 3}, Velocity: r2.Point{X: c.velocity}}}
		w.Send(motion.Twist{Ahead: c.ahead})
		if w.Run(3, log); len(log.Touches) != 1 || log.DrivenInto() != c.drivenInto || log.ToPeople > 0 {
			t.Errorf("%+v: the log is %+v", c, log)
		}
	}
}

func TestGapsAgreeWithThePlannersGeometry(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	anyShape := func() (s Shape) {
		for range 1 + rng.IntN(4) {
			s.Corners = append(s.Corners, r2.Point{X: rng.NormFloat64(), Y: rng.NormFloat64()})
		}
		s.Corners = plane.ConvexHull(s.Corners)
		return s.Placed(r2.Point{X: 2 * rng.NormFloat64()}, rng.Float64())
	}
	for range 2000 {
		if a, b := anyShape(), anyShape(); !near(a.Gap(b), math.Sqrt(plane.Polygons2(a.Corners, b.Corners)), 1e-9) {
			t.Fatalf("the gap from %v to %v is %v", a, b, a.Gap(b))
		}
	}
	floor := Room(10, 6, 0.1)
	floor.Origin, floor.Yaw = r2.Point{X: 5, Y: 1}, math.Pi/2
	if gap := floor.gap(Disc(r2.Point{X: 4, Y: 5}, 0.2), 2); !near(gap, 0.7, 1e-9) {
		t.Errorf("on a turned floor, the gap to the walls is %v", gap)
	}
}

func TestTheLaserSeesTheFirstThingAtEachBeamsTime(t *testing.T) {
	w := emptyRoom(StockRobot(1))
	w.Laser.Noise = 0
	w.Things = []*Thing{{Outline: Box(plane.Rect([4]float64{4, 2.5, 5, 3.5}))}}
	w.People = []*Person{{At: r2.Point{X: 6, Y: 3}, Cylinder: true}, {At: r2.Point{X: 2, Y: 4.5}, Cylinder: true}}
	const behind, right, ahead, left = 0, 180, 360, 540
	still := w.Scan()
	w.Robot.Velocity.X = 1
	for _, c := range [][2]float32{{still[behind], 1.9}, {still[right], 2.9}, {still[ahead], 2}, {still[left], 1.3}, {w.Scan()[behind], 1.8}, {w.Scan()[ahead], 2.05}} {
		if !near(float64(c[0]), float64(c[1]), 1e-5) {
			t.Errorf("a range is %v; want %v", c[0], c[1])
		}
	}
}

func TestACrowdGivesWayAndKeepsWalking(t *testing.T) {
	for _, givesWay := range []bool{true, false} {
		trip, log := Crowd(StockRobot(1), rand.New(rand.NewPCG(1, 3))), NewLog()
		trip.Robot.X = 8
		for _, p := range trip.People {
			p.Walk.(*Roam).GivesWay = givesWay
		}
		trip.Run(3, NewLog())
		trip.Run(60, log)
		speed := 0.0
		for _, p := range trip.People {
			if speed += p.Velocity.Norm() / 40; trip.Floor.gap(p.Shape(), 1) < -0.01 {
				t.Errorf("someone is in a wall, at %v", p.At)
			}
		}
		if speed < 0.7 || (log.Touches == nil) != givesWay {
			t.Errorf("giving way is %v: their mean speed is %.2f, and they touch the robot %d times", givesWay, speed, len(log.Touches))
		}
	}
}

// A study of a place where the straight run meets nobody would show nothing.
func TestTheStraightRunMeetsSomeoneInEachPlace(t *testing.T) {
	for name, draw := range map[string]func(Robot, *rand.Rand) Trip{"hall": Hall, "corridor": Corridor, "doors": Doors, "crowd": Crowd} {
		met := 0
		for seed := range uint64(10) {
			trip, log := draw(StockRobot(1), rand.New(rand.NewPCG(seed, 4))), NewLog()
			trip.Run(WarmUp, log)
			trip.Send(motion.Twist{Ahead: 1})
			if trip.Run(14, log); log.ToPeople < 0.1 {
				met++
			}
		}
		if met < 6 {
			t.Errorf("in the %s it meets someone on %d of 10 trips", name, met)
		}
	}
}

package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/robot"
)

var forwardCar = robot.PolygonSpec{Footprint: testkit.Cart, MinTurningRadius: 1, ForwardOnly: true}

// toRegion is a trip under the tolerances that are shipped for Nav2.
func toRegion(start, goal []float64) planner.Request {
	return planner.Request{Start: start, Goal: goal, Options: usual(0.2), GoalTolerance: 0.5, YawTolerance: 0.25}
}

// arrive returns the selected path. It wants every path to be drivable, and to end at one pose within the tolerances.
func (w *wheeled) arrive(t *testing.T, r planner.Request) (selected planner.Path, miss, turn float64) {
	t.Helper()
	c, selected := choose(t, w.planar, r)
	end := selected.Waypoints[len(selected.Waypoints)-1]
	for _, p := range c.Paths {
		w.checkDrive(t, p, r.Start, end)
	}
	if miss = math.Hypot(end[0]-r.Goal[0], end[1]-r.Goal[1]); len(r.Goal) == 3 {
		turn = math.Abs(rigid.Wrap(end[2] - r.Goal[2]))
	}
	if miss > r.GoalTolerance || turn > r.YawTolerance+1e-8 {
		t.Fatalf("the path from %v ends at %v; want %v", r.Start, end, r.Goal)
	}
	return selected, miss, turn
}

func TestACarThatIsALittleOffDrivesNoLoop(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 21))
	for _, cart := range carts {
		w, exactLoops := onWheels(t, testkit.Room(14, 14, 0.05), cart.spec), 0
		for i := range 120 {
			// The goal lies at the end of an arc at full lock, of a line, or of a change of lanes.
			goal, left := rigid.Pose{Point: r2.Point{X: 7, Y: 7}, Yaw: 7 * rng.Float64()}, 0.1+2*rng.Float64()
			turns := [][2]float64{{1, 1}, {-1, -1}, {0, 0}, {1, -1}, {1, 0}}[i%5]
			at := goal.Drive(-left/2, -turns[0]*left/2).Drive(-left/2, -turns[1]*left/2).Beside(0.1 * (rng.Float64() - 0.5))
			at.Yaw += 0.1 * (rng.Float64() - 0.5)
			r := toRegion(at.Config(3), goal.Config(3))
			if path, miss, _ := w.arrive(t, r); path.Length > left+0.2 || miss > 0.25 {
				t.Errorf("%s, trip %d: with %.2f m left it drives %.2f m, and misses by %.2f m", cart.name, i, left, path.Length, miss)
			}
			r.YawTolerance = 0
			if _, exact := choose(t, w.planar, r); exact.Length > left+3 {
				exactLoops++
			}
		}
		if cart.spec.ForwardOnly && exactLoops < 40 {
			t.Errorf("only %d trips loop without the tolerance, so this shows little", exactLoops)
		}
	}
}

func TestACarInACorridorArrives(t *testing.T) {
	w := onWheels(t, testkit.Room(12, 1.3, 0.05), forwardCar)
	for start, longest := range map[[3]float64]float64{{7.6, 0.7, 0}: 0.41, {8.05, 0.67, 0.02}: 0, {2, 0.7, 0}: 6.01} {
		r := toRegion(start[:], []float64{8, 0.65, 0})
		for _, w := range []*wheeled{w, w.among(t, person("far", r2.Point{X: 11.5, Y: 0.6}, r2.Point{X: 0.3}, 0.01))} {
			if path, _, _ := w.arrive(t, r); path.Length > longest {
				t.Errorf("from %v it drives %v m", start, path.Length)
			}
		}
	}
}

func TestAGoalThatIsEasyToReachIsReachedExactly(t *testing.T) {
	for _, cart := range carts {
		w := onWheels(t, testkit.Room(14, 10, 0.05), cart.spec).among(t, smallCrate("crate", r2.Point{X: 6, Y: 5}, 0.1))
		for _, yaw := range []float64{0, 0.6, -0.5} {
			if _, miss, turn := w.arrive(t, toRegion([]float64{2, 5, 0}, []float64{11, 5, yaw})); miss+turn > 1e-8 {
				t.Errorf("%s misses the yaw %v by %v m and %v rad", cart.name, yaw, miss, turn)
			}
		}
	}
}

// A controller's own tolerance adds to what the path misses by.
func TestTheYawToleranceIsNotSpentOnAShorterBend(t *testing.T) {
	for _, cart := range carts {
		w := onWheels(t, testkit.Room(14, 14, 0.05), cart.spec)
		for _, yaw := range []float64{-2, -1.5, -1, 1, 1.5, 2} {
			if _, miss, turn := w.arrive(t, toRegion([]float64{3, 7, 0}, []float64{9, 7, yaw})); miss+turn > 1e-8 {
				t.Errorf("%s misses the yaw %v by %v m and %v rad", cart.name, yaw, miss, turn)
			}
		}
	}
}

func TestAWideYawToleranceSavesMostOfATurn(t *testing.T) {
	w := onWheels(t, testkit.Room(20, 12, 0.05), forwardCar)
	r := planner.Request{Start: []float64{14, 6, math.Pi}, Goal: []float64{8, 6, 0}, Options: usual(0.2), YawTolerance: 2.5}
	if path, _, _ := w.arrive(t, r); path.Length > 6.2 {
		t.Errorf("it drives %v m", path.Length)
	}
}

func TestAFreeYawIsNoWorseThanAnyOther(t *testing.T) {
	floor := testkit.Room(16, 12, 0.05)
	floor.Fill(7.9, 0, 8.1, 8, 100)
	for _, cart := range carts {
		w := onWheels(t, floor, cart.spec)
		for i, r := range []planner.Request{
			{Start: []float64{14, 6, math.Pi}, Goal: []float64{10, 6}},
			{Start: []float64{3, 3, 1.5}, Goal: []float64{11, 3}}, // round the wall
			{Start: []float64{2, 2, 0}, Via: [][]float64{{5, 5}}, Goal: []float64{2, 9, 2}},
			{Start: []float64{3, 3, 1.5}, Goal: []float64{7.45, 3}}, // where the first guess of a yaw does not fit
		} {
			t.Run(fmt.Sprint(cart.name, "/", i), func(t *testing.T) {
				r.Options = usual(0)
				free, _, _ := w.arrive(t, r)
				for yaw := 0.0; yaw < 2*math.Pi; yaw += math.Pi / 6 {
					fixed := r
					if r.Via == nil {
						fixed.Goal = append(slices.Clip(r.Goal), yaw)
					} else {
						fixed.Via = [][]float64{append(slices.Clip(r.Via[0]), yaw)}
					}
					if w.body.Check(append(fixed.Via, fixed.Goal)[0]) != nil || i == 3 && yaw > 2 && yaw < 4.5 { // nose to the room, which a car must explore for
						continue
					}
					c, err := w.Choose(t.Context(), fixed)
					if err == nil && free.Length > 1.02*c.Paths[c.Selected].Length {
						t.Errorf("it drives %.2f m, and %.2f m at the yaw %.2f", free.Length, c.Paths[c.Selected].Length, yaw)
					}
				}
			})
		}
	}
}

func TestAToleranceOfHalfATurnFreesTheYaw(t *testing.T) {
	w := onWheels(t, testkit.Room(20, 12, 0.05), forwardCar)
	r := planner.Request{Start: []float64{14, 6, math.Pi}, Goal: []float64{8, 6, 0}, Options: usual(0.2), YawTolerance: math.Pi}
	if path, _, _ := w.arrive(t, r); path.Length > 6+1e-6 {
		t.Errorf("it drives %v m", path.Length)
	}
}

package spacetime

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
	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/search"
	"github.com/shadowplan/shadowplan/shadows"
)

// openFloor returns a trip of 6 m, which a few people cross.
func openFloor(t *testing.T, seed uint64) World {
	rng := rand.New(rand.NewPCG(seed, 1))
	w := World{
		Vehicle:    motion.Vehicle{Speed: 1, Acceleration: 2 * float64(seed%3), Wheeled: seed%2 == 0, TurnRate: 1.5},
		Start:      motion.State{Speed: rng.Float64()},
		Guides:     []Guide{{Legs: [][]rigid.Arc{motion.Straight(rigid.Pose{}, r2.Point{X: 6})}}},
		Round:      true,
		Prediction: account.Prediction{Horizon: 3, Fade: float64(seed / 6 % 2)},
		Obstacles:  3,
		Faint:      1e-6,
		Passes:     func(rigid.Arc) (float64, bool) { return 0, true },
		Charge:     func(rigid.Arc, float64, []float64) {},
		Curve:      func(from, to rigid.Pose) []rigid.Arc { return motion.Straight(from, to.Point) },
	}
	for i := range w.Obstacles {
		velocity, met := plane.Heading(7*rng.Float64()).Mul(0.3+rng.Float64()), 1.5+3*rng.Float64()
		fields, err := shadows.Compile(shadows.Obstacle{
			Footprint: []r2.Point{r2.Point{X: met, Y: 0.5 * rng.NormFloat64()}.Sub(velocity.Mul(met))}, Margin: 0.25,
			Covariance: [4]float64{0.01, 0, 0, 0.01}, Velocity: velocity, VelocityCovariance: [4]float64{0.02, 0, 0, 0.02},
		})
		testkit.Check(t, err)
		upTo := func(horizon float64) *shadows.Forecast {
			return fields[0].Under(shadows.Model{Tight: true}, 0.2).Forecast(0.2, horizon)
		}
		w.Threats = append(w.Threats, Threat{account.Mode{Forecast: upTo(w.Horizon), UpTo: upTo, Until: math.Inf(1)}, i, new(account.Forecast)})
	}
	return w
}

// tryAll tries every plan of up to three maneuvers from a short list.
func tryAll(w World, keepsAll bool) *Tree {
	t := NewTree(w)
	var extend func(p Plan)
	extend = func(p Plan) {
		t.try(p, func(Worth) bool { return keepsAll })
		for _, c := range []command{{brake, 0, 0}, {steer, 0.8, 1}, {steer, -1.5, 1}, {lane, 0.7, 0.6}, {follow, 1, 1}} {
			if len(p.maneuvers) < 3 {
				extend(p.then(c, 5))
			}
		}
	}
	extend(t.directly(t.rails[0]))
	return t
}

// frontOf returns by brute force the pairs of a time and a risk that no other dominates.
func frontOf(leaves []*Leaf, risk func(*Leaf) float64) (front []string) {
	for _, l := range leaves {
		beats := func(o *Leaf) bool {
			return o.Cost <= l.Cost+1e-7 && risk(o) <= risk(l)+1e-9 && (o.Cost < l.Cost-1e-7 || risk(o) < risk(l)-1e-9)
		}
		if !slices.ContainsFunc(leaves, beats) {
			front = append(front, fmt.Sprintf("%.5f %.7f", l.Cost, risk(l)))
		}
	}
	slices.Sort(front)
	return slices.Compact(front)
}

func TestGivingUpOnAPlanLosesNothingOfTheFront(t *testing.T) {
	feared, spared := func(l *Leaf) float64 { return l.Feared }, 0
	for seed := range uint64(60) {
		w := openFloor(t, seed)
		if w.Waits = seed >= 36; w.Waits { // among the people
			w.Follows, w.Guides = true, []Guide{{Legs: [][]rigid.Arc{motion.Straight(rigid.Pose{Point: r2.Point{Y: 0.1}}, r2.Point{X: 2.5})}}}
		}
		all, pruned := tryAll(w, true), tryAll(w, false)
		if got, want := frontOf(pruned.Leaves, feared), frontOf(all.Leaves, feared); !slices.Equal(got, want) {
			t.Errorf("seed %d: the front is %v; want %v", seed, got, want)
		}
		spared += all.work - pruned.work
	}
	if spared < 10_000 {
		t.Errorf("giving up spares only %d ticks", spared)
	}
}

func TestTheSolverFindsTheFrontOfAllPlans(t *testing.T) {
	charged := func(l *Leaf) float64 { return l.Charged }
	for seed := range uint64(36) {
		w := openFloor(t, seed)
		w.Fade = 0
		tree := tryAll(w, true)
		problem, err := tree.Problem(tree.Best(Aim{Limit: 1}), 0)
		testkit.Check(t, err)
		found, err := search.SolveRisk(t.Context(), problem.RiskProblem, search.Options{})
		testkit.Check(t, err)
		var leaves []*Leaf
		for _, p := range found.Paths {
			l := problem.LeafOf(p)
			if leaves = append(leaves, l); math.Abs(p.Costs[0]-l.Charged) > 1e-9 || math.Abs(p.Costs[1]-tree.Trajectory(l.Plan).Arrival()) > 1e-6 {
				t.Errorf("seed %d: a path costs %v, and its plan %+v", seed, p.Costs, l.Worth)
			}
		}
		if got, want := frontOf(leaves, charged), frontOf(tree.Leaves, charged); !slices.Equal(got, want) {
			t.Errorf("seed %d: the front is %v; want %v", seed, got, want)
		}
	}
}

func TestTheLastPlanIsACandidate(t *testing.T) {
	for seed := range uint64(6) {
		w := openFloor(t, seed)
		first := NewTree(w)
		zigzag := first.directly(first.rails[0]).then(command{steer, 1, 0.7}, 4).then(command{kind: brake}, 3).then(command{steer, -0.9, 1}, 9)
		w.LastPlan = first.Trajectory(zigzag)
		again := NewTree(w)
		g := grower{Tree: again, ctx: t.Context(), aim: Aim{Limit: 1}}
		tried := again.try(again.directly(again.rails[0]).then(command{kind: repeat}, 15), func(Worth) bool { return true })
		if g.repeatLastPlan(again.directly(again.rails[0])); tried == nil || g.best[asBefore] == nil {
			t.Fatalf("seed %d: the last plan is not tried", seed)
		}
		for time := 0.0; time < 3; time += 0.1 {
			if off := plane.Norm(again.Trajectory(tried.Plan).At(time).Sub(w.LastPlan.At(time).Point)); off > 0.08 {
				t.Fatalf("seed %d: after %.1f s it is %.3f m off the last plan", seed, time, off)
			}
		}
	}
}

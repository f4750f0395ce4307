package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// weighed returns length + weight × risk, where time counts as the distance at the robot's speed.
func weighed(p planner.Path, r planner.Request) float64 {
	if p.Times != nil {
		return p.Times[len(p.Times)-1]*r.Speed + r.RiskWeight*p.Risk
	}
	return p.Length + r.RiskWeight*p.Risk
}

// yard is a trip of 12 m past eight crates, which are known to between 3 and 40 cm, and past some people.
func yard(t testing.TB, kind robotKind, empty *planar, seed uint64, people int) (*planar, planner.Request) {
	rng := rand.New(rand.NewPCG(seed, 20))
	r := planner.Request{Start: kind.at(2, 6), Goal: kind.at(14, 6), Options: usual(defaults.Clearance)}
	r.Speed = 1.1
	obstacles := walkers(int(seed), people, r.Start)
	for range 8 {
		at := r2.Point{X: 4.5 + 7*rng.Float64(), Y: 3.5 + 5*rng.Float64()}
		obstacles = append(obstacles, crate("", at, 0.3+0.6*rng.Float64(), 0.03*math.Pow(0.4/0.03, rng.Float64())))
	}
	return among(t, empty, obstacles...), r
}

// sweep returns the paths that are selected without a weight, under so many limits up to the request's.
func sweep(t testing.TB, p *planar, r planner.Request, limits int) (selected []planner.Path) {
	const least = 2e-5
	ceiling := r.MaxRisk
	for i := range limits {
		r.RiskWeight, r.MaxRisk = 0, ceiling*math.Pow(least/ceiling, float64(i)/float64(limits-1))
		c, err := p.Choose(t.Context(), r)
		if testkit.Check(t, err); c.Selected >= 0 {
			selected = append(selected, c.Paths[c.Selected])
		}
	}
	return selected
}

// excessOver returns by how many metres the request's choice is worse than the best of some paths. A refusal is +Inf.
func excessOver(t testing.TB, p *planar, r planner.Request, paths []planner.Path) float64 {
	c, err := p.Choose(t.Context(), r)
	if testkit.Check(t, err); c.Selected < 0 {
		return math.Inf(1)
	}
	selected := c.Paths[c.Selected]
	if selected.Risk > r.MaxRisk {
		t.Errorf("the risk %v is over the limit", selected.Risk)
	}
	best := math.Inf(1)
	for _, path := range paths {
		best = min(best, weighed(path, r))
	}
	return weighed(selected, r) - best
}

func TestAWeightDoesAsWellAsTheBestLimit(t *testing.T) {
	for _, kind := range robotKinds {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			empty := kind.build(t, testkit.Room(16, 12, 0.05), shadows.Model{Tight: true}, 1000)
			var excesses []float64
			for seed := range uint64(7) {
				p, r := yard(t, kind, empty, 100+seed, 0)
				paths := sweep(t, p, r, 8)
				for _, r.RiskWeight = range []float64{0.2, 20, 200} {
					excesses = append(excesses, excessOver(t, p, r, paths))
				}
			}
			if slices.Sort(excesses); excesses[len(excesses)*3/4] > 0.02 || slices.Contains(excesses, math.Inf(1)) {
				t.Errorf("the choices are worse by %.3f m", excesses)
			}
		})
	}
}

func TestNoPathOfTheSetIsBetterThanTheSelected(t *testing.T) {
	for _, kind := range robotKinds {
		empty := kind.build(t, testkit.Room(16, 12, 0.05), shadows.Model{}, 1000)
		for seed := range uint64(5) {
			p, r := yard(t, kind, empty, 10+seed, int(seed%2*4))
			if r.RiskWeight = 30; seed%3 == 0 {
				r.Via = [][]float64{kind.at(3.5, 8)}
			}
			c, selected := choose(t, p, r)
			for _, path := range c.Paths {
				if path.Risk <= r.MaxRisk && weighed(path, r) < weighed(selected, r)-1e-9 {
					t.Errorf("%s, world %d: %v m at %v is better than %v m at %v", kind.name, seed, path.Length, path.Risk, selected.Length, selected.Risk)
				}
			}
			if want := []string{"least length + 30 m x risk", "least time + 27.27 s x risk"}[seed%2] + " within risk 0.05"; c.Reason != want {
				t.Errorf("%s, world %d: the reason is %q", kind.name, seed, c.Reason)
			}
		}
	}
}

// A wall is no risk, so the least length + weight × risk would touch it.
func TestAWeightDoesNotPressThePathAgainstAWall(t *testing.T) {
	floor := testkit.Room(12, 2.6, 0.05)
	p := among(t, robotKinds[1].build(t, floor, shadows.Model{Tight: true, TailDOF: 4}, 500), smallCrate("crate", r2.Point{X: 6, Y: 2}, 0.15))
	r := planner.Request{Start: []float64{1, 1.6}, Goal: []float64{11, 1.6}, Options: usual(0.3)}
	r.RiskWeight = 200
	_, path := choose(t, p, r)
	if gap := heightAt(path, 6) - 0.05 - walkingRobot; gap < 0.27 || gap > 0.36 {
		t.Errorf("the path keeps %.3f m from the wall", gap)
	}
}

// The short way is within the limit only without its clearance, which is no reason to go round.
func TestClearanceDoesNotChooseTheRouteUnderAWeight(t *testing.T) {
	floor := testkit.Room(12, 8, 0.05)
	floor.Fill(3, 1.6, 9, 4, 100)
	crate := crate("crate", r2.Point{X: 6, Y: 1.4}, 0.8, 0.2)
	p := among(t, robotKinds[1].build(t, floor, shadows.Model{}, 1000), crate)
	r := planner.Request{Start: []float64{1, 1}, Goal: []float64{11, 1}, Options: usual(0.5)}
	r.RiskWeight = 20
	if _, path := choose(t, p, r); heightAt(path, 6) > 1 {
		t.Errorf("the path is %v m long", path.Length)
	}
}

func TestLookingAheadSteersOnlyTheChoice(t *testing.T) {
	kind := robotKinds[1]
	empty := kind.build(t, testkit.Room(16, 12, 0.05), shadows.Model{Tight: true}, 1000)
	body, _ := kind.robot(t, roadmap.Workspace{Bounds: new(plane.Rect([4]float64{0, 0, 16, 12}))}, shadows.Model{Tight: true})
	saved := 0.0
	for seed := range uint64(20) {
		p, r := yard(t, kind, empty, seed, 0)
		r.Start[0], r.Horizon, r.RiskWeight, r.MaxRisk = 2.5, 1.5, 20*float64(seed%2), 0.01
		plain, wary := choose(t, p, r)
		r.ErrorGrowth = 50
		c, bold := choose(t, p, r)
		saved += wary.Length - bold.Length

		account, err := planner.NewAccount(body, p.Obstacles(), r)
		testkit.Check(t, err)
		whole, err := account.Whole(bold)
		if testkit.Check(t, err); math.Abs(bold.Risk-whole.Risk) > 1e-3*whole.Risk {
			t.Errorf("world %d: the path states %v, and its risk is %v", seed, bold.Risk, whole.Risk)
		}
		if err := account.Check(planner.Path{Waypoints: firstMetres(bold.Waypoints, r.Horizon)}); err != nil {
			t.Errorf("world %d, up to the horizon: %v", seed, err)
		}
		for _, path := range plain.Paths {
			if !slices.ContainsFunc(c.Paths, func(p planner.Path) bool { return p.Length <= path.Length && p.Risk <= path.Risk }) {
				t.Errorf("world %d: the set has lost %v m at %v", seed, path.Length, path.Risk)
			}
		}
	}
	if saved < 20*0.2 {
		t.Errorf("it saves %v m in all", saved)
	}
}

// The stretch up to the horizon ends beside a rough obstacle that lies just beyond it.
func TestLookingAheadKeepsTheNextStretchWithinTheLimit(t *testing.T) {
	_, empty := hall(t, 500, 1)
	rough := smallCrate("rough", r2.Point{X: left[0] + 2, Y: left[1] + 0.3}, 0.6)
	p, r := among(t, empty, rough), across()
	r.Horizon, r.ErrorGrowth = 1, 100
	_, path := choose(t, p, r)
	if near := p.Obstacles()[0].Risk(plane.Points(firstMetres(path.Waypoints, 1)), p.Roadmap().Space().(roadmap.Round).Radius()); near > r.MaxRisk {
		t.Errorf("the first metre has the risk %v", near)
	}
}

func firstMetres(waypoints [][]float64, length float64) [][]float64 {
	points := plane.Points(waypoints)
	for i, to := range points[1:] {
		step := plane.Norm(to.Sub(points[i]))
		if step >= length {
			return plane.Configs(append(points[:i+1], plane.Lerp(points[i], to, length/step)))
		}
		length -= step
	}
	return waypoints
}

func TestABadWeightOrToleranceIsRefused(t *testing.T) {
	_, p := hall(t, 100, 1)
	for words, spoil := range map[string]func(r *planner.Request){
		"risk weight is -1":      func(r *planner.Request) { r.RiskWeight = -1 },
		"risk weight is +Inf":    func(r *planner.Request) { r.RiskWeight = math.Inf(1) },
		"yaw tolerance is NaN":   func(r *planner.Request) { r.YawTolerance = math.NaN() },
		"error growth is -2":     func(r *planner.Request) { r.ErrorGrowth = -2 },
		"growth needs a horizon": func(r *planner.Request) { r.ErrorGrowth = 1 },
	} {
		r := across()
		spoil(&r)
		_, err := p.Choose(t.Context(), r)
		testkit.WantError(t, err, words)
	}
}

// BenchmarkAgainstSweep compares the choice under a weight with the best of 30 limits, in centimetres. It also gives the time that
// the choice takes, over that without a weight.
func BenchmarkAgainstSweep(b *testing.B) {
	const worlds = 30
	weights := []float64{5, 20, 100}
	for _, kind := range robotKinds[1:] {
		for _, model := range []shadows.Model{{}, {Tight: true, TailDOF: 4}} {
			for _, people := range []int{0, 8} {
				b.Run(fmt.Sprintf("%s/tight=%v/dof=%v/people=%d", kind.name, model.Tight, model.TailDOF, people), func(b *testing.B) {
					empty := kind.build(b, testkit.Room(16, 12, 0.05), model, 1000)
					excesses, took := make([][]float64, len(weights)), make([]time.Duration, len(weights)+1)
					for seed := range uint64(worlds) {
						p, r := yard(b, kind, empty, 1000+seed, people)
						paths := sweep(b, p, r, 30)
						for i := 0; i <= len(weights) && paths != nil; i++ {
							r.RiskWeight = append(weights, 0)[i]
							began := time.Now()
							excess := excessOver(b, p, r, paths)
							if took[i] += time.Since(began); i < len(weights) {
								excesses[i] = append(excesses[i], 100*excess)
							}
						}
					}
					for i, weight := range weights {
						slices.Sort(excesses[i])
						b.ReportMetric(excesses[i][len(excesses[i])/2], fmt.Sprint(weight, "m:median"))
						b.ReportMetric(excesses[i][len(excesses[i])*9/10], fmt.Sprint(weight, "m:p90"))
						b.ReportMetric(float64(took[i])/float64(took[len(weights)]), fmt.Sprint(weight, "m:time"))
					}
					b.ReportMetric(0, "ns/op")
				})
			}
		}
	}
}

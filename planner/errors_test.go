package planner_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// modelledOn returns the default disc on a map and under a model, and its planner among some obstacles.
func modelledOn(t testing.TB, f testkit.Floor, samples int, m shadows.Model, obstacles ...shadows.Obstacle) (*robot.Disc, *planar) {
	w := roadmap.Workspace{Map: new(roadmap.Map(f))}
	disc, err := robot.NewDiscIn(w, defaults.Radius)
	testkit.Check(t, err)
	disc, err = disc.WithModel(m)
	testkit.Check(t, err)
	r, err := w.Build(t.Context(), disc, roadmap.Options{Samples: samples, Seed: defaults.Seed})
	testkit.Check(t, err)
	return disc, among(t, planner.NewPlanar[*shadows.Field](disc, r), obstacles...)
}

// sampledChance draws the robot's offset and each footprint's error, and returns the share of the draws in which
// the robot touches a wall or a footprint. With an offset, heavy-tailed errors share their scale.
func sampledChance(disc *robot.Disc, m shadows.Model, obstacles []shadows.Obstacle, path planner.Path, draws int) float64 {
	rng, way, hits := rand.New(rand.NewPCG(1, 2)), plane.Points(path.Waypoints), 0
	tail, unit := testkit.Shift{DOF: m.TailDOF}, testkit.Shift{Covariance: [4]float64{1, 0, 0, 1}}
	for range draws {
		scale := tail.Scale(rng)
		offset := unit.Draw(rng).Mul(scale * m.RobotSigma)
		hit := slices.ContainsFunc(obstacles, func(o shadows.Obstacle) bool {
			if m.RobotSigma == 0 {
				scale = tail.Scale(rng)
			}
			shift := testkit.Shift{Covariance: o.Covariance}.Draw(rng).Mul(scale)
			return testkit.Gap(way, disc.Radius(), o.Footprint, shift.Sub(offset)) <= 0
		})
		for i := 1; i < len(way) && !hit && m.RobotSigma > 0; i++ {
			hit = !disc.Walls().Clear(way[i-1].Add(offset), way[i].Add(offset), disc.Radius())
		}
		if hit {
			hits++
		}
	}
	return float64(hits) / float64(draws)
}

// checkAgainstSampling fails if a path collides more often than its risk says, or under 1/slack as often.
func checkAgainstSampling(t *testing.T, disc *robot.Disc, m shadows.Model, obstacles []shadows.Obstacle, path planner.Path, slack float64) {
	t.Helper()
	const draws = 8000
	share := sampledChance(disc, m, obstacles, path, draws)
	if noise := 4 * math.Sqrt(max(share, 1.0/draws)/draws); path.Risk < share-noise || path.Risk > slack*(share+noise) {
		t.Errorf("under %+v, a path of risk %.4g collides in %.4g of the draws", m, path.Risk, share)
	}
}

func TestEveryModelsRiskHolds(t *testing.T) {
	for m, slack := range map[shadows.Model]float64{
		{Tight: true}:                              1.1,
		{Tight: true, TailDOF: 4}:                  1.1,
		{TailDOF: 4}:                               15,
		{RobotSigma: 0.1}:                          25,
		{Tight: true, RobotSigma: 0.1}:             1.5,
		{Tight: true, TailDOF: 3, RobotSigma: 0.1}: 2.5,
	} {
		for seed := range uint64(2) {
			obstacles := clutter(seed, 5, false)
			disc, p := modelledOn(t, testkit.Room(10, 6, 0.05), 300, m, obstacles...)
			o := usual(0)
			o.EpsRisk, o.EpsLength = 1, 0.03
			r := plan(t, p, []float64{0.7, 3}, []float64{9.3, 3}, o)
			for _, path := range r.Paths {
				checkAgainstSampling(t, disc, m, obstacles, path, slack)
			}
		}
	}
}

func TestTheWallsRiskAgainstIntegration(t *testing.T) {
	var ratios []float64
	for seed := uint64(0); len(ratios) < 14; seed++ {
		rng := rand.New(rand.NewPCG(seed, 13))
		floor := testkit.RandomFloor(rng, 8, 6, 0.05)
		floor.Yaw = rng.Float64()
		m := shadows.Model{Tight: true, TailDOF: 4 * float64(seed%2), RobotSigma: 0.03 + 0.07*rng.Float64()}
		disc, p := modelledOn(t, floor, 100, m)
		r, err := p.Plan(t.Context(), disc.Sample(rng), disc.Sample(rng), usual(defaults.Clearance))
		if err != nil || r.Paths[0].Risk > 0.3 || r.Paths[0].Risk < 1e-3 {
			continue
		}
		way := plane.Points(r.Paths[0].Waypoints)
		variance := m.RobotSigma * m.RobotSigma
		truth := testkit.Shift{Covariance: [4]float64{variance, 0, 0, variance}, DOF: m.TailDOF}.Chance(func(offset r2.Point) float64 {
			for i, to := range way[1:] {
				if !disc.Walls().Clear(way[i].Add(offset), to.Add(offset), disc.Radius()) {
					return 0
				}
			}
			return 1e-9 // a gap that is not known, so that the integration takes its smallest steps
		})
		ratios = append(ratios, r.Paths[0].Risk/truth)
	}
	if slices.Min(ratios) < 0.998 || slices.Max(ratios) > 1.3 || testkit.Median(ratios) > 1.1 {
		t.Errorf("the risks over the true chances are %.3f", ratios)
	}
}

// twoDoors has a wall across it, with a door of 0.7 m on the straight way and one of 1.3 m far off it.
func twoDoors(side float64) testkit.Floor {
	f := testkit.Room(side, side, 0.05)
	f.Fill(5, 0, 5.3, side, 100)
	f.Fill(5, 2.65, 5.3, 3.35, 0)
	f.Fill(5, 7, 5.3, 8.3, 0)
	return f
}

func TestWallsAloneGiveATradeOff(t *testing.T) {
	for _, m := range []shadows.Model{{RobotSigma: 0.08}, {Tight: true, RobotSigma: 0.08}, {Tight: true, TailDOF: 4, RobotSigma: 0.08}} {
		for _, side := range []float64{10, 100} { // on the large floor, no sample lies in a door
			for _, clearance := range []float64{0, defaults.Clearance} {
				disc, p := modelledOn(t, twoDoors(side), 1000, m)
				c, path := choose(t, p, planner.Request{Start: []float64{2, 3}, Goal: []float64{8, 3}, Options: usual(clearance)})
				short, safe := c.Paths[0], c.Paths[len(c.Paths)-1]
				if p.Obstacles()[0].ID() != "walls" || short.Length > 6.01 || short.Risk < 0.07 || path.Length < 10 || path.Length > 11.6 || safe.Risk > 0.005 {
					t.Errorf("under %+v on %v m: the shortest is %.2f m at %.3g, the selected %.2f m at %.3g and the safest at %.3g",
						m, side, short.Length, short.Risk, path.Length, path.Risk, safe.Risk)
				}
				checkAgainstSampling(t, disc, m, nil, path, map[bool]float64{true: 1.1, false: 10}[m.Tight])
			}
		}
	}
}

func TestANarrowDoorIsTakenInItsMiddle(t *testing.T) {
	_, p := modelledOn(t, twoDoors(100), 1000, shadows.Model{Tight: true, RobotSigma: 0.06})
	// In the middle the risk is 2Φ(-0.13/0.06) = 0.030, and 4 cm off it 0.069.
	if _, path := choose(t, p, planner.Request{Start: []float64{2, 1}, Goal: []float64{8, 4}, Options: usual(0)}); path.Length > 7 {
		t.Errorf("selected %.2f m at risk %.3g", path.Length, path.Risk)
	}
}

func TestTheGapBetweenACrateAndAWallIsShared(t *testing.T) {
	floor, rng := testkit.Room(60, 60, 0.05), rand.New(rand.NewPCG(1, 1))
	floor.Fill(0, 2.05, 60, 2.3, 100) // which makes an aisle
	across := func(gap, sigma float64) float64 { return math.Erfc(gap/sigma/math.Sqrt2) / 2 }
	for range 5 {
		own := 0.02 + 0.08*rng.Float64()
		_, empty := modelledOn(t, floor, 500, shadows.Model{Tight: true, RobotSigma: own})
		for range 20 {
			sigma := 0.02 + 0.15*rng.Float64()
			both := math.Hypot(sigma, own)
			gap, least := (both+own)*(1.6+1.5*rng.Float64()), 1.0
			for y := 0.0; y < gap; y += 0.001 {
				least = min(least, across(y, own)+across(gap-y, both))
			}
			p := among(t, empty, crate("crate", r2.Point{X: 10 + rng.Float64(), Y: 0.05 + 2*defaults.Radius + gap + 0.65}, 1.3, sigma))
			r := planner.Request{Start: []float64{5, 1}, Goal: []float64{15, 1}, Options: usual(0)}
			r.MaxRisk = 1.3 * least
			if c, _ := p.Choose(t.Context(), r); c.Selected < 0 {
				t.Errorf("a gap of %.2f m allows a risk of %.2g, and no path is within %.2g", gap, least, r.MaxRisk)
			}
		}
	}
}

func TestARobotBesideAWallLeavesIt(t *testing.T) {
	m := shadows.Model{Tight: true, TailDOF: 4, RobotSigma: 0.08}
	disc, p := modelledOn(t, twoDoors(10), 1000, m)
	_, path := choose(t, p, planner.Request{Start: []float64{2, 0.3}, Goal: []float64{8, 3}, LeaveShadows: true, Options: usual(defaults.Clearance)})
	if path.Length < 10 || path.Risk < 0.3 {
		t.Errorf("selected %.2f m at risk %.3g; want the wide door, and the start's risk", path.Length, path.Risk)
	}
	checkAgainstSampling(t, disc, m, nil, path, 1.1)
}

func TestTheWallsKeepAnIDOfTheirOwn(t *testing.T) {
	_, p := modelledOn(t, testkit.Room(5, 5, 0.1), 50, shadows.Model{RobotSigma: 0.1}, crate("walls", r2.Point{X: 2, Y: 2}, 0.3, 0.1))
	again, err := p.With(t.Context(), p.Obstacles(), nil)
	testkit.Check(t, err)
	if all := again.Obstacles(); len(all) != 2 || all[0].ID() != "walls" || all[1].ID() != "map/walls" || !all[1].Equal(p.Obstacles()[1]) {
		t.Errorf("the obstacles are %v", all)
	}
}

func TestLegsOnBothSidesOfAnObstacleAddUp(t *testing.T) {
	m, post := shadows.Model{Tight: true}, crate("post", r2.Point{X: 5, Y: 3}, 0.4, 0.3)
	disc, p := modelledOn(t, testkit.Room(10, 6, 0.05), 300, m, post)
	r := planner.Request{Start: []float64{1, 4}, Via: [][]float64{{9, 4}, {9, 2}}, Goal: []float64{1, 2}, Options: usual(0)}
	c, selected := choose(t, p, r)
	// Each long leg, driven straight, takes Φ(-0.58/0.3) = 0.027.
	if selected.Risk > r.MaxRisk || selected.Length > 18.1 {
		t.Errorf("selected %.2f m at risk %.3g", selected.Length, selected.Risk)
	}
	for _, path := range c.Paths {
		checkAgainstSampling(t, disc, m, []shadows.Obstacle{post}, path, 1.1)
	}
}

func TestAGoalCloseBehindAnObstacleIsApproachedFromOutside(t *testing.T) {
	for _, dof := range []float64{0, 4} {
		m, box := shadows.Model{Tight: true, TailDOF: dof}, crate("box", r2.Point{X: 5, Y: 3}, 0.8, 0.2)
		disc, p := modelledOn(t, testkit.Room(10, 6, 0.05), 300, m, box)
		// The goal alone takes about 0.03. Coming round the box as closely as that takes twice as much.
		_, path := choose(t, p, planner.Request{Start: []float64{1, 3}, Goal: []float64{5.99, 3}, Options: usual(0)})
		if path.Length > 6.6 {
			t.Errorf("with %v degrees of freedom, selected %.2f m at risk %.3g", dof, path.Length, path.Risk)
		}
		checkAgainstSampling(t, disc, m, []shadows.Obstacle{box}, path, 1.1)
	}
}

func TestAnObstacleThatIsLikelierElsewhereIsNoWall(t *testing.T) {
	_, p := modelledOn(t, testkit.Room(10, 6, 0.05), 300, shadows.Model{Tight: true}, crate("rumour", r2.Point{X: 5, Y: 3}, 0.1, 6))
	if _, path := choose(t, p, planner.Request{Start: []float64{1, 3}, Goal: []float64{9, 3}, Options: usual(0)}); path.Length > 8.001 {
		t.Errorf("selected %.2f m at risk %.3g", path.Length, path.Risk)
	}
}

func TestTheRulesOfChoiceUnderTheTightBound(t *testing.T) {
	m, corridor := shadows.Model{Tight: true, TailDOF: 4}, testkit.Room(14, 2, 0.05)
	t.Run("a start in a shadow is left, and its risk is reported", func(t *testing.T) {
		box := crate("box", r2.Point{X: 2, Y: 1}, 0.4, 0.15)
		disc, p := modelledOn(t, corridor, 300, m, box)
		r := planner.Request{Start: []float64{2.5, 1}, Goal: []float64{12, 1}, Options: usual(0)}
		if c, _ := p.Choose(t.Context(), r); c.Selected >= 0 {
			t.Error("a path is selected without leave_shadows")
		}
		r.LeaveShadows = true
		_, path := choose(t, p, r)
		checkAgainstSampling(t, disc, m, []shadows.Obstacle{box}, path, 1.1)
	})
	t.Run("a rough obstacle beyond the horizon is approached", func(t *testing.T) {
		box := crate("box", r2.Point{X: 9, Y: 1}, 1.4, 0.4)
		disc, p := modelledOn(t, corridor, 300, m, box)
		_, path := choose(t, p, planner.Request{Start: []float64{1, 1}, Goal: []float64{13, 1}, Horizon: 2, Options: usual(0)})
		checkAgainstSampling(t, disc, m, []shadows.Obstacle{box}, path, 1.1)
	})
	t.Run("a goal in an obstacle moves to the limit", func(t *testing.T) {
		_, p := modelledOn(t, corridor, 300, m, crate("box", r2.Point{X: 9, Y: 1}, 0.3, 0.1))
		_, path := choose(t, p, planner.Request{Start: []float64{1, 1}, Goal: []float64{9, 1}, GoalTolerance: 1, Options: usual(0)})
		if path.Risk > defaults.MaxRisk || path.Length < 7.3 {
			t.Errorf("selected %.2f m at risk %.3g", path.Length, path.Risk)
		}
	})
}

func TestARobotThatCannotPriceGetsTheShadowBound(t *testing.T) {
	disc, plain := hall(t, 300, 1)
	m := shadows.Model{Tight: true, TailDOF: 4}
	p, err := planner.New[*shadows.Field](&counting{Robot: disc}, plain.Roadmap()).With(t.Context(), under(t, m, among(t, plain, clutter(1, 3, false)...)).Obstacles(), nil)
	testkit.Check(t, err)
	for _, path := range plan(t, p, left, right, planner.Options{EpsRisk: 0.5, Shortcut: true}).Paths {
		for i, o := range p.Obstacles() {
			if want := o.Under(shadows.Model{TailDOF: 4}, 0).Risk(plane.Points(path.Waypoints), radius); path.Risks[i] < want || path.Risks[i] > max(want, 1e-4) {
				t.Errorf("obstacle %d has risk %v; want %v", i, path.Risks[i], want)
			}
		}
	}
}

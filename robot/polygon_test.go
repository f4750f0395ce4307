package robot_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

func polygonIn(t testing.TB, floor *testkit.Floor, spec robot.PolygonSpec) *robot.Polygon {
	p, err := robot.NewPolygon(roadmap.Workspace{Bounds: new(plane.Square(r2.Point{}, 50)), Map: (*roadmap.Map)(floor)}, spec)
	testkit.Check(t, err)
	return p
}

func randomFootprint(rng *rand.Rand) []r2.Point {
	if i := rng.IntN(2 * len(testkit.Footprints)); i < len(testkit.Footprints) {
		return testkit.Footprints[i]
	}
	return testkit.Star(rng)
}

// randomMotion returns the ends of a straight line, a turn on the spot or an arc, and poses that are a step apart on it. It
// turns the robot about the centre of its circle, which is not how the robot computes it.
func randomMotion(rng *rand.Rand, from []float64, step float64) (poses [][]float64) {
	kind, turn := rng.IntN(4), 3*(rng.Float64()-0.5)
	at, heading := plane.Point(from), plane.Heading(from[2])
	if kind == 0 {
		to := at.Add(heading.Mul(2 * turn))
		return testkit.Between([][]float64{from, {to.X, to.Y, from[2]}}, step)
	}
	radius := float64(min(kind-1, 1)) * 3 * (rng.Float64() - 0.5)
	centre, steps := at.Add(heading.Ortho().Mul(radius)), math.Ceil(math.Abs(turn)*(math.Abs(radius)+1)/step)
	poses = [][]float64{from}
	for i := 1.0; i <= steps; i++ {
		p := centre.Add(plane.Turn(at.Sub(centre), plane.Heading(turn*i/steps)))
		poses = append(poses, []float64{p.X, p.Y, from[2] + turn*i/steps})
	}
	return poses
}

// levelAt measures a body at rest by the levels of a disc: along each side, and for a shadow within it.
func levelAt(o *shadows.Field, outline []r2.Point, radius float64) (level int) {
	for i, p := range outline {
		level = max(level, o.Level(p, outline[(i+1)%len(outline)], radius))
	}
	inner := slices.Clone(o.Obstacle().Footprint)
	for _, s := range o.Obstacle().Shadows {
		inner = append(inner, s.Polygon[0])
	}
	for _, p := range inner {
		if plane.Inside(p, outline) {
			level = max(level, o.Level(p, p, 0))
		}
	}
	return level
}

// obstacleNear returns a speck, a box or a concave shape with a round or a flat error, or explicit shadows.
func obstacleNear(rng *rand.Rand, at r2.Point) shadows.Obstacle {
	at = at.Add(plane.Heading(7 * rng.Float64()).Mul(0.3 + 1.3*rng.Float64()))
	shape := [][]r2.Point{{{}}, {{}, {X: 0.3}, {X: 0.3, Y: 0.2}, {Y: 0.2}}, testkit.Ell}[rng.IntN(3)]
	o := shadows.Obstacle{Footprint: testkit.Placed(shape, []float64{at.X, at.Y, 7 * rng.Float64()})}
	if rng.IntN(4) == 0 {
		for i := range 20 {
			o.Shadows = append(o.Shadows, shadows.Shadow{Polygon: o.Footprint, Margin: 0.02 * float64(i), Risk: math.Pow(0.7, float64(i))})
		}
		o.Footprint = nil
		return o
	}
	variance := math.Pow(0.03+0.2*rng.Float64(), 2)
	o.Margin, o.Covariance = 0.1*float64(rng.IntN(2)), [4]float64{variance, 0, 0, variance}
	if rng.IntN(2) == 0 {
		o.Covariance = [4]float64{variance, 0.4 * variance, 0.4 * variance, variance / 3}
	}
	return o
}

func compiled(t testing.TB, p *robot.Polygon, o shadows.Obstacle) *shadows.Field {
	fields, err := shadows.Compile(o)
	testkit.Check(t, err)
	return p.Modelled(fields)[0]
}

func TestAPolygonsLevelsAgainstFineSampling(t *testing.T) {
	exact, telling := 0, 0
	for seed := range uint64(1200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		spec := robot.PolygonSpec{Footprint: randomFootprint(rng), TrackingError: 0.1 * float64(seed%5/4)}
		p, poses := polygonIn(t, nil, spec), randomMotion(rng, []float64{0, 0, 7 * rng.Float64()}, 0.002)
		o := compiled(t, p, obstacleNear(rng, plane.Point(poses[rng.IntN(len(poses))])))
		sampled, level := 0, make([]int, 1)
		for _, q := range poses {
			sampled = max(sampled, levelAt(o, testkit.Placed(spec.Footprint, q), spec.TrackingError))
		}
		if p.Levels(poses[0], poses[len(poses)-1], []*shadows.Field{o}, level); level[0] < sampled || level[0] > sampled+1 {
			t.Errorf("seed %d: the level is %d, and the deepest pose's %d", seed, level[0], sampled)
		}
		if sampled > 0 && sampled < len(o.Risks()) {
			telling++
			if level[0] == sampled {
				exact++
			}
		}
	}
	t.Logf("%d of %d are exact", exact, telling)
	if telling < 400 || exact < telling*85/100 {
		t.Errorf("only %d of %d are exact", exact, telling)
	}
}

func TestAPolygonsWallsAgainstFineSampling(t *testing.T) {
	const step = 0.004
	counts := map[bool]int{}
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 2))
		floor, footprint := testkit.RandomFloor(rng, 12, 12, 0.1), randomFootprint(rng)
		p := polygonIn(t, &floor, robot.PolygonSpec{Footprint: footprint})
		for range 40 {
			from := p.Sample(rng)
			gap := floor.Gap(testkit.Placed(footprint, from), 0.5)
			if fits := p.Check(from) == nil; fits != (gap > 0) || fits && math.Abs(min(p.Gap(from, from, 0.5), 0.5)-gap) > floor.Resolution/2 {
				t.Fatalf("seed %d: at %v the gap is %v, and Check gives %v", seed, from, gap, p.Check(from))
			}
			poses := randomMotion(rng, from, step)
			if gap == 0 || gap == 0.5 || slices.ContainsFunc(poses, func(q []float64) bool { return !p.Walls().Contains(plane.Point(q)) }) {
				continue
			}
			for _, q := range poses {
				gap = floor.Gap(testkit.Placed(footprint, q), min(gap, 0.01))
			}
			connects := p.Connects(from, poses[len(poses)-1])
			if counts[connects]++; connects && gap == 0 || !connects && gap > step {
				t.Errorf("seed %d: the motion from %v keeps %v m, and Connects gives %v", seed, from, gap, connects)
			}
		}
	}
	if min(counts[true], counts[false]) < 60 {
		t.Errorf("the motions were too much alike: %v", counts)
	}
}

func TestAnArcDoesNotBulgeBeyondTheBounds(t *testing.T) {
	p := polygonIn(t, nil, robot.PolygonSpec{Footprint: testkit.Cart})
	for y, want := range map[float64]bool{49.70: true, 49.72: false} { // it bulges by 0.293 m
		if p.Connects([]float64{0, y, math.Pi / 4}, []float64{math.Sqrt2, y, -math.Pi / 4}) != want {
			t.Errorf("at %v: want %v", y, want)
		}
	}
}

// collisionShare samples the errors of an obstacle, and of the robot, against some outlines.
func collisionShare(rng *rand.Rand, outlines [][]r2.Point, o shadows.Obstacle, m shadows.Model, draws int) float64 {
	shift, hits := testkit.Shift{Covariance: o.Covariance, DOF: m.TailDOF}, 0
	shift.Covariance[0] += m.RobotSigma * m.RobotSigma
	shift.Covariance[3] += m.RobotSigma * m.RobotSigma
	for range draws {
		e := shift.Draw(rng)
		moved := testkit.Placed(o.Footprint, []float64{e.X, e.Y, 0})
		// The gap changes by under 4 mm from one outline to the next.
		for i := 0; i < len(outlines); i++ {
			gap := math.Sqrt(plane.Polygons2(outlines[i], moved)) - o.Margin
			if gap <= 0 {
				hits++
				break
			}
			i += int(gap / 0.004)
		}
	}
	return float64(hits) / float64(draws)
}

func TestAPolygonsTightRiskAgainstSampledWorlds(t *testing.T) {
	const draws = 20000
	var ratios []float64
	for seed := uint64(0); len(ratios) < 40; seed++ {
		rng := rand.New(rand.NewPCG(seed, 3))
		model := shadows.Model{Tight: true, TailDOF: 4 * float64(seed%2), RobotSigma: 0.05 * float64(seed%3/2)}
		footprint := randomFootprint(rng)
		p := polygonIn(t, nil, robot.PolygonSpec{Footprint: footprint, Model: model})
		waypoints, outlines := [][]float64{{0, 0, 0}}, [][]r2.Point{}
		for i := range 3 {
			poses := randomMotion(rng, waypoints[i], 0.003)
			waypoints = append(waypoints, poses[len(poses)-1])
			for _, q := range poses {
				outlines = append(outlines, testkit.Placed(footprint, q))
			}
		}
		o := obstacleNear(rng, plane.Point(waypoints[1+rng.IntN(2)]))
		if o.Footprint == nil {
			continue
		}
		risk := p.Risk(waypoints, compiled(t, p, o))
		if risk < 0.01 || risk > 0.6 {
			continue
		}
		share := collisionShare(rng, outlines, o, model, draws)
		if noise := 4 * math.Sqrt(share/draws); risk < share-noise || risk > 1.2*share+noise {
			t.Errorf("seed %d: the risk is %.4g, and %.4g of the worlds collide", seed, risk, share)
		}
		ratios = append(ratios, risk/share)
	}
	t.Logf("stated ÷ sampled: median %.3f, greatest %.3f", testkit.Median(ratios), slices.Max(ratios))
}

// The walls are one obstacle, and the robot's own error shifts all of its path against them.
func TestAPolygonsRiskFromWallsAndBlurredShadows(t *testing.T) {
	floor := testkit.Room(6, 6, 0.05)
	floor.Fill(0, 4, 6, 6, 100)
	slab := shadows.Obstacle{Shadows: []shadows.Shadow{{Polygon: plane.FromPairs([][2]float64{{0, 4}, {6, 4}, {6, 6}, {0, 6}}), Risk: 1}}}
	// A corner comes within 2 σ halfway through the turn, and at neither end.
	y := 4 - math.Hypot(0.6, 0.28) - 0.2
	turn := [][]float64{{3, y, 0.4}, {3, y, math.Pi / 2}}
	for tight, want := range map[bool]float64{true: 0.0228, false: math.Exp(-2)} {
		p := polygonIn(t, &floor, robot.PolygonSpec{Footprint: testkit.Cart, Model: shadows.Model{Tight: tight, RobotSigma: 0.1}})
		for _, o := range []*shadows.Field{p.Modelled(nil)[0], compiled(t, p, slab)} {
			if risk := p.Risk(turn, o); risk < want || risk > 1.2*want {
				t.Errorf("tight is %v, and the risk from %q is %.4g; want %.4g", tight, o.ID(), risk, want)
			}
		}
	}
}

func TestAPolygonAmongMovingObstaclesAgainstEachInstant(t *testing.T) {
	telling := 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 4))
		footprint := randomFootprint(rng)
		p, poses := polygonIn(t, nil, robot.PolygonSpec{Footprint: footprint}), randomMotion(rng, []float64{0, 0, 0}, 0.004)
		const duration = 2
		o := obstacleNear(rng, r2.Point{X: rng.NormFloat64(), Y: rng.NormFloat64()})
		o.Velocity = plane.Heading(7 * rng.Float64()).Mul(0.4)
		if o.Footprint != nil && len(o.Footprint) <= 4 && seed%4 > 0 { // a concave one would count as its hull
			o.VelocityCovariance = [4]float64{0.004, 0, 0, 0.004 / float64(seed%4)}
		}
		f, sampled := compiled(t, p, o), 0
		for i, q := range poses {
			sampled = max(sampled, levelAt(f.At(duration*float64(i)/float64(len(poses)-1)), testkit.Placed(footprint, q), 0))
		}
		ends := rigid.PosesOf([][]float64{poses[0], poses[len(poses)-1]})
		forecast := p.Forecast(f, 10)
		during := forecast.During(0, duration)
		priced := slices.Index(f.Risks(), forecast.Risk(ends, []float64{0, duration})) + 1
		if level := during.Level(ends[0], ends[1], 0); level < sampled || priced < sampled || priced > sampled+1 {
			t.Errorf("seed %d: the search has level %d, the price %d, and the deepest instant %d", seed, level, priced, sampled)
		}
		if sampled > 0 && sampled < len(f.Risks()) {
			telling++
		}
	}
	if telling < 70 {
		t.Errorf("only %d motions were near enough to tell", telling)
	}
}

func TestAPolygonsTightRiskAmongPeopleAgainstSampledWorlds(t *testing.T) {
	const draws, duration, sigma, velocitySigma = 10000, 2, 0.05, 0.12
	var ratios []float64
	for seed := uint64(0); len(ratios) < 20; seed++ {
		rng := rand.New(rand.NewPCG(seed, 5))
		footprint := randomFootprint(rng)
		p := polygonIn(t, nil, robot.PolygonSpec{Footprint: footprint, Model: shadows.Model{Tight: true}})
		poses := randomMotion(rng, []float64{0, 0, 0}, 0.01)
		o := shadows.Obstacle{
			Footprint: []r2.Point{plane.Heading(7 * rng.Float64()).Mul(2)}, Margin: 0.25, Velocity: plane.Heading(7 * rng.Float64()).Mul(0.6),
			Covariance: [4]float64{sigma * sigma, 0, 0, sigma * sigma}, VelocityCovariance: [4]float64{velocitySigma * velocitySigma, 0, 0, velocitySigma * velocitySigma},
		}
		risk := p.Forecast(compiled(t, p, o), 10).Risk(rigid.PosesOf([][]float64{poses[0], poses[len(poses)-1]}), []float64{0, duration})
		if risk < 0.02 || risk > 0.6 || len(poses) < 100 {
			continue
		}
		var outlines [][]r2.Point
		for _, q := range poses {
			outlines = append(outlines, testkit.Placed(footprint, q))
		}
		hits := 0.0
		for range draws {
			z := r2.Point{X: rng.NormFloat64(), Y: rng.NormFloat64()}
			for i := 0; i < len(poses); i++ {
				at := duration * float64(i) / float64(len(poses)-1)
				person := o.Footprint[0].Add(o.Velocity.Mul(at)).Add(z.Mul(math.Hypot(sigma, velocitySigma*at)))
				gap := math.Sqrt(plane.ToPolygon2(person, person, outlines[i])) - o.Margin
				if i += int(gap / 0.04); gap <= 0 {
					hits++
					break
				}
			}
		}
		if share, noise := hits/draws, 4*math.Sqrt(hits)/draws; risk < share-noise || risk > 1.25*share+noise {
			t.Errorf("seed %d: the risk is %.4g, and %.4g of the worlds collide", seed, risk, share)
		}
		ratios = append(ratios, risk*draws/hits)
	}
	t.Logf("stated ÷ sampled: median %.3f, greatest %.3f", testkit.Median(ratios), slices.Max(ratios))
}

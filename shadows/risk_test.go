package shadows_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/shadows"
)

// encounter is a path near an obstacle.
type encounter struct {
	shadows.Obstacle
	dof, radius float64
	path        []r2.Point
}

func (e encounter) shift() testkit.Shift { return testkit.Shift{Covariance: e.Covariance, DOF: e.dof} }

func (e encounter) gap(shift r2.Point) float64 {
	return testkit.Gap(e.path, e.radius, e.Footprint, shift)
}

func (e encounter) risk(t testing.TB, tight bool) float64 {
	return compile(t, e.Obstacle).Under(shadows.Model{Tight: tight, TailDOF: e.dof}, e.radius).Risk(e.path, e.radius)
}

func logUniform(rng *rand.Rand, least, most float64) float64 {
	return least * math.Pow(most/least, rng.Float64())
}

// randomEncounter draws errors from 1 cm to 2 m that are round, elliptical or flat. Footprints may be concave.
// Paths pass, go round, end at the obstacle, zigzag, or stand in its hollow.
func randomEncounter(rng *rand.Rand) encounter {
	major := logUniform(rng, 0.01, 2)
	minor := major * []float64{1, logUniform(rng, 0.1, 1), 0.01, 0}[rng.IntN(4)]
	u := plane.Heading(7 * rng.Float64())
	long, short := u.Mul(major), u.Ortho().Mul(minor)
	xy := long.X*long.Y + short.X*short.Y
	e := encounter{dof: []float64{0, 0, 4, 4, 2.5, 10}[rng.IntN(6)], radius: logUniform(rng, 0.05, 0.6)}
	e.Covariance = [4]float64{long.X*long.X + short.X*short.X, xy, xy, long.Y*long.Y + short.Y*short.Y}
	e.Footprint = randomPolygon(rng)

	gap := e.radius + major*logUniform(rng, 0.3, 10)
	beside := func(angle float64) r2.Point { // the corner of two tangents, a small step apart
		n := plane.Heading(angle)
		here, next := plane.Support(e.Footprint, n)+gap, plane.Support(e.Footprint, plane.Heading(angle+0.4))+gap
		return plane.Turn(r2.Point{X: here, Y: (next - here*math.Cos(0.4)) / math.Sin(0.4)}, n)
	}
	angle := 7 * rng.Float64()
	switch n := plane.Heading(angle); rng.IntN(5) {
	case 0:
		e.path = []r2.Point{beside(angle).Add(n.Ortho().Mul(10)), beside(angle).Sub(n.Ortho().Mul(10))}
	case 1:
		for i := range 2 + rng.IntN(16) {
			e.path = append(e.path, beside(angle+0.4*float64(i)))
		}
	case 2:
		e.path = []r2.Point{beside(angle).Add(n.Mul(10)), beside(angle)}
	case 3:
		for range 1 + rng.IntN(6) {
			e.path = append(e.path, randomPoint(rng, 2+2*gap))
		}
	case 4:
		wall := logUniform(rng, 0.02, 2)
		out := gap + wall
		e.Footprint = []r2.Point{
			{X: 3, Y: gap}, {X: -gap, Y: gap}, {X: -gap, Y: -gap}, {X: 3, Y: -gap},
			{X: 3, Y: -out}, {X: -out, Y: -out}, {X: -out, Y: out}, {X: 3, Y: out},
		}
		e.path = []r2.Point{{X: 6 * rng.Float64()}, {}}
	}
	return e
}

// compareWithIntegration returns the tight risk over the true chance, for so many chances from 1e-4 to 0.3.
func compareWithIntegration(t testing.TB, seed uint64, count int) (ratios []float64) {
	for ; len(ratios) < count; seed++ {
		e := randomEncounter(rand.New(rand.NewPCG(seed, 1)))
		truth, tight, loose := e.shift().Chance(e.gap), e.risk(t, true), e.risk(t, false)
		if tight < 0.998*truth-1e-12 || loose < tight && tight > 1e-9 || loose > 1 {
			t.Errorf("seed %d: the chance is %.4g, the tight risk %.4g and the shadow's %.4g", seed, truth, tight, loose)
		}
		if truth >= 1e-4 && truth <= 0.3 {
			ratios = append(ratios, tight/truth)
			if tight > 1.3*truth {
				t.Errorf("seed %d: the tight risk is %.2f times the chance of %.4g, for %+v", seed, tight/truth, truth, e)
			}
		}
	}
	if testkit.Median(ratios) > 1.1 {
		t.Errorf("the median ratio is %.3f", testkit.Median(ratios))
	}
	return ratios
}

func TestTheTightRiskAgainstIntegration(t *testing.T) { compareWithIntegration(t, 0, 200) }

func BenchmarkAgainstIntegration(b *testing.B) {
	ratios := compareWithIntegration(b, 1e6, 3000)
	b.ReportMetric(slices.Min(ratios), "least")
	b.ReportMetric(testkit.Median(ratios), "median")
	b.ReportMetric(slices.Max(ratios), "worst")
}

// checkShare compares a risk with the mean of some draws from 0 to 1. The risk may be so many times that.
func checkShare(t *testing.T, name string, risk, slack float64, draw func() float64) {
	t.Helper()
	const draws = 40000
	share := 0.0
	for range draws {
		share += draw() / draws
	}
	noise := 4 * math.Sqrt(max(share, 1.0/draws)/draws)
	if risk < share-noise || risk > slack*(share+noise) {
		t.Errorf("%s: the risk is %.4g, and %.4g of the draws collide", name, risk, share)
	}
}

func collides(gap float64) float64 {
	if gap <= 0 {
		return 1
	}
	return 0
}

func TestTheTightRiskAgainstSampling(t *testing.T) {
	for seed := range uint64(80) {
		rng := rand.New(rand.NewPCG(seed, 2))
		e := randomEncounter(rng)
		checkShare(t, fmt.Sprint("seed ", seed), e.risk(t, true), 1.3, func() float64 { return collides(e.gap(e.shift().Draw(rng))) })
	}
}

func square(at r2.Point, half float64) []r2.Point {
	corners := plane.Square(at, half).Vertices()
	return corners[:]
}

// A long path beside a large box is a line, which an error crosses with a known chance. That holds far beyond
// the outermost shadow too.
func TestTheFarTailIsCharged(t *testing.T) {
	const sigma = 0.01
	box := shadows.Obstacle{Footprint: square(r2.Point{Y: -1000}, 1000), Covariance: [4]float64{sigma * sigma, 0, 0, sigma * sigma}}
	for dof, below := range map[float64]func(float64) float64{
		0: distuv.UnitNormal.CDF,
		3: distuv.StudentsT{Sigma: math.Sqrt(1.0 / 3), Nu: 3}.CDF,
		4: distuv.StudentsT{Sigma: math.Sqrt(0.5), Nu: 4}.CDF,
	} {
		for _, deviations := range []float64{1, 2.45, 4, 7, 14, 16, 30, 200} {
			y := 0.2 + sigma*deviations
			e := encounter{box, dof, 0.2, []r2.Point{{X: -50, Y: y}, {X: 50, Y: y}}}
			truth, tight, loose := below(-deviations), e.risk(t, true), e.risk(t, false)
			if tight < 0.999*truth || truth > 1e-4 && tight > 1.1*truth || dof > 0 && loose < tight || loose > max(20*truth, 1e-3) {
				t.Errorf("%v degrees of freedom, %v σ: the chance is %.4g, the tight risk %.4g and the shadow's %.4g", dof, deviations, truth, tight, loose)
			}
		}
	}
}

func TestExplicitShadowsKeepTheirMeaning(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for range 200 {
		f := compile(t, randomShadows(rng, 5))
		path := []r2.Point{randomPoint(rng, 3), randomPoint(rng, 3)}
		under := f.Under(shadows.Model{Tight: true, TailDOF: 4}, 0.2)
		if got, want := under.Risk(path, 0.2), riskOf(f, path[0], path[1], 0.2); got != want || under.Approximate() {
			t.Fatalf("the risk is %v; want %v", got, want)
		}
	}
}

func TestTheRobotsErrorBlursExplicitShadows(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 4))
		f := compile(t, randomShadows(rng, 5))
		m := shadows.Model{TailDOF: 4 * float64(seed%2), RobotSigma: logUniform(rng, 0.03, 0.4)}
		a, b := randomPoint(rng, 3), randomPoint(rng, 3)
		draw := func() float64 {
			offset := testkit.Shift{Covariance: [4]float64{1, 0, 0, 1}, DOF: m.TailDOF}.Draw(rng).Mul(m.RobotSigma)
			return riskOf(f, a.Add(offset), b.Add(offset), 0.2)
		}
		loose := f.Under(m, 0.2).Risk([]r2.Point{a, b}, 0.2)
		m.Tight = true
		tight := f.Under(m, 0.2).Risk([]r2.Point{a, b}, 0.2)
		// A shadow that the path itself touches is charged in full.
		if sharp := riskOf(f, a, b, 0.2); tight < sharp || loose < tight {
			t.Errorf("seed %d: the risk is %v without the error, %v tight and %v by shadows", seed, sharp, tight, loose)
		} else if sharp == 0 {
			checkShare(t, fmt.Sprint("seed ", seed), tight, 1.5, draw)
		} else {
			checkShare(t, fmt.Sprint("seed ", seed), tight, 3, draw)
		}
	}
}

func TestTheRobotsErrorAddsToAFootprints(t *testing.T) {
	for _, tight := range []bool{false, true} {
		path := []r2.Point{{X: -5, Y: 1.2}, {X: 5, Y: 1}}
		box := shadows.Obstacle{Footprint: square(r2.Point{}, 0.4), Covariance: [4]float64{0.02, 0.01, 0.01, 0.03}}
		got := compile(t, box).Under(shadows.Model{Tight: tight, RobotSigma: 0.1}, 0.2).Risk(path, 0.2)
		box.Covariance = [4]float64{0.03, 0.01, 0.01, 0.04}
		if want := compile(t, box).Under(shadows.Model{Tight: tight}, 0.2).Risk(path, 0.2); math.Abs(got-want) > 1e-9 || want < 0.001 {
			t.Errorf("tight is %v: the risk is %v; want %v", tight, got, want)
		}
	}
}

func TestLevelsRiseUnderEveryModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 5))
	for range 3000 {
		m := shadows.Model{
			Tight:      rng.IntN(2) == 0,
			TailDOF:    []float64{0, 2 + logUniform(rng, 1e-15, 9e5)}[rng.IntN(2)],
			RobotSigma: []float64{0, logUniform(rng, 1e-20, 10)}[rng.IntN(2)],
		}
		o := randomShadows(rng, 5)
		if variance := logUniform(rng, 1e-30, 1e9); rng.IntN(4) > 0 {
			o = shadows.Obstacle{Footprint: randomPolygon(rng), Covariance: [4]float64{variance, 0, 0, variance * float64(rng.IntN(2))}}
		}
		radius := float64(rng.IntN(2))
		f := compile(t, o).Under(m, radius)
		last := 0.0
		for _, risk := range f.Risks() {
			if !(risk > last && risk <= 1) {
				t.Fatalf("under %+v, %+v has the levels %v", m, o, f.Risks())
			}
			last = risk
		}
		a, b := randomPoint(rng, 3), randomPoint(rng, 3)
		if risk := f.Risk([]r2.Point{a, b}, radius); !(risk >= 0 && risk <= max(f.Bound(f.Level(a, b, radius))*(1+1e-9), 1e-6)) {
			t.Fatalf("under %+v, %+v has the risk %v from %v to %v", m, o, risk, a, b)
		}
	}
}

func TestAModelIsChecked(t *testing.T) {
	for _, dof := range []float64{2, 1, -4, math.NaN(), math.Inf(1)} {
		testkit.WantError(t, shadows.Model{TailDOF: dof}.Check(), "risk.tail_dof", "no covariance")
	}
	testkit.WantError(t, shadows.Model{RobotSigma: -0.1}.Check(), "robot.sigma")
	testkit.Check(t, shadows.Model{TailDOF: 2.01, RobotSigma: 0.1}.Check())
}

func BenchmarkRisk(b *testing.B) {
	box := shadows.Obstacle{Footprint: square(r2.Point{}, 0.25), Covariance: [4]float64{0.01, 0, 0, 0.01}}
	path := []r2.Point{{X: -8, Y: -1}, {X: -0.6, Y: 0.6}, {X: -0.3, Y: 0.7}, {X: 0.3, Y: 0.7}, {X: 0.6, Y: 0.6}, {X: 8, Y: -1}}
	for _, dof := range []float64{0, 4} {
		f := compile(b, box).Under(shadows.Model{Tight: true, TailDOF: dof}, 0.22)
		b.Run(fmt.Sprint("dof=", dof), func(b *testing.B) {
			for b.Loop() {
				f.Risk(path, 0.22)
			}
		})
	}
}

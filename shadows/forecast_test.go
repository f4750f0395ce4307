package shadows_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/shadows"
)

// meeting is a timed path near a moving obstacle.
type meeting struct {
	testkit.Mover
	path  []r2.Point
	times []float64
}

const meetingRadius = 0.2

func (m meeting) field(t testing.TB, tight bool) *shadows.Field {
	o := shadows.Obstacle{
		Footprint: m.Footprint, Margin: m.Margin, Covariance: m.Covariance,
		Velocity: m.Velocity, VelocityCovariance: m.VelocityCovariance, Age: m.Age,
	}
	return compile(t, o).Under(shadows.Model{Tight: tight, TailDOF: m.DOF}, meetingRadius)
}

func (m meeting) risk(t testing.TB, tight bool) float64 {
	return m.field(t, tight).Forecast(meetingRadius, 100).Risk(rigid.Unturned(m.path...), m.times)
}

func randomCovariance(rng *rand.Rand, major float64, round bool) [4]float64 {
	minor := major
	if !round {
		minor *= logUniform(rng, 0.05, 1)
	}
	u := plane.Heading(7 * rng.Float64())
	long, short := u.Mul(major), u.Ortho().Mul(minor)
	xy := long.X*long.Y + short.X*short.Y
	return [4]float64{long.X*long.X + short.X*short.X, xy, xy, long.Y*long.Y + short.Y*short.Y}
}

// randomMeeting draws people and carts, with round errors or with two of different shapes. The path turns and waits, and
// the obstacle passes it at a few standard deviations, at any speed up to a bicycle's.
func randomMeeting(rng *rand.Rand) meeting {
	m := meeting{path: []r2.Point{{}}, times: []float64{0}}
	for i := range 1 + rng.IntN(5) {
		duration := logUniform(rng, 0.2, 2)
		m.path = append(m.path, m.path[i].Add(plane.Heading(3*rng.Float64()).Mul(duration*float64(rng.IntN(3))/2)))
		m.times = append(m.times, m.times[i]+duration)
	}
	round := rng.IntN(2) == 0
	sigma, velocitySigma := logUniform(rng, 0.01, 0.3), logUniform(rng, 0.02, 0.4)*float64(min(rng.IntN(8), 1))
	m.DOF, m.Age, m.Margin = 4*float64(rng.IntN(2)), 0.5*float64(rng.IntN(2)), 0.25*float64(rng.IntN(2))
	m.Covariance, m.VelocityCovariance = randomCovariance(rng, sigma, round), randomCovariance(rng, velocitySigma, round)
	heading := plane.Heading(7 * rng.Float64())
	m.Velocity = heading.Mul(logUniform(rng, 0.1, 6))

	m.Footprint = []r2.Point{{}}
	if rng.IntN(2) == 0 {
		m.Footprint = square(r2.Point{}, 0.3)[:2+rng.IntN(3)]
	}
	i, share := 1+rng.IntN(len(m.path)-1), rng.Float64()
	age := m.Age + m.times[i-1] + share*(m.times[i]-m.times[i-1])
	aside := 0.3 + m.Margin + 3*rng.Float64()*math.Hypot(sigma, age*velocitySigma)
	seen := plane.Lerp(m.path[i-1], m.path[i], share).Add(heading.Ortho().Mul(aside)).Sub(m.Velocity.Mul(age))
	for k := range m.Footprint {
		m.Footprint[k] = m.Footprint[k].Add(seen)
	}
	return m
}

func TestAForecastsRiskAgainstSampledWorlds(t *testing.T) {
	telling := 0
	for seed := range uint64(120) {
		rng := rand.New(rand.NewPCG(seed, 6))
		m := randomMeeting(rng)
		tight, touches := m.risk(t, true), m.Meeting(m.path, m.times, meetingRadius, 100)
		if loose := m.risk(t, false); loose < tight && tight > 1e-9 {
			t.Errorf("seed %d: the tight risk is %.4g, and the shadow's %.4g", seed, tight, loose)
		}
		if tight > 0.005 && tight < 0.7 {
			telling++
		}
		checkShare(t, fmt.Sprint("seed ", seed), tight, 1.15, func() float64 {
			if touches(m.Draw(rng)) {
				return 1
			}
			return 0
		})
	}
	if telling < 50 {
		t.Errorf("only %d risks were large enough to tell", telling)
	}
}

func TestTheQuickRiskIsNeverLower(t *testing.T) {
	cart, err := rigid.NewShape(testkit.Cart)
	testkit.Check(t, err)
	telling := 0
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 7))
		m := randomMeeting(rng)
		path, f := rigid.Unturned(m.path...), m.field(t, seed%2 == 0)
		forecast := f.Forecast(meetingRadius, 3)
		if seed%4 >= 2 {
			forecast = f.SweptForecast(cart, 0, 3)
			for i := range path {
				path[i].Yaw = rng.Float64()
			}
		}
		quick, risk := forecast.QuickRisk(path, m.times), forecast.Risk(path, m.times)
		if quick < risk && risk > 1e-6 {
			t.Errorf("seed %d: the quick risk is %.4g, and the risk %.4g", seed, quick, risk)
		}
		if risk > 0.001 && quick < 0.9 {
			telling++
		}
	}
	if telling < 50 {
		t.Errorf("only %d meetings tell anything", telling)
	}
}

// Each instant of a motion is a still obstacle, whose level is exact.
func TestAMotionIsAsDeepAsItsDeepestInstant(t *testing.T) {
	const instants = 200
	exact, all := 0, 0
	for seed := range uint64(300) {
		m := randomMeeting(rand.New(rand.NewPCG(seed, 7)))
		f := m.field(t, false)
		forecast := f.Forecast(meetingRadius, 100)
		deepest := 0
		for i, b := range m.path[1:] {
			a, from, to := m.path[i], m.times[i], m.times[i+1]
			sampled := 0
			for k := range instants + 1 {
				share := float64(k) / instants
				at := plane.Lerp(a, b, share)
				sampled = max(sampled, f.At(from+share*(to-from)).Level(at, at, meetingRadius))
			}
			interval := forecast.During(from, to)
			level := min(interval.Level(shadows.Pose{Point: a}, shadows.Pose{Point: b}, 0), len(f.Risks()))
			if level < sampled || sampled > 0 && !interval.Within(a, plane.Norm(b.Sub(a)), sampled-1) {
				t.Errorf("seed %d: motion %d has level %d, and an instant of it %d", seed, i, level, sampled)
			}
			if sampled > 0 {
				all++
			}
			if sampled > 0 && level <= sampled+1 {
				exact++
			}
			deepest = max(deepest, sampled)
		}
		risk, risks := forecast.Risk(rigid.Unturned(m.path...), m.times), f.Risks()
		if deepest > 0 && (risk < risks[deepest-1] || risk > risks[min(deepest, len(risks)-1)]) {
			t.Errorf("seed %d: the path's risk is %v, and its deepest instant's %v", seed, risk, risks[deepest-1])
		}
	}
	if exact < all*9/10 {
		t.Errorf("only %d of %d motions are within a level of their deepest instant", exact, all)
	}
}

func walker(at, velocity r2.Point) shadows.Obstacle {
	return shadows.Obstacle{
		ID: "walker", Footprint: []r2.Point{at}, Margin: 0.25, Covariance: [4]float64{1e-4, 0, 0, 1e-4},
		Velocity: velocity, VelocityCovariance: [4]float64{1e-4, 0, 0, 1e-4},
	}
}

func TestAFastObstacleCannotSlipBetweenTwoWaypoints(t *testing.T) {
	explicit := shadows.Obstacle{Shadows: []shadows.Shadow{{Polygon: []r2.Point{{Y: -13}}, Margin: 0.1, Risk: 0.7}}, Velocity: r2.Point{Y: 40}}
	for want, o := range map[float64]shadows.Obstacle{1: walker(r2.Point{Y: -13}, r2.Point{Y: 40}), 0.7: explicit} {
		forecast := compile(t, o).Forecast(0.2, 3)
		if got := forecast.Risk([]shadows.Pose{{}, {}}, []float64{0, 1}); got != want {
			t.Errorf("the risk is %v; want %v", got, want)
		}
		if got := forecast.Risk([]shadows.Pose{{}, {}}, []float64{0.5, 1}); got != 0 {
			t.Errorf("once it has passed, the risk is %v", got)
		}
	}
}

func TestBeyondTheHorizonOnlyASlowObstacleCounts(t *testing.T) {
	path, times := []r2.Point{{}, {X: 10}}, []float64{0, 10}
	for _, c := range []struct {
		at, velocity  r2.Point
		horizon, want float64
	}{
		{r2.Point{X: 5, Y: -5}, r2.Point{Y: 1}, 6, 1},
		{r2.Point{X: 5, Y: -5}, r2.Point{Y: 1}, 3, 0},
		{r2.Point{X: 5}, r2.Point{}, 3, 1},
		{r2.Point{X: 9}, r2.Point{Y: 0.15}, 2, 1},
		{r2.Point{X: 9}, r2.Point{Y: 0.15}, 7, 0},
	} {
		if got := compile(t, walker(c.at, c.velocity)).Forecast(0.2, c.horizon).Risk(rigid.Unturned(path...), times); got != c.want {
			t.Errorf("%+v: the risk is %v", c, got)
		}
	}
}

func TestAnOlderSightingIsALaterTime(t *testing.T) {
	for seed := range uint64(50) {
		m := randomMeeting(rand.New(rand.NewPCG(seed, 8)))
		f := m.field(t, true)
		got := f.After(0.25).Forecast(meetingRadius, 100).Risk(rigid.Unturned(m.path...), m.times)
		for i := range m.times {
			m.times[i] += 0.25
		}
		if want := m.risk(t, true); math.Abs(got-want) > 1e-3*want || f.After(0.25).Equal(f) {
			t.Errorf("seed %d: the risk is %v; want %v", seed, got, want)
		}
	}
}

func TestAMarginIsAWiderRobot(t *testing.T) {
	for seed := range uint64(200) {
		e := randomEncounter(rand.New(rand.NewPCG(seed, 9)))
		model := shadows.Model{Tight: seed%2 == 0, TailDOF: e.dof}
		plain := compile(t, e.Obstacle).Under(model, e.radius)
		e.Margin = e.radius / 2
		grown := compile(t, e.Obstacle).Under(model, e.radius/2)
		a, b := e.path[0], e.path[len(e.path)-1]
		var from, to shadows.Probe
		grown.Probe(&from, a, e.radius/2)
		grown.Probe(&to, b, e.radius/2)
		level := plain.Level(a, b, e.radius)
		if grown.Risk(e.path, e.radius/2) != plain.Risk(e.path, e.radius) || grown.Level(a, b, e.radius/2) != level || grown.Between(&from, &to) != level {
			t.Errorf("seed %d: the two differ", seed)
		}
	}
}

func TestExtremeMotionsStillGiveARisk(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 10))
	for i := range 2000 {
		m := randomMeeting(rng)
		flat := func(variance float64) [4]float64 {
			return [][4]float64{{variance, 0, 0, 0}, {0, 0, 0, variance}, {variance, variance, variance, variance}, {variance, 0, 0, variance}}[rng.IntN(4)]
		}
		m.Covariance, m.VelocityCovariance = flat(logUniform(rng, 1e-30, 1e9)), flat(logUniform(rng, 1e-30, 1000))
		if risk := m.risk(t, i%2 == 0); !(risk >= 0 && risk <= 1) {
			t.Fatalf("the risk is %v for %+v", risk, m)
		}
	}
}

func TestABadMotionIsRefused(t *testing.T) {
	for field, spoil := range map[string]func(*shadows.Obstacle){
		"velocity is [NaN":                        func(o *shadows.Obstacle) { o.Velocity.X = math.NaN() },
		"at most 50 m/s":                          func(o *shadows.Obstacle) { o.Velocity.Y = 300 },
		"velocity_covariance holds NaN":           func(o *shadows.Obstacle) { o.VelocityCovariance[1] = math.NaN() },
		"velocity_covariance [-1":                 func(o *shadows.Obstacle) { o.VelocityCovariance[0] = -1 },
		"standard deviation of at most":           func(o *shadows.Obstacle) { o.VelocityCovariance[0] = 1e6 },
		"margin is -1":                            func(o *shadows.Obstacle) { o.Margin = -1 },
		"age is -1":                               func(o *shadows.Obstacle) { o.Age = -1 },
		"a margin beside its shadows":             func(o *shadows.Obstacle) { toShadows(o) },
		"a velocity_covariance beside its shadow": func(o *shadows.Obstacle) { toShadows(o).Margin = 0 },
	} {
		o := walker(r2.Point{}, r2.Point{X: 1})
		spoil(&o)
		_, err := shadows.Compile(o)
		testkit.WantError(t, err, `"walker"`, field)
	}
}

func toShadows(o *shadows.Obstacle) *shadows.Obstacle {
	o.Shadows = []shadows.Shadow{{Polygon: o.Footprint, Risk: 1}}
	o.Footprint, o.Covariance = nil, [4]float64{}
	return o
}

package shadows_test

import (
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

func randomPoint(rng *rand.Rand, reach float64) r2.Point {
	return r2.Point{X: reach * (2*rng.Float64() - 1), Y: reach * (2*rng.Float64() - 1)}
}

// randomPolygon returns a point, a segment, a box, or a star in either winding.
func randomPolygon(rng *rand.Rand) (polygon []r2.Point) {
	centre := randomPoint(rng, 1)
	if rng.IntN(4) == 0 {
		corners := r2.RectFromPoints(centre, randomPoint(rng, 1)).Vertices()
		return corners[:]
	}
	n, winding := 1+rng.IntN(8), float64(2*rng.IntN(2)-1)
	for i := range n {
		polygon = append(polygon, centre.Add(plane.Heading(winding*2*math.Pi*float64(i)/float64(n)).Mul(0.1+rng.Float64())))
	}
	return polygon
}

func randomShadows(rng *rand.Rand, most int) (o shadows.Obstacle) {
	polygon := randomPolygon(rng)
	for range 1 + rng.IntN(most) {
		if rng.IntN(2) == 0 {
			polygon = randomPolygon(rng)
		}
		o.Shadows = append(o.Shadows, shadows.Shadow{Polygon: polygon, Margin: max(0, rng.Float64()-0.3), Risk: float64(rng.IntN(101)) / 100})
	}
	return o
}

func randomGaussian(rng *rand.Rand) shadows.Obstacle {
	a, b := randomPoint(rng, 0.4), randomPoint(rng, 0.3)
	xy := a.X*a.Y + b.X*b.Y
	return shadows.Obstacle{Footprint: randomPolygon(rng), Covariance: [4]float64{a.X*a.X + b.X*b.X, xy, xy, a.Y*a.Y + b.Y*b.Y}}
}

func compile(t testing.TB, o shadows.Obstacle) *shadows.Field {
	t.Helper()
	fields, err := shadows.Compile(o)
	testkit.Check(t, err)
	return fields[0]
}

func riskOf(f *shadows.Field, a, b r2.Point, radius float64) float64 {
	return append([]float64{0}, f.Risks()...)[f.Level(a, b, radius)]
}

// sampledDistance is an independent oracle, too high by at most 0.005: points along the sweep against
// points along the boundary, and the angle that the boundary turns about each.
func sampledDistance(a, b r2.Point, polygon []r2.Point) float64 {
	least := math.Inf(1)
	for i := 0.0; i <= 1000; i++ {
		p, turned := a.Add(b.Sub(a).Mul(i/1000)), 0.0
		for k, c := range polygon {
			u, v := c.Sub(p), polygon[(k+1)%len(polygon)].Sub(p)
			side := v.Sub(u)
			nearest := u.Add(side.Mul(min(max(-u.Dot(side)/(side.Dot(side)+1e-300), 0), 1)))
			least, turned = min(least, math.Sqrt(nearest.Dot(nearest))), turned+math.Atan2(u.Cross(v), u.Dot(v))
		}
		if math.Abs(turned) > 6 {
			return 0
		}
	}
	return least
}

func TestSweptDiscAgainstSampling(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 1500 {
		o, a, b, radius := randomShadows(rng, 5), randomPoint(rng, 3), randomPoint(rng, 3), max(0, rng.Float64()-0.5)
		var least, most float64
		for _, s := range o.Shadows {
			gap := sampledDistance(a, b, s.Polygon) - s.Margin - radius
			if gap <= 0 {
				least = max(least, s.Risk)
			}
			if gap <= 0.005 {
				most = max(most, s.Risk)
			}
		}
		if got := riskOf(compile(t, o), a, b, radius); got < least || got > most {
			t.Fatalf("trial %d: risk %v, want %v to %v", trial, got, least, most)
		}
	}
}

func TestBoundaryCases(t *testing.T) {
	box := []r2.Point{{}, {X: 2}, {X: 2, Y: 2}, {Y: 2}}
	cup := []r2.Point{{}, {X: 3}, {X: 3, Y: 3}, {X: 2, Y: 3}, {X: 2, Y: 1}, {X: 1, Y: 1}, {X: 1, Y: 3}, {Y: 3}}
	for name, c := range map[string]struct {
		polygon []r2.Point
		a, b    r2.Point
		radius  float64
		want    int
	}{
		"wholly inside":        {box, r2.Point{X: 0.5, Y: 1}, r2.Point{X: 1.5, Y: 1}, 0, 1},
		"through a corner":     {box, r2.Point{X: 1, Y: 3}, r2.Point{X: 3, Y: 1}, 0, 1},
		"rim on an edge":       {box, r2.Point{X: 3, Y: -5}, r2.Point{X: 3, Y: 5}, 1, 1},
		"past a round corner":  {box, r2.Point{X: 2.8, Y: 2.8}, r2.Point{X: 2.8, Y: 2.8}, 1, 0},
		"in a hollow":          {cup, r2.Point{X: 1.5, Y: 5}, r2.Point{X: 1.5, Y: 1.5}, 0.4, 0},
		"a hair on a long way": {[]r2.Point{{Y: -1e-9}, {Y: 1e-9}}, r2.Point{X: -1e6}, r2.Point{X: 3e6}, 0, 1},
	} {
		f := compile(t, shadows.Obstacle{Shadows: []shadows.Shadow{{Polygon: c.polygon, Risk: 0.5}}})
		if got := f.Level(c.a, c.b, c.radius); got != c.want {
			t.Errorf("%s: level %d, want %d", name, got, c.want)
		}
	}
}

// The Gaussian risk is the least of its levels that is no less than the escape probability at the
// first contact. Here that contact is found by brute force, in the frame where the noise is white.
func TestGaussianAgainstItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 1500 {
		o, a, b, radius := randomGaussian(rng), randomPoint(rng, 3), randomPoint(rng, 3), max(0, rng.Float64()-0.4)
		c := o.Covariance
		l11, l21 := math.Sqrt(c[0]), c[1]/math.Sqrt(c[0])
		white := func(p r2.Point) r2.Point {
			return r2.Point{X: p.X / l11, Y: (p.Y - l21*p.X/l11) / math.Sqrt(c[3]-l21*l21)}
		}
		var footprint []r2.Point
		for _, p := range o.Footprint {
			footprint = append(footprint, white(p))
		}
		delta := math.Inf(1)
		for k := range 2000 {
			rim := plane.Heading(float64(k) * math.Pi / 1000).Mul(radius)
			for _, from := range []r2.Point{a.Add(rim), a} {
				delta = min(delta, math.Sqrt(plane.ToPolygon2(white(from), white(b.Add(rim)), footprint)))
			}
		}
		if plane.ToPolygon2(a, b, o.Footprint) <= radius*radius {
			delta = 0
		}
		f := compile(t, o)
		charge := func(delta float64) float64 {
			escape := distuv.ChiSquared{K: 2}.Survival(delta * delta)
			if escape < shadows.GaussianRest {
				return 0
			}
			i, _ := slices.BinarySearch(f.Risks(), escape)
			return f.Risks()[i]
		}
		if got := riskOf(f, a, b, radius); got < charge(delta) || got > charge(max(0, delta-0.01)) {
			t.Fatalf("trial %d: risk %v at δ = %v, want %v", trial, got, delta, charge(delta))
		}
	}
}

func TestProbesSpansAndGrowth(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for trial := range 3000 {
		o := randomGaussian(rng)
		if trial%2 == 0 {
			o = randomShadows(rng, []int{4, 200}[trial/2%2])
		}
		f := compile(t, o)
		wider := shadows.Obstacle{Footprint: o.Footprint, Shadows: slices.Clone(o.Shadows)}
		for i := range wider.Shadows {
			wider.Shadows[i].Margin += rng.Float64() / 4
		}
		for i, c := range o.Covariance {
			wider.Covariance[i] = 1.3 * c
		}
		g := compile(t, wider)
		for range 10 {
			a, radius, more := randomPoint(rng, 3.5), max(0, rng.Float64()-0.5), rng.Float64()/4
			b := a.Add(randomPoint(rng, 2))
			var from, to shadows.Probe
			f.Probe(&from, a, radius)
			f.Probe(&to, b, radius)
			level, larger := f.Level(a, b, radius), f.Level(a, b, radius+more)
			least, most := f.Span(a, b, radius, more, 0)
			if f.Between(&from, &to) != level || f.Level(b, a, radius) != level || least != level || most != larger {
				t.Fatalf("trial %d: level %d and %d, but probes give %d and the span %d to %d", trial, level, larger, f.Between(&from, &to), least, most)
			}
			if larger < level || g.Level(a, b, radius) < level {
				t.Fatalf("trial %d: a larger robot, margin or covariance lowered the level", trial)
			}
		}
	}
}

func TestEdgeLevelsAreThoseOfEachEdge(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for trial := range 900 {
		o := randomGaussian(rng)
		switch variance := math.Pow(0.02+0.3*rng.Float64(), 2); trial % 4 {
		case 0:
			o = randomShadows(rng, 5)
		case 1:
			o.Covariance = [4]float64{variance, 0, 0, variance}
		case 2:
			o.Covariance = [4]float64{variance, 0.03 * variance, 0.03 * variance, 0.9 * variance}
		}
		radius := max(0, rng.Float64()-0.5)
		f := compile(t, o).Under(shadows.Model{Tight: trial%3 > 0, TailDOF: float64(trial % 3 / 2 * 4)}, radius)
		points, edges := make([]r2.Point, 20), make([][2]int32, rng.IntN(40))
		for i := range points {
			points[i] = randomPoint(rng, 4)
		}
		for i := range edges {
			edges[i] = [2]int32{rng.Int32N(20), rng.Int32N(20)}
		}
		levels := make([]uint16, len(edges))
		f.EdgeLevels(points, edges, radius, levels)
		for i, e := range edges {
			a, b := points[e[0]], points[e[1]]
			if want := f.Level(a, b, radius); int(levels[i]) != want || want > 0 && !f.Within(a, b, radius, want-1) {
				t.Fatalf("trial %d: edge %d has level %d; want %d, and Within to allow for it", trial, i, levels[i], want)
			}
		}
	}
}

func TestOutlinesLieOnTheShadows(t *testing.T) {
	f := compile(t, shadows.Obstacle{Footprint: []r2.Point{{}, {X: 1}, {Y: 1}}, Covariance: [4]float64{0.1, 0.05, 0.05, 0.06}})
	for level, outline := range f.Outlines(30) {
		for _, p := range outline.Polygon {
			if outside := p.Add(p.Sub(r2.Point{X: 0.3, Y: 0.3}).Mul(1e-6)); f.Level(p, p, 1e-6) != level+1 || f.Level(outside, outside, 0) != level {
				t.Fatalf("%v is not on the edge of level %d", p, level+1)
			}
		}
	}
}

func FuzzReadBoxes(f *testing.F) {
	testkit.Fuzz(f, func(t *testing.T, path string) {
		if obstacles, err := shadows.ReadBoxes(path); err == nil {
			_, err = shadows.Compile(obstacles...)
			testkit.Check(t, err)
		}
	}, "# a\r\n1 2 -3 4 0.5\r\n0 0 1 1 1\n#\n")
}

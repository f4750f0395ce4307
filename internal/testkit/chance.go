package testkit

import (
	"math"
	"math/rand/v2"

	"github.com/golang/geo/r2"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Shift is a random error in the plane. It is Gaussian if DOF is 0, and otherwise follows Student's t.
type Shift struct {
	Covariance [4]float64
	DOF        float64
}

// place gives a shift of covariance 1 this one's covariance.
func (s Shift) place(x, y float64) r2.Point {
	z := plane.Turn(r2.Point{X: x, Y: y}, plane.Heading(0.7)) // so that no line of the integration follows a wall
	a := math.Sqrt(s.Covariance[0])
	b := s.Covariance[1] / max(a, 1e-300)
	return r2.Point{X: a * z.X, Y: b*z.X + math.Sqrt(max(0, s.Covariance[3]-b*b))*z.Y}
}

// Scale draws the factor that turns Gaussian errors into errors of Student's t, with the same covariance.
func (s Shift) Scale(rng *rand.Rand) float64 {
	if s.DOF == 0 {
		return 1
	}
	return math.Sqrt((s.DOF - 2) / distuv.ChiSquared{K: s.DOF, Src: rng}.Rand())
}

// Draw samples the shift.
func (s Shift) Draw(rng *rand.Rand) r2.Point {
	return s.place(rng.NormFloat64(), rng.NormFloat64()).Mul(s.Scale(rng))
}

// Gap returns the distance from a disc, on its way through some points, to a polygon that has been shifted.
// It is 0 or less if they collide.
func Gap(path []r2.Point, radius float64, polygon []r2.Point, shift r2.Point) float64 {
	least := math.Inf(1)
	for i := min(1, len(path)-1); i < len(path); i++ {
		least = min(least, plane.ToPolygon2(path[max(i-1, 0)].Sub(shift), path[i].Sub(shift), polygon))
	}
	return math.Sqrt(least) - radius
}

// Chance integrates the chance that a gap is 0 or less, to about 0.1 %. The gap must change no faster than the
// shift does. It works along parallel lines, and shares no method with the tight bound.
func (s Shift) Chance(gap func(shift r2.Point) float64) float64 {
	far, density := 8.0, distuv.UnitNormal.Prob
	if s.DOF > 0 {
		far, density = 300, distuv.StudentsT{Sigma: math.Sqrt((s.DOF - 2) / s.DOF), Nu: s.DOF}.Prob
	}
	// Lines at y = sinh(u) lie further apart in the tails.
	onLine := func(u float64) float64 {
		y := math.Sinh(u)
		below := distuv.UnitNormal.CDF
		if s.DOF > 0 {
			below = distuv.StudentsT{Sigma: math.Sqrt((s.DOF - 2 + y*y) / (s.DOF + 1)), Nu: s.DOF + 1}.CDF
		}
		total, speed := 0.0, max(plane.Norm(s.place(1, 0)), 1e-9)
		for _, hit := range stretches(func(x float64) float64 { return gap(s.place(x, y)) / speed }, far) {
			total += below(hit[1]) - below(hit[0])
		}
		return total * density(y) * math.Cosh(u)
	}
	return integrate(onLine, math.Asinh(far))
}

// stretches finds where a function is 0 or less, from -far to far. Its slope is at most 1.
func stretches(f func(x float64) float64, far float64) (all [][2]float64) {
	x, value := -far, f(-far)
	for entered := x; x < far; {
		next := min(x+max(math.Abs(value), 0.02*(1+math.Abs(x))), far)
		inside := value <= 0
		value = f(next)
		if low, high := x, next; inside != (value <= 0) {
			for range 12 {
				if middle := (low + high) / 2; inside == (f(middle) <= 0) {
					low = middle
				} else {
					high = middle
				}
			}
			if inside {
				all = append(all, [2]float64{entered, low})
			}
			entered = high
		}
		if x = next; x == far && value <= 0 {
			all = append(all, [2]float64{entered, far})
		}
	}
	return all
}

// integrate is the adaptive trapezoid rule, from -far to far.
func integrate(f func(float64) float64, far float64) (total float64) {
	const panels = 100
	width, values, rough := 2*far/panels, make([]float64, panels+1), 0.0
	for i := range values {
		values[i] = f(float64(i)*width - far)
		rough += values[i] * width
	}
	var refine func(from, width, left, right float64) float64
	refine = func(from, width, left, right float64) float64 {
		middle := f(from + width/2)
		if math.Abs(middle-(left+right)/2)*width <= 2e-5*rough+1e-12 {
			return (left + 4*middle + right) / 6 * width
		}
		return refine(from, width/2, left, middle) + refine(from+width/2, width/2, middle, right)
	}
	for i := range panels {
		total += refine(float64(i)*width-far, width, values[i], values[i+1])
	}
	return total
}

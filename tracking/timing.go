package tracking

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/cadence"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// order says when a scan's first and last beams were, in sweeps after its stamp.
type order struct{ first, last int }

// orders are what drivers send, all with the same time_increment.
var orders = [...]order{
	{0, 0},           // a depth camera, or a simulator
	{0, 1},           // as LaserScan is defined
	{1, 0},           // a laser that spins clockwise, whose driver reverses the ranges
	{-1, 0}, {0, -1}, // either, stamped at the end
}

const instant, asDefined = 0, 1 // of the orders

// longestSweep is in seconds.
const longestSweep = 0.5

// timing learns when a laser's beams are, from how well its scans fit what is known while it moves.
type timing struct {
	last float64 // the time of the last scan
	gaps cadence.Gaps[float64]
	fits [len(orders)]float64
}

// note takes the time of each scan.
func (t *timing) note(time float64) {
	if gap := time - t.last; gap > 0 && gap < 2*longestSweep {
		t.gaps.Add(gap)
	}
	t.last = time
}

// duration returns how many seconds a sweep takes, and whether that is by the driver's word. It may be negative.
func (t *timing) duration(s *Scan) (seconds float64, stated bool) {
	period := t.gaps.Usual(math.Inf(1))
	beams := float64(len(s.Ranges))
	if said := math.Abs(s.TimeStep) * beams; said > 0.002 && said <= min(longestSweep, 1.5*period) {
		return s.TimeStep * beams, true
	}
	if period > longestSweep {
		return 0, false
	}
	return period * beams * math.Abs(s.Step) / (2 * math.Pi), false // the mirror turns once for each scan
}

// sweepOf returns the likeliest sweep of a scan. fit says which share of a sweep's echoes lie on known things.
func (t *timing) sweepOf(s *Scan, fit func(*sweep) float64) sweep {
	const (
		memory = 0.95 // of the fits, from one scan to the next
		trust  = 0.1  // by how much another order must fit better than the stated one
	)
	duration, stated := t.duration(s)
	way := wayOf(s, duration)
	best := instant
	if stated {
		best = asDefined
	}
	if way.isTelling() {
		for i, o := range orders {
			candidate := way.sweep(s, o)
			t.fits[i] = memory*t.fits[i] + fit(&candidate)
		}
	}
	if most := slices.Max(t.fits[:]); most > t.fits[best]+trust {
		best = slices.Index(t.fits[:], most)
	}
	return way.sweep(s, orders[best])
}

// steps is in how many straight pieces a laser's way through one sweep is taken.
const steps = 8

// way holds a laser's poses from one sweep before a scan's stamp to one sweep after it.
type way struct {
	duration float64
	poses    [2*steps + 1]pose
}

func wayOf(s *Scan, duration float64) *way {
	w := &way{duration: duration}
	var known [len(w.poses)]bool
	poseAfter := s.poses()
	for i := range w.poses {
		w.poses[i], known[i] = poseAfter(duration * float64(i-steps) / steps)
	}
	for _, side := range []int{-1, 1} {
		for i := steps + side; i >= 0 && i < len(w.poses); i += side {
			if last, before := w.poses[i-side], w.poses[i-2*side]; !known[i] { // it goes on as it has
				w.poses[i] = pose{plane.Lerp(before.at, last.at, 2), 2*last.turn - before.turn}
			}
		}
	}
	return w
}

// poses returns a function that gives the laser's pose some seconds after the stamp, or that at the stamp if it is not known.
func (s *Scan) poses() func(seconds float64) (p pose, known bool) {
	const furthest = 10 // metres; more is a jump of the localiser
	var from r2.Point
	var fromYaw float64
	var knownThen bool
	if s.LaserAt != nil {
		from, fromYaw, knownThen = s.LaserAt(s.Time)
	}
	return func(seconds float64) (pose, bool) {
		if !knownThen || seconds == 0 {
			return pose{at: s.Laser}, false
		}
		to, toYaw, known := s.LaserAt(s.Time + seconds)
		p := pose{s.Laser.Add(to.Sub(from)), math.Remainder(toYaw-fromYaw, 2*math.Pi)}
		if known && plane.Norm(to.Sub(from)) < furthest && !math.IsNaN(p.turn) {
			return p, true
		}
		return pose{at: s.Laser}, false
	}
}

// strays returns how far from its place at the stamp the way puts an echo of some metres, at most.
func (w *way) strays() (most float64) {
	const usualRange = 5
	for _, p := range w.poses {
		most = max(most, plane.Norm(p.at.Sub(w.poses[steps].at))+usualRange*math.Abs(p.turn))
	}
	return most
}

// isTelling reports whether the laser moves enough for the orders to differ.
func (w *way) isTelling() bool { return w.strays() > 0.1 }

func (w *way) sweep(s *Scan, o order) sweep {
	swept := instantOf(s)
	swept.begins, swept.ends = float64(o.first)*w.duration, float64(o.last)*w.duration
	if o.first != o.last && w.strays() > 0.002 {
		swept.poses = make([]pose, steps+1)
		for i := range swept.poses {
			swept.poses[i] = w.poses[steps+steps*o.first+i*(o.last-o.first)]
		}
	}
	return swept
}

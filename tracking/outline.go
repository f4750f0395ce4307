package tracking

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// outline is what one scan shows of a vehicle.
type outline struct {
	view   *view
	points []r2.Point
	ends   []end
	side   r2.Point // its longest straight stretch, from one end to the other
	// distance is from the laser, and delay in seconds after the scan's stamp.
	distance, delay float64
}

// end is the first or the last point of a run.
type end struct {
	at r2.Point
	// firm says that the thing really ends there, within a step.
	firm bool
	step r2.Point
}

// sideSigma is the error of a side's place, in metres.
const sideSigma = 0.015

func outlineOf(v *view, runs ...run) *outline {
	middle := runs[0][len(runs[0])/2]
	o := &outline{view: v, distance: middle.distance, delay: v.delayOf(middle.beam)}
	for _, r := range runs {
		places := r.places()
		o.points = append(o.points, places...)
		o.ends = append(o.ends, r.end(v, 0, -1), r.end(v, len(r)-1, 1))
		if side := longestSide(places, 6); plane.Norm(side) > plane.Norm(o.side) {
			o.side = side
		}
	}
	return o
}

// end returns the end at a point, beyond which the beams go on to one side. The run has two points or more.
func (r run) end(v *view, i, side int) end {
	p := r[i]
	step := p.at.Sub(r[i-side].at)
	next, _ := v.reach(p.beam + side)
	return end{at: p.at, step: step, firm: next > p.distance+0.1+1.5*plane.Norm(step) && p.distance+2*plane.Norm(step)+0.1 < v.furthest}
}

// longestSide splits a line of points at its corners, so many times over, and returns its longest straight stretch.
func longestSide(points []r2.Point, splits int) r2.Point {
	const rough = 0.06 // metres
	chord := points[len(points)-1].Sub(points[0])
	across, corner, most := chord.Ortho().Normalize(), 0, rough
	for i, p := range points {
		if off := math.Abs(across.Dot(p.Sub(points[0]))); off > most {
			corner, most = i, off
		}
	}
	switch {
	case corner == 0:
		return chord
	case splits == 0:
		return r2.Point{}
	}
	first, second := longestSide(points[:corner+1], splits-1), longestSide(points[corner:], splits-1)
	if plane.Norm(first) > plane.Norm(second) {
		return first
	}
	return second
}

// hullWith returns nearly the hull of the outline and some more points, with few corners. Those of a box are exact.
func (o *outline) hullWith(more ...r2.Point) []r2.Point {
	const directions = 16
	points, corners := slices.Concat(o.points, more), make([]r2.Point, directions)
	for i := range corners {
		corners[i] = plane.Furthest(points, plane.Turn(o.along(), plane.Heading(2*math.Pi*float64(i)/directions)))
	}
	return plane.ConvexHull(corners)
}

// along returns the direction of the side.
func (o *outline) along() r2.Point { return cmp.Or(o.side, r2.Point{X: 1}).Normalize() }

// tip returns the points that are within a depth of the outline's limit in a direction.
func (o *outline) tip(direction r2.Point, depth float64) (tip []r2.Point) {
	direction = direction.Normalize()
	limit := plane.Support(o.points, direction)
	for _, p := range o.points {
		if p.Dot(direction) >= limit-depth {
			tip = append(tip, p)
		}
	}
	return tip
}

// limit returns how far the thing reaches in a direction, and the variance of that. It is infinite if the scan cannot tell.
func (o *outline) limit(direction r2.Point) (reach, variance float64) {
	const near, deep = 0.05, 0.4 // metres
	reach, variance = plane.Support(o.points, direction), sideSigma*sideSigma
	tip := o.tip(direction, near)
	across := direction.Ortho()
	isFace := plane.Support(tip, across)+plane.Support(tip, across.Mul(-1)) > deep
	switch {
	case isFace && o.view.laser().Dot(direction) > reach:
		return plane.Centroid(tip).Dot(direction), variance
	case reach+plane.Support(o.points, direction.Mul(-1)) < deep: // it is the back of a face, and the thing may go on behind
		return reach, math.Inf(1)
	}
	for _, e := range o.ends {
		if e.at.Dot(direction) < reach-near {
			continue
		}
		if !e.firm {
			return reach, math.Inf(1)
		}
		unseen := math.Abs(e.step.Dot(direction)) // the thing ends somewhere within the next step
		return reach + unseen/2, variance + unseen*unseen/12
	}
	return reach, variance
}

// shiftSince returns how far the thing has gone since an earlier outline, and the variance of that. The two limits on an axis
// disagree if something has joined the outline, so it takes the one that is nearer to what is expected, and none that
// is further from that than a gate. What the outlines cannot tell is taken to be as expected.
func (o *outline) shiftSince(earlier *outline, expected r2.Point, gate float64) (shift r2.Point, variance float64) {
	const guessSigma = 0.05 // metres
	for _, axis := range []r2.Point{o.along(), o.along().Ortho()} {
		best, spread, least := expected.Dot(axis), guessSigma*guessSigma, math.Inf(1)
		for _, sign := range []float64{1, -1} {
			now, nowVariance := o.limit(axis.Mul(sign))
			then, thenVariance := earlier.limit(axis.Mul(sign))
			moved, v := sign*(now-then), max(nowVariance, thenVariance)
			surprise := moved - expected.Dot(axis)
			if cost := v + surprise*surprise/16; cost < least && math.Abs(surprise) < gate+3*math.Sqrt(v) {
				best, spread, least = moved, v, cost
			}
		}
		shift, variance = shift.Add(axis.Mul(best)), max(variance, spread)
	}
	return shift, variance
}

// bridged joins the runs that are one straight side, of which something nearer hides a part.
func bridged(v *view, runs []run) []run {
	const between = 4 // runs, such as the legs of two people
	for i := 0; i < len(runs); i++ {
		for k := i + 1; k < min(len(runs), i+between+2); k++ {
			if goesOnBehind(v, runs[i], runs[k]) {
				runs[i] = append(runs[i], runs[k]...)
				runs, k = slices.Delete(runs, k, k+1), i
			}
		}
	}
	return runs
}

// goesOnBehind reports whether two runs are in line, and all that the beams between them show is nearer.
func goesOnBehind(v *view, a, b run) bool {
	const longest, stretch, rough = 1.5, 0.3, 0.05 // metres
	from, to := a.last(), b[0]
	gap := to.at.Sub(from.at)
	if len(a)+len(b) < 8 || to.beam <= from.beam+1 || plane.Norm(gap) > longest {
		return false
	}
	first, last := len(a)-1, 0
	for first > 0 && plane.Norm(a[first].at.Sub(from.at)) < stretch {
		first--
	}
	for last < len(b)-1 && plane.Norm(b[last].at.Sub(to.at)) < stretch {
		last++
	}
	inLine := func(p point) bool { return plane.ToSegment2(p.at, a[first].at, b[last].at) < rough*rough }
	if plane.Norm(b[last].at.Sub(a[first].at)) < plane.Norm(gap)+stretch || !inLine(from) || !inLine(to) {
		return false
	}
	for beam := from.beam + 1; beam < to.beam; beam++ {
		if reach, _ := v.reach(beam); reach > min(from.distance, to.distance)-adjoining {
			return false
		}
	}
	return true
}

package spacetime

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/shadows"
)

// sighting is a threat during one tick.
type sighting struct {
	centre  r2.Point
	radius2 float64 // of the circle outside which it is faint
	weight  float64
	charged bool
	*Threat
	during shadows.Interval
}

// strideAt returns how many ticks to take at once from one on, along a way. What fades is followed ever more coarsely.
func (t *Tree) strideAt(tick int) (ticks int) {
	ticks = 1
	for from := 1.5; ticks < 4 && t.Fade > 0 && tick%(2*ticks) == 0 && float64(tick)*t.tick >= max(from, t.Horizon); from *= 2 {
		ticks *= 2
	}
	return ticks
}

// sightingsOf returns those of one tick, or of its stride. Each is made only once.
func (t *Tree) sightingsOf(tick, ticks int) []sighting {
	index := 2*tick + min(ticks-1, 1)
	for len(t.sightings) <= index {
		t.sightings = append(t.sightings, nil)
	}
	if t.sightings[index] == nil {
		t.sightings[index] = t.sight(float64(tick)*t.tick, float64(tick+ticks)*t.tick)
	}
	return t.sightings[index]
}

func (t *Tree) sight(from, to float64) []sighting {
	all := make([]sighting, 0, min(len(t.Threats), 16))
	withinHorizon := (from+to)/2 < t.Horizon
	if withinHorizon {
		to = min(to, t.Horizon)
	}
	fastest := max(t.Speed, math.Abs(t.Start.Speed))
	add := func(threat *Threat, f *shadows.Forecast, weight float64, charged bool) {
		s := sighting{weight: weight, charged: charged, Threat: threat, during: f.During(from, to)}
		var radius float64
		s.centre, radius = s.during.Extent(min(t.Faint/weight, 0.5))
		if radius >= 0 && plane.Norm(s.centre.Sub(t.Start.Point))-radius <= fastest*to {
			radius += fastest * (to - from) / 2
			s.radius2 = radius * radius
			all = append(all, s)
		}
	}
	for i := range t.Threats {
		threat := &t.Threats[i]
		if to <= threat.From {
			continue
		}
		if withinHorizon || threat.Of != nil && from < threat.Until {
			add(threat, threat.Forecast, 1, threat.Of != nil)
		}
		if !withinHorizon && t.Fade > 0 && from < t.Foresight() {
			add(threat, t.foreseen[i], math.Exp((t.Horizon-(from+to)/2)/t.Fade), false)
		}
	}
	return all
}

// meet charges a node for the ticks in which it has come from a pose.
func (t *Tree) meet(n *node, from rigid.Pose, ticks int) {
	middle, half := plane.Lerp(from.Point, n.Point, 0.5), plane.Norm(n.Sub(from.Point))/2
	a, b := t.body(from), t.body(n.Pose)
	sightings := t.sightingsOf(n.tick-ticks, ticks)
	for i := range sightings {
		s := &sightings[i]
		if away := middle.Sub(s.centre); away.Dot(away) > s.radius2 || !s.charged && s.weight <= n.feared[s.Obstacle] && s.weight*s.weight <= n.blame {
			continue
		}
		risk := min(s.weight*s.during.Estimate(a, b), almostCertain)
		blame := 0.0
		if t.Fade > 0 && risk*risk > n.blame {
			blame = risk * risk * closingShare(n.Sub(from.Point), s.centre.Sub(from.Point), float64(ticks)*t.tick)
		}
		isNews := risk > n.feared[s.Obstacle] || s.charged && risk > n.charged[s.Obstacle] || blame > n.blame
		if risk < t.Faint || !isNews || s.IsWalledOff(rigid.Pose{Point: middle, Yaw: n.Yaw}, half) {
			continue
		}
		if s.Of != nil && s.Of.Forgives(&s.during, float64(n.tick-ticks)*t.tick, a, b) {
			continue
		}
		n.blame = max(n.blame, blame)
		if n.fear(s.Obstacle, risk); s.charged {
			n.charged[s.Obstacle] = max(n.charged[s.Obstacle], risk)
		}
	}
	for i, corner := range t.BlindCorners {
		n.fear(t.Obstacles+i, t.Hidden*t.exposure(from.Point, n.Point, float64(ticks)*t.tick, corner))
	}
}

// closingShare returns how far a robot would be to blame for a touch, from 0 to 1. That is by how fast a step takes it towards someone.
func closingShare(step, towards r2.Point, seconds float64) float64 {
	const full = 0.2 // metres a second
	return min(max(step.Dot(towards)/(plane.Norm(towards)*seconds*full+1e-12), 0), 1)
}

// almostCertain is the most that a threat counts. None is a wall, since a robot that cannot avoid it still needs a path.
const almostCertain = 0.9999

func (n *node) fear(column int, risk float64) {
	if n.feared[column] = max(n.feared[column], risk); risk > 0 && risk >= n.worst-1e-9 {
		n.meeting, n.worst = n.tick, max(n.worst, risk)
	}
}

// body returns a pose as a forecast takes it.
func (t *Tree) body(p rigid.Pose) rigid.Pose {
	if t.Round {
		p.Yaw = 0
	}
	return p
}

// meetLingering charges a node for those who are still there on an arc beyond the last tick.
func (t *Tree) meetLingering(n *node, arc rigid.Arc) {
	for _, s := range t.lingering {
		if math.Sqrt(plane.ToSegment2(s.centre, arc.From.Point, arc.To.Point))-arc.Bulge(0) > math.Sqrt(s.radius2) {
			continue
		}
		for i, parts := 0.0, math.Ceil(math.Abs(arc.Turn)/0.2+1e-9); i < parts; i++ {
			part := arc.Part(i/parts, (i+1)/parts)
			risk := min(s.during.Estimate(t.body(part.From), t.body(part.To)), almostCertain)
			n.charged[s.Obstacle], n.feared[s.Obstacle] = max(n.charged[s.Obstacle], risk), max(n.feared[s.Obstacle], risk)
		}
	}
}

func (t *Tree) sightLingering() (all []sighting) {
	for i := range t.Threats {
		s := sighting{Threat: &t.Threats[i], during: t.Threats[i].During(t.Horizon+1, t.Horizon+1)}
		if centre, radius := s.during.Extent(t.Faint); radius >= 0 && s.Of != nil && math.IsInf(s.Until, 1) {
			s.centre, s.radius2 = centre, radius*radius
			all = append(all, s)
		}
	}
	return all
}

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

// sightingsAt returns those of the tick from one on. Each is made only once.
func (t *Tree) sightingsAt(tick int) []sighting {
	for len(t.sightings) <= tick {
		t.sightings = append(t.sightings, t.sight(len(t.sightings)))
	}
	return t.sightings[tick]
}

func (t *Tree) sight(tick int) (all []sighting) {
	from, to := float64(tick)*t.tick, float64(tick+1)*t.tick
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
			radius += fastest * t.tick / 2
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

// meet charges a node for the tick in which it has come from a pose.
func (t *Tree) meet(n *node, from rigid.Pose) {
	middle, half := plane.Lerp(from.Point, n.Point, 0.5), plane.Norm(n.Sub(from.Point))/2
	a, b := t.body(from), t.body(n.Pose)
	sightings := t.sightingsAt(n.tick - 1)
	for i := range sightings {
		s := &sightings[i]
		if away := middle.Sub(s.centre); away.Dot(away) > s.radius2 || !s.charged && s.weight <= n.feared[s.Obstacle] {
			continue
		}
		risk := min(s.weight*s.during.Estimate(a, b), almostCertain)
		if risk <= n.feared[s.Obstacle] && (!s.charged || risk <= n.charged[s.Obstacle]) || s.IsWalledOff(middle, half) {
			continue
		}
		if s.Of != nil && s.Of.Forgives(&s.during, float64(n.tick-1)*t.tick, a, b) {
			continue
		}
		if n.fear(s.Obstacle, risk); s.charged {
			n.charged[s.Obstacle] = max(n.charged[s.Obstacle], risk)
		}
	}
	for i, corner := range t.BlindCorners {
		n.fear(t.Obstacles+i, t.Hidden*t.exposure(n, corner))
	}
}

// almostCertain is the most that a threat counts. None is a wall, since a robot that cannot avoid it still needs a path.
const almostCertain = 0.9999

func (n *node) fear(column int, risk float64) {
	if n.feared[column] = max(n.feared[column], risk); risk > n.worst {
		n.meeting, n.worst = n.tick, risk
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

// exposure returns how likely the robot is to drive into someone who now steps out at a corner, from 0 to 1. They must reach the ground
// on which it stops while it is still moving. So it falls with its speed, and with its distance.
func (t *Tree) exposure(n *node, corner r2.Point) float64 {
	const (
		walking, personRadius = 1.3, 0.25 // metres a second, and metres
		reaction              = 0.6       // seconds in which a tracker finds them, and a command takes effect
	)
	speed := math.Abs(n.Speed)
	if plane.Norm(corner.Sub(n.Point)) > 3*(speed+walking) {
		return 0
	}
	braking := 0.0
	if t.Acceleration > 0 {
		braking = speed / t.Acceleration
	}
	seen := plane.Unturn(corner.Sub(n.Point), plane.Heading(n.Yaw))
	ahead := seen.X * math.Copysign(1, n.Speed)
	if ahead < 0 { // it can see round the corner by now
		return 0
	}
	gap := math.Hypot(max(ahead-speed*(reaction+braking/2), 0), seen.Y) - t.HalfWidth - personRadius
	return min(max(1-gap/(walking*(reaction+braking)), 0), 1) * min(speed/walking, 1)
}

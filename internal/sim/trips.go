package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Trip is a world in which the robot is to reach a goal. It watches for [WarmUp] seconds first.
type Trip struct {
	*World
	Goal r2.Point
}

// WarmUp is in seconds.
const WarmUp = 2

// Longest is the number of seconds for which the people of the seeded trips walk.
const Longest = 300

// StockRobot returns a disc on two wheels, with the limits of Nav2's stock parameters but for its speed.
func StockRobot(speed float64) Robot {
	return Robot{
		Body:   Disc(r2.Point{}, 0.22),
		Limits: Limits{Speed: speed, Acceleration: 2.5, TurnRate: 1.9, TurnAcceleration: 3.2, Delay: 0.1},
	}
}

// NewTrip returns one on which the robot begins by facing its goal.
func NewTrip(floor *Floor, r Robot, start, goal r2.Point, rng *rand.Rand) Trip {
	r.Pose = rigid.Pose{Point: start, Yaw: math.Atan2(goal.Y-start.Y, goal.X-start.X)}
	return Trip{&World{Floor: floor, Robot: r, Laser: SweepingLaser(), Rand: rng}, goal}
}

// AddWalker adds someone who keeps to a script.
func (w *World) AddWalker(s *Script) {
	p := &Person{Walk: s, Phase: 2 * math.Pi * w.Rand.Float64()}
	p.At, p.Presence = s.At(w.Time)
	w.People = append(w.People, p)
}

// IsRoomy reports whether a place is at least so far from every wall, thing and person.
func (w *World) IsRoomy(at r2.Point, room float64) bool {
	spot := Disc(at, 0)
	return w.Floor.gap(spot, room) >= room &&
		!slices.ContainsFunc(w.Things, func(t *Thing) bool { return t.Shape().Gap(spot) < room }) &&
		!slices.ContainsFunc(w.People, func(p *Person) bool { return p.Presence != Absent && p.Shape().Gap(spot) < room })
}

func (w *World) between(least, most float64) float64 { return least + (most-least)*w.Rand.Float64() }

func (w *World) within(box r2.Rect) r2.Point {
	return r2.Point{X: w.between(box.X.Lo, box.X.Hi), Y: w.between(box.Y.Lo, box.Y.Hi)}
}

// Hall is the demo's: 14 m across a hall with a partition and five crates. Six people walk laps, and ignore the robot.
func Hall(r Robot, rng *rand.Rand) Trip {
	floor := Room(16, 9, 0.15)
	floor.Fill(7.9, 0, 8.1, 1.8, Wall)
	floor.Fill(7.9, 7.2, 8.1, 9, Wall)
	t := NewTrip(floor, r, r2.Point{X: 1, Y: 4.5}, r2.Point{X: 15, Y: 4.5}, rng)
	var walked []r2.Point
	for _, turns := range [][2]r2.Point{{{X: 3.6, Y: 1.5}, {X: 4.4, Y: 7.5}}, {{X: 12.4, Y: 1.5}, {X: 11.2, Y: 7.5}}, {{X: 6, Y: 5.9}, {X: 10, Y: 3.6}}} {
		track, speed, lead := lap(turns[0], turns[1]), t.between(0.7, 1.2), rng.Float64()
		if rng.IntN(2) == 0 {
			slices.Reverse(track)
		}
		lapTime := plane.Length(append(track, track[0])) / speed
		laps := slices.Repeat(track, int(Longest/lapTime)+3)
		first := NewScript(-lead*lapTime, speed, laps...)
		t.AddWalker(first)
		t.AddWalker(NewScript(-(lead+0.5)*lapTime, speed, laps...))
		for time := 0.0; time < lapTime; time += 0.2 {
			at, _ := first.At(time)
			walked = append(walked, at)
		}
	}
	for len(t.Things) < 5 {
		centre := t.within(plane.Rect([4]float64{1.5, 1.5, 14.5, 7.5}))
		crate := Box(r2.RectFromCenterSize(centre, t.within(plane.Rect([4]float64{0.44, 0.44, 0.8, 0.8}))))
		isWithin := func(room float64, places ...r2.Point) bool {
			return slices.ContainsFunc(places, func(at r2.Point) bool { return crate.Gap(Disc(at, 0)) <= room })
		}
		if t.IsRoomy(centre, 1.1) && !isWithin(0.35, walked...) && !isWithin(1, t.Robot.Point, t.Goal) {
			t.Things = append(t.Things, &Thing{Outline: crate})
		}
	}
	return t
}

// lap returns places on a track of two straights, and half turns round two centres.
func lap(first, second r2.Point) (track []r2.Point) {
	const radius, places = 0.75, 24
	heading := second.Sub(first).Normalize().Mul(radius)
	for _, centre := range []r2.Point{second, first} {
		for i := range places {
			track = append(track, centre.Add(plane.Turn(heading, plane.Heading(math.Pi*(float64(i)/(places-1)-0.5)))))
		}
		heading = heading.Mul(-1)
	}
	return track
}

// Corridor is 14 m along one that is 2.4 m wide. Three people come head-on and one from behind. They drift from side to side, and
// ignore the robot.
func Corridor(r Robot, rng *rand.Rand) Trip {
	const length, middle = 80, 1.3
	t := NewTrip(Room(length, 2.6, 0.1), r, r2.Point{X: 25, Y: middle}, r2.Point{X: 39, Y: middle}, rng)
	walk := func(direction, speed, meetsAfter float64) {
		meeting := WarmUp + meetsAfter/r.Speed
		at := r2.Point{X: t.Robot.X + meetsAfter - direction*speed*meeting, Y: middle + t.between(-0.85, 0.85)}
		var places []r2.Point
		for ; at.X > 0 && at.X < length; at.X += 4 * direction {
			places = append(places, at)
			at.Y = min(max(at.Y+0.2*rng.NormFloat64(), middle-0.85), middle+0.85)
		}
		t.AddWalker(NewScript(0, speed, places...))
	}
	for i := range 3 {
		walk(-1, t.between(0.8, 1.4), 2+4*float64(i)+t.between(0, 2.5))
	}
	walk(1, t.between(1.2, 1.5), t.between(3, 11))
	return t
}

// Doors is 16 m along such a corridor, with three pairs of doors of 1 m that face each other. When the robot is near, someone who has stood
// behind a post of each pair steps out, and crosses to the other door. They ignore the robot.
func Doors(r Robot, rng *rand.Rand) Trip {
	const middle = 4
	floor := Room(22, 8, 0.1)
	floor.Fill(0, middle-1.35, 22, middle+1.35, Wall)
	floor.Fill(0.1, middle-1.2, 21.9, middle+1.2, 0)
	t := NewTrip(floor, r, r2.Point{X: 3, Y: middle}, r2.Point{X: 19, Y: middle}, rng)
	for i := range 3 {
		x, side := 7+4.5*float64(i)+t.between(-0.5, 0.5), float64(1-2*rng.IntN(2))
		floor.Fill(x-0.5, middle-1.5, x+0.5, middle+1.5, 0)
		at := func(along, aside float64) r2.Point { return r2.Point{X: x + along, Y: middle + side*aside} }
		script := NewScript(0, t.between(0.9, 1.4), at(-0.4, 1.75), at(-0.1, 1.2), at(0, -1.3), at(0, -3))
		t.People = append(t.People, &Person{At: script.Places[0], Walk: &Cue{Script: *script, X: x - t.between(0.8, 2.2)*r.Speed}})
	}
	return t
}

// Crowd is 14 m across a room of 16 m by 12 m, in which 40 people roam and give way.
func Crowd(r Robot, rng *rand.Rand) Trip {
	t := NewTrip(Room(16, 12, 0.1), r, r2.Point{X: 1, Y: 6}, r2.Point{X: 15, Y: 6}, rng)
	inside := plane.Rect([4]float64{0.7, 0.7, 15.3, 11.3})
	errand := func(r2.Point) []r2.Point { return []r2.Point{t.within(inside)} }
	for len(t.People) < 40 {
		t.AddRoamer(t.within(inside), errand, true)
	}
	return t
}

// AddRoamer adds someone who roams, if there is room at a place.
func (w *World) AddRoamer(at r2.Point, errand func(from r2.Point) []r2.Point, givesWay bool) {
	if w.IsRoomy(at, PersonRadius) && w.Robot.Shape().Gap(Disc(at, PersonRadius)) > 1 {
		walk := &Roam{Speed: w.between(0.8, 1.4), Errand: errand, GivesWay: givesWay}
		w.People = append(w.People, &Person{At: at, Phase: w.between(0, 2*math.Pi), Walk: walk})
	}
}

// Package sim is the project's one simulator: a floor, things, people, a robot with limits and a delay, and its laser.
//
// It knows nothing of the planner or the tracker, and has its own test of collision (shape.go). docs/guides/simulator.md describes it.
package sim

import (
	"math"
	"math/rand/v2"

	"github.com/golang/geo/r2"
)

// World is what is really there. It is for one goroutine.
type World struct {
	Time   float64
	Floor  *Floor // nil if there are no walls
	Things []*Thing
	People []*Person
	Robot  Robot
	Laser  Laser
	// Rand draws the laser's noise, and where those who roam go next.
	Rand *rand.Rand
}

// Step lets some seconds pass. A robot with limits needs steps of no more than [Tick].
func (w *World) Step(seconds float64) {
	w.Robot.move(w.Time, seconds)
	for _, t := range w.Things {
		t.Move(seconds)
	}
	for _, p := range w.People {
		p.Step(w, seconds)
	}
	w.Time += seconds
}

// Tick is the step of a drive, in seconds.
const Tick = 0.02

// Run lets some seconds pass, a tick at a time, and keeps a log.
func (w *World) Run(seconds float64, log *Log) {
	ticks := math.Ceil(seconds/Tick - 1e-6)
	for range int(ticks) {
		w.Step(seconds / ticks)
		log.note(w, seconds/ticks)
	}
}

// Log is what has happened on a drive.
type Log struct {
	Seconds, Metres float64
	// The least distances from the robot's rim. A touch is 0 or less. Walls are looked for within [WallsWithin].
	ToPeople, ToThings, ToWalls float64
	Touches                     []Touch

	touching map[*Person]bool
}

// Touch is the moment at which the robot and a person begin to overlap.
type Touch struct {
	Seconds float64
	At      r2.Point
	// DrivenInto says that the robot was closing on the person at over 0.1 m/s.
	DrivenInto bool
}

// WallsWithin is in metres.
const WallsWithin = 2

// NewLog returns an empty one.
func NewLog() *Log {
	return &Log{ToPeople: math.Inf(1), ToThings: math.Inf(1), ToWalls: WallsWithin, touching: map[*Person]bool{}}
}

// DrivenInto returns how many of the touches the robot has caused.
func (l *Log) DrivenInto() (count int) {
	for _, t := range l.Touches {
		if t.DrivenInto {
			count++
		}
	}
	return count
}

func (l *Log) note(w *World, seconds float64) {
	const closing = 0.1 // metres a second
	r, body := &w.Robot, w.Robot.Shape()
	l.Seconds += seconds
	l.Metres += r.Velocity.Norm() * seconds
	l.ToWalls = w.Floor.gap(body, l.ToWalls)
	for _, t := range w.Things {
		l.ToThings = min(l.ToThings, body.Gap(t.Shape()))
	}
	for _, p := range w.People {
		if p.Presence != Present {
			continue
		}
		gap := body.Gap(p.Shape())
		if gap <= 0 && !l.touching[p] {
			l.Touches = append(l.Touches, Touch{l.Seconds, r.Point, r.closingOn(p.At) > closing})
		}
		l.ToPeople, l.touching[p] = min(l.ToPeople, gap), gap <= 0
	}
}

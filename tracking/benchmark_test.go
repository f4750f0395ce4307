package tracking_test

import (
	"math"
	"runtime"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/tracking"
)

// timeScans times so many of a hall's scans, with the tracks after each. It reports the heap that the tracker then holds.
func timeScans(b *testing.B, h *hall, count int) {
	scans := make([]tracking.Scan, count)
	for i := range scans {
		scans[i] = h.next()
	}
	before := liveHeap()
	testkit.TimeEach(b, len(scans), func(i int) {
		if i == 0 {
			h.tracker.Forget()
		}
		testkit.Check(b, h.tracker.Scan(scans[i]))
		h.tracker.Tracks()
	})
	b.ReportMetric((liveHeap()-before)/1000, "MB-held")
	runtime.KeepAlive(h)
	runtime.KeepAlive(scans)
}

// liveHeap is in kilobytes.
func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / 1000
}

// The hall has eight people and six boxes, and the robot drives.
func BenchmarkScan(b *testing.B) {
	h := newHall(b, 1)
	h.Laser.Beams, h.Robot.Command.Velocity = 1000, r2.Point{X: 0.1}
	for i := range 8 {
		h.People = append(h.People, &sim.Person{At: h.Robot.Add(plane.Heading(float64(i)).Mul(2.5)), Velocity: plane.Heading(float64(i) + 1.6), TurnRate: 0.3 + 0.03*float64(i)})
	}
	for i := range 6 {
		h.Things = append(h.Things, boxes(plane.Square(r2.Point{X: 2 + 2*float64(i), Y: 1 + 8*float64(i%2)}, 0.3))...)
	}
	timeScans(b, h, 300)
}

// Each scan has 3,000 beams, and the robot turns.
func BenchmarkHardScans(b *testing.B) {
	type scatter struct {
		beams    int // that have one range
		from, to float64
		lost     float64 // the share without an echo
	}
	for name, c := range map[string]scatter{
		"grass": {2, 0.3, 0.8, 0}, "spray": {1, 0.3, 4, 0}, "rain": {1, 0.3, 29, 0}, "hedge": {1, 3, 4.5, 0.3}, "leaves": {3, 1, 8, 0},
		"legs": {12, 2, 5, 0}, "boards": {60, 6, 9, 0}, "ring": {3000, 0.4, 0.5, 0}, "far ring": {3000, 4, 25, 0}, "dropouts": {1, 3, 3.05, 0.5},
	} {
		b.Run(name, func(b *testing.B) {
			h := newHall(b, 1)
			h.Laser.Beams, h.Robot.Command.Turn = 3000, 1
			h.driver = func(s *tracking.Scan) {
				s.MaxRange, s.TimeStep, s.LaserAt = 30, 0.09/3000, h.laserAt
				for i := range s.Ranges {
					switch {
					case h.Rand.Float64() < c.lost:
						s.Ranges[i] = float32(math.Inf(1))
					case i%c.beams == 0:
						s.Ranges[i] = float32(c.from + (c.to-c.from)*h.Rand.Float64())
					default:
						s.Ranges[i] = s.Ranges[i-1]
					}
				}
			}
			timeScans(b, h, 100)
		})
	}
}

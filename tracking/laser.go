package tracking

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// laser is what the tracker has learnt of one laser.
type laser struct {
	source string
	height float64
	level  int

	records     []record // of its beams
	longestEcho float64
	timing      timing
	history     history
	last        *view // the last in which it could see
	nextFixture int   // to be checked
	blindness   error // of its last scan
}

// record is what one beam has done so far.
type record struct {
	// silence is what no echo from it proves.
	silence answer
	// writesInf says that the driver writes +Inf for no echo. A NaN or a 0 is then an error, as REP 117 has it.
	writesInf bool
}

// fitRecords spreads the records over a number of beams. A cheap laser's differs from one scan to the next.
func (l *laser) fitRecords(beams int) {
	old := l.records
	if len(old) == beams {
		return
	}
	l.records = slices.Repeat([]record{{silence: untried}}, beams)
	for i := 0; i < beams && len(old) > 0; i++ {
		l.records[i] = old[(2*i+1)*len(old)/(2*beams)]
	}
}

const (
	// maxRange is the distance beyond which an echo is not used. Beams are too far apart there to show a person.
	maxRange = 30
	// largestCode is in metres. Hokuyo's lasers give their reason for no echo as a range up to that.
	largestCode = 0.02
)

// read returns what a scan says by itself. isOwn tells an echo from the robot's own body.
func (l *laser) read(s *Scan, isOwn func(r2.Point) bool) *view {
	l.fitRecords(len(s.Ranges))
	v := &view{
		sweep: instantOf(s), time: s.Time, source: l.source, level: l.level,
		nearest: min(max(s.MinRange, 0), maxRange), furthest: min(s.MaxRange, maxRange),
		answers: make([]answer, len(s.Ranges)), reaches: make([]float32, len(s.Ranges)),
	}
	for i, r := range s.Ranges {
		record, distance := &l.records[i], float64(r)
		record.writesInf = record.writesInf || math.IsInf(distance, 1)
		switch {
		case distance >= v.furthest || isVoid(distance) && !record.writesInf:
			v.set(i, record.silence)
		case distance >= s.MinRange && distance > largestCode && !isOwn(v.along(i, distance)):
			v.answers[i], v.reaches[i], v.echoing = echo, r, append(v.echoing, uint16(i))
		}
	}
	return v
}

// isVoid reports whether a range is one that some drivers write for no echo, and others for an error.
func isVoid(distance float64) bool {
	return math.IsNaN(distance) || distance >= 0 && distance <= largestCode
}

// set gives a beam an answer other than an echo.
func (v *view) set(beam int, a answer) {
	v.answers[beam], v.reaches[beam] = a, 0
	if a >= untried {
		v.reaches[beam] = float32(v.furthest)
	}
}

// sureRange returns within how many metres the laser is sure to see a wall. Drivers state far more.
func (l *laser) sureRange(v *view) float64 {
	const anyLaser, usualLaser = 5, 12
	return 0.9 * min(v.furthest, max(cmp.Or(l.longestEcho, usualLaser), anyLaser))
}

// checkSilence holds the beams without an echo against the map. It returns the share of all beams that miss a wall.
func (l *laser) checkSilence(v *view, w *walls) (missed float64) {
	const apart = math.Pi / 180 // radians between two beams that are traced
	every, sure := int(apart/math.Abs(v.step))+1, l.sureRange(v)
	for first := 0; first < v.beams && w.grid != nil; first += every {
		group := v.answers[first:min(first+every, v.beams)]
		middle := first + len(group)/2
		if !slices.ContainsFunc(group, func(a answer) bool { return a != echo }) || w.grid.Clear(v.along(middle, 0), v.along(middle, sure), 0) {
			continue
		}
		tooNear := !w.grid.Clear(v.along(middle, 0), v.along(middle, v.nearest+onWall/2), 0)
		for i, a := range group {
			switch {
			case a == echo:
			case tooNear && v.nearest > largestCode:
				v.set(first+i, shaded)
			case a >= missing:
				v.set(first+i, missing)
				missed += 1 / float64(v.beams)
			}
		}
	}
	return missed
}

// shade takes back what the beams without an echo say behind some things that are too near to be measured.
func (v *view) shade(things []r2.Point) {
	if len(things) == 0 {
		return
	}
	// It holds how many more shades begin than end at each beam, and at as many on either side for the seam.
	changes := make([]int, 3*v.beams+1)
	for _, at := range things {
		beam, distance := v.beamTo(at)
		spread := min(markSpacing/distance, math.Pi/4) / math.Abs(v.step)
		place := func(beam float64) int { return int(min(max(beam+float64(v.beams), 0), float64(3*v.beams))) }
		changes[place(beam-spread)]++
		changes[place(beam+spread+2)]--
	}
	shades := 0
	for place, change := range changes {
		shades += change
		if i, exists := v.index(place - v.beams); shades > 0 && exists && v.answers[i] != echo {
			v.set(i, shaded)
		}
	}
}

// learn takes a view in which the laser could see.
func (l *laser) learn(v *view) {
	for i, a := range v.answers {
		switch a {
		case echo:
			l.records[i].silence, l.longestEcho = open, max(l.longestEcho, float64(v.reaches[i]))
		case missing:
			l.records[i].silence = missing
		}
	}
	l.history.add(v)
	l.last = v
}

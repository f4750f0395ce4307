package tracking

import (
	"math"

	"github.com/golang/geo/r2"
)

// answer is what one beam proves.
type answer uint8

const (
	// blocked proves nothing: it is an error, or something is too near.
	blocked answer = iota
	// shaded proves nothing, for a known reason: a known thing is too near.
	shaded
	// missing is no echo from a beam that should have met a wall, now or when it was last tried.
	missing
	// untried is no echo from a beam that has never had one. It may be masked.
	untried
	// open is no echo from a beam that works.
	open
	// echo shows one place to be taken, and the way there to be free.
	echo
)

// view is what one scan has shown to be free or taken, and what it could not see. Motion, erasing and blindness all
// follow from it.
type view struct {
	sweep
	time    float64
	source  string
	level   int // lasers of one level see the same things
	answers []answer
	echoing []uint16 // the beams with an echo
	// reaches holds for how far each beam met nothing. It is 0 if the beam proves nothing.
	reaches []float32
	// The laser measures from nearest to furthest.
	nearest, furthest float64
}

// reach returns how far a beam met nothing, and its answer. The beam need not exist.
func (v *view) reach(beam int) (float64, answer) {
	i, exists := v.index(beam)
	if !exists {
		return 0, blocked
	}
	return float64(v.reaches[i]), v.answers[i]
}

// point is a beam's echo.
type point struct {
	at       r2.Point
	beam     int
	distance float64
	aloof    bool // it is well clear of the map's walls
	glints   bool // it may be of glass
}

// echoes returns at most so many of the view's echoes, evenly spread, as a sweep places them.
func (v *view) echoes(s *sweep, most int) []point {
	points := make([]point, min(len(v.echoing), most))
	for i := range points {
		beam := int(v.echoing[i*len(v.echoing)/len(points)])
		distance := float64(v.reaches[beam])
		points[i] = point{at: s.along(beam, distance), beam: beam, distance: distance}
	}
	return points
}

// showing is what a view shows of a place.
type showing uint8

const (
	unseen showing = iota
	taken          // a beam has ended there
	free           // the beams at it and beside it have gone on well beyond it
)

// sight is a showing with its grounds.
type sight struct {
	showing
	// answer is that of the nearest beam, which passes the place so far aside, at a distance from the laser.
	answer          answer
	aside, distance float64
}

func (v *view) look(at r2.Point) sight {
	const (
		beyond, beside, there = 0.1, 0.03, 0.04 // metres
		widest                = 0.2             // a person may hide between beams that are further apart
		samples               = 3               // on each side
	)
	beam, distance := v.beamTo(at)
	spacing := v.spacing(distance)
	if spacing > widest || distance < max(v.nearest, beside) || distance > v.furthest {
		return sight{}
	}
	centre := int(math.Round(beam))
	_, answer := v.reach(centre)
	s := sight{showing: free, answer: answer, aside: math.Abs(beam-float64(centre)) * spacing, distance: distance}
	if answer < untried {
		s.showing = unseen
	}
	spread := min(beside/spacing, float64(v.beams))
	stride := int(spread/samples) + 1
	from, to := centre-(centre-int(math.Floor(beam-spread)))/stride*stride, int(math.Ceil(beam+spread))
	for i := from; i <= to; i += stride {
		switch reach, answer := v.reach(i); {
		case answer == echo && math.Abs(reach-distance) <= there:
			s.showing = taken
			return s
		case answer >= untried && reach < distance+beyond:
			s.showing = unseen
		}
	}
	return s
}

// share returns the share of some places of which the view shows one thing. It looks at a few of them.
func (v *view) share(what showing, places []r2.Point) float64 {
	return shareOf(places, func(at r2.Point) bool { return v.look(at).showing == what })
}

// shareOf returns the share of some places that pass a test. It tries a few of them, evenly spread.
func shareOf[T any](places []T, test func(T) bool) float64 {
	const most = 12
	tried, passed := min(len(places), most), 0
	for i := range tried {
		if test(places[(2*i+1)*len(places)/(2*tried)]) {
			passed++
		}
	}
	return float64(passed) / float64(max(tried, 1))
}

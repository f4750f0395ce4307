package spacetime

import (
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/rigid"
)

// rail is a guide with its marks, which are its corners and its stations. Stations lie half a stride apart, as far as
// the robot can drive in the graph's time. On them it fits through every gap that the guide does.
type rail struct {
	marks       []mark
	stations    []int // places, from the first after the start
	lastStation int   // into marks
	firstStop   int   // into marks
}

type mark struct {
	at       rigid.Pose
	distance float64 // along the guide
	isCorner bool
	place    int // -1 unless it is a station
}

func (p *places) addRail(index, steps int) {
	g := p.Guides[index]
	r := rail{marks: []mark{{at: g.Poses[0], isCorner: true, place: start}}}
	corner := r.marks[0]
	for i, to := range g.Poses[1:] {
		length := travel(corner.at, to, p.Speed)
		for len(r.stations) < 2*steps {
			distance := float64(len(r.stations)+1) * p.stride / 2
			if distance >= corner.distance+length {
				break
			}
			at := rigid.Between(corner.at, to).At((distance - corner.distance) / length)
			r.stations = append(r.stations, len(p.all))
			p.all = append(p.all, &place{at: at, guide: index, mark: len(r.marks), lastStep: steps})
			r.lastStation = len(r.marks)
			r.marks = append(r.marks, mark{at: at, distance: distance, place: len(p.all) - 1})
		}
		corner = mark{at: to, distance: corner.distance + length, isCorner: true, place: -1}
		r.marks = append(r.marks, corner)
		if i+1 == g.FirstStop {
			r.firstStop = len(r.marks) - 1
		}
	}
	if len(r.stations) < 2*steps {
		r.lastStation = len(r.marks) - 1
		r.marks[r.lastStation].place = goal
		r.stations = append(r.stations, goal)
	}
	p.rails = append(p.rails, r)
}

// pointAt returns the first mark that is at least so far along, or the last.
func (r *rail) pointAt(distance float64) r2.Point { return r.marks[r.markAt(distance)].at.Point }

func (r *rail) markAt(distance float64) int {
	if i := slices.IndexFunc(r.marks, func(m mark) bool { return m.distance >= distance }); i >= 0 {
		return i
	}
	return len(r.marks) - 1
}

// followRail adds the moves from a mark to the next two stations.
func (p *places) followRail(from *place, guide, first int) {
	var corners []rigid.Pose
	passed, surcharge := 0, 0.0
	if first == 0 {
		surcharge = p.Guides[guide].Surcharge
	}
	for _, m := range p.rails[guide].marks[first+1:] {
		if m.place >= 0 && (passed == 1 || m.place == goal || !p.ConstantSpeed) {
			p.addMove(from, move{to: m.place, corners: slices.Clip(corners), onGuide: true, cost: surcharge})
		}
		if m.isCorner {
			corners = append(corners, m.at)
		}
		if m.place >= 0 {
			passed++
		}
		if passed == 2 {
			return
		}
	}
}

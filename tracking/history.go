package tracking

import "github.com/golang/geo/r2"

// history holds some of one laser's views of the last two seconds, oldest first.
type history []*view

func (h *history) add(v *view) {
	const apart = 0.19 // seconds
	if n := len(*h); n == 0 || v.time-(*h)[n-1].time >= apart {
		*h = append(*h, v)
	}
}

// forgetBefore drops the views that are too old at a time.
func (h *history) forgetBefore(time float64) {
	for len(*h) > 0 && (*h)[0].time < time-longestUnseen {
		*h = (*h)[1:]
	}
}

// wasFree reports whether a place has been seen to be free, and not to be taken before that. A thin or a dark thing
// comes and goes.
func (h history) wasFree(at r2.Point) bool {
	for _, v := range h {
		if shown := v.look(at).showing; shown != unseen {
			return shown == free
		}
	}
	return false
}

// count returns in how many views up to a time a place was free, and in how many it was taken.
func (h history) count(at r2.Point, until float64) (counts [free + 1]int) {
	for _, v := range h {
		if v.time <= until {
			counts[v.look(at).showing]++
		}
	}
	return counts
}

// judge works out how fresh a segment is, and reports whether it is a thin thing that stands still. Most beams pass
// such a thing by, so one view does not show its place to have been free.
func (h history) judge(s *segment) (standsStill bool) {
	const stance, enough = 0.5, 6 // seconds for which a walker's foot stays in one place, and views
	switch at := s.points[len(s.points)/2]; {
	case s.isThin():
		counts := h.count(at, s.view.time)
		s.fresh = 1
		return counts[taken] > 0 || counts[free] == 0
	case s.isSparse():
		counts := h.count(at, s.view.time-stance)
		if s.doubtful = counts[free] < enough; counts[taken] == 0 && h.wasFree(at) {
			s.fresh = 1
		}
		return counts[taken] > 0 && !s.hidden
	}
	s.fresh = shareOf(s.points, h.wasFree)
	return false
}

package inspection

import (
	"math"
	"math/rand/v2"
	"slices"
)

// tour is a list of stops, joined by shortest paths, with the counts that local search needs.
type tour struct {
	*world
	solution
	insertions []insertion
}

// solution is the part of a tour that annealing changes, and may take back.
type solution struct {
	stops []int32
	views []int32 // per point, the stops that see it
	gain  []int32 // per vertex, its points that no stop sees
	seen  int
}

func (s *solution) copyFrom(other *solution) {
	s.stops = append(s.stops[:0], other.stops...)
	s.views = append(s.views[:0], other.views...)
	s.gain = append(s.gain[:0], other.gain...)
	s.seen = other.seen
}

// insertion is the cheapest place for a vertex: after the stop with this index.
type insertion struct {
	vertex, after int32
	cost, weight  float64
}

func newTour(w *world, vertices []int) *tour {
	t := &tour{world: w}
	t.views = make([]int32, w.points)
	t.gain = make([]int32, len(w.sees))
	for v, points := range w.sees {
		t.gain[v] = int32(len(points))
	}
	for i, v := range vertices {
		if i == 0 || t.gain[v] > 0 {
			t.stops = append(t.stops, int32(v))
			t.cover(int32(v), 1)
		}
	}
	return t
}

// cover adds a stop's views, or with -1 takes them away.
func (t *tour) cover(v, by int32) {
	for _, p := range t.sees[v] {
		t.views[p] += by
		if t.views[p] == max(by, 0) { // its first view has come, or its last has gone
			t.seen += int(by)
			for _, viewer := range t.viewers[p] {
				t.gain[viewer] -= by
			}
		}
	}
}

// between returns the distance between two stops by index. Past the last there is none: a walk ends
// where it likes.
func (t *tour) between(i, j int) float64 {
	if j >= len(t.stops) {
		return 0
	}
	return t.to(int(t.stops[i])).From(int(t.stops[j]))
}

func (t *tour) length() (total float64) {
	for i := range t.stops {
		total += t.between(i, i+1)
	}
	return total
}

func (t *tour) remove(i int) {
	t.cover(t.stops[i], -1)
	t.stops = slices.Delete(t.stops, i, i+1)
}

// ruin removes a few runs of stops that lie near one another.
func (t *tour) ruin(rng *rand.Rand) {
	if len(t.stops) < 2 {
		return
	}
	centre := t.to(int(t.stops[1+rng.IntN(len(t.stops)-1)]))
	for runs := 1 + rng.IntN(3); runs > 0 && len(t.stops) > 1; runs-- {
		nearest, distance := 1, math.Inf(1)
		for i := 1; i < len(t.stops); i++ {
			if d := centre.From(int(t.stops[i])) * (1 + 2*rng.Float64()); d < distance {
				nearest, distance = i, d
			}
		}
		run := 1 + rng.IntN(6)
		for first := max(1, nearest-rng.IntN(run)); run > 0 && first < len(t.stops); run-- {
			t.remove(first)
		}
	}
}

// updateInsertions lowers the insertions to the cost of going in after stop i.
func (t *tour) updateInsertions(insertions []insertion, i int) {
	before := t.to(int(t.stops[i]))
	saved := t.between(i, i+1)
	after, weight := before, 0.0
	if i+1 < len(t.stops) {
		after = t.to(int(t.stops[i+1]))
		weight = 1
	}
	for k := range insertions {
		o := &insertions[k]
		if cost := before.From(int(o.vertex)) + weight*after.From(int(o.vertex)) - saved; cost < o.cost {
			o.cost, o.after = cost, int32(i)
		}
	}
}

// recreate inserts the vertices with the most new points for their detour, with noise, until the
// tour sees the target.
func (t *tour) recreate(target int, rng *rand.Rand) {
	t.insertions = t.insertions[:0]
	for v, gain := range t.gain {
		if gain > 0 {
			t.insertions = append(t.insertions, insertion{int32(v), 0, math.Inf(1), 1 + rng.Float64()})
		}
	}
	for i := range t.stops {
		t.updateInsertions(t.insertions, i)
	}
	// Without this a vertex that lies on the way would win whatever it adds.
	fixed := 1e-300 + rng.Float64()*0.3*t.length()/float64(len(t.stops))
	for t.seen < target {
		pick, rate := insertion{}, -1.0
		for _, o := range t.insertions {
			gain := min(int(t.gain[o.vertex]), target-t.seen)
			if r := o.weight * float64(gain) / (max(o.cost, 0) + fixed); r > rate {
				pick, rate = o, r
			}
		}
		t.stops = slices.Insert(t.stops, int(pick.after)+1, pick.vertex)
		t.cover(pick.vertex, 1)
		t.insertions = slices.DeleteFunc(t.insertions, func(o insertion) bool { return t.gain[o.vertex] == 0 })
		for k := range t.insertions {
			if o := &t.insertions[k]; o.after > pick.after {
				o.after++
			} else if o.after == pick.after {
				o.cost = math.Inf(1) // its place is gone, and one of the two new ones will be nearly as good
			}
		}
		t.updateInsertions(t.insertions, int(pick.after))
		t.updateInsertions(t.insertions, int(pick.after)+1)
	}
}

// trim drops the stops that the target can do without, those that save most for their points first.
func (t *tour) trim(target int) {
	for {
		drop, rate := 0, 0.0
		for i := 1; i < len(t.stops); i++ {
			own, spare := 0, t.seen-target
			for _, p := range t.sees[t.stops[i]] {
				if t.views[p] == 1 {
					own++
					if own > spare {
						break
					}
				}
			}
			if own > spare {
				continue
			}
			saving := t.between(i-1, i) + t.between(i, i+1) - t.between(i-1, i+1)
			if r := saving / (float64(own) + 0.5); r > rate {
				drop, rate = i, r
			}
		}
		if drop == 0 {
			return
		}
		t.remove(drop)
	}
}

// twoOpt reverses runs of stops while that shortens the tour (2-opt).
func (t *tour) twoOpt() {
	for improved := true; improved; {
		improved = false
		for i := 1; i < len(t.stops); i++ {
			for j, cut := i+1, t.between(i-1, i); j < len(t.stops); j++ {
				if t.between(i-1, j)+t.between(i, j+1) < (cut+t.between(j, j+1))*(1-1e-12) {
					slices.Reverse(t.stops[i : j+1])
					improved = true
					cut = t.between(i-1, i)
				}
			}
		}
	}
}

// anneal shortens the tour for a target by ruin and recreation. progress runs from 0 to 1, where it
// ends. It returns the stops of the best tour seen.
func (t *tour) anneal(target int, rng *rand.Rand, progress func() float64) []int32 {
	t.recreate(target, rng)
	t.trim(target)
	length := t.length()
	best := slices.Clone(t.stops)
	bestLength := length
	var saved solution
	for round, done := 0, progress(); done < 1; round, done = round+1, progress() {
		saved.copyFrom(&t.solution)
		t.ruin(rng)
		t.recreate(target, rng)
		t.trim(target)
		if round%16 == 0 {
			t.twoOpt()
		}
		temperature := 0.3 * (1 - done) * bestLength / float64(len(best))
		now := t.length()
		if now > length+temperature*rng.ExpFloat64() {
			t.solution, saved = saved, t.solution
			continue
		}
		length = now
		if now < bestLength {
			best = append(best[:0], t.stops...)
			bestLength = now
		}
	}
	return best
}

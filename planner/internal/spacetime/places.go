package spacetime

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// place is where the robot may be at one of the graph's times.
type place struct {
	at   rigid.Pose
	cell [2]int // on the lattice
	// A station has the index of its guide and of its mark there. Any other place has the guide -1.
	guide, mark int
	// lastStep is the last at which the robot may be there.
	lastStep int

	moves    []move
	expanded bool // its moves have been found
}

// The first two places.
const (
	start = iota
	goal
)

// move leads to a place in one step of time. Only a move to the goal may take less.
type move struct {
	to      int
	a, b    rigid.Pose
	corners []rigid.Pose // between those, if it follows a guide
	length  float64      // see travel
	onGuide bool
	cost    float64 // beyond its time
	touches []touch
}

// touch is a level of a still obstacle, counted from its first that is not faint.
type touch struct{ obstacle, level int }

// places holds the lattice and the stations. It makes a lattice's place when a move first leads there.
type places struct {
	*World
	all    []*place
	rails  []rail
	stride float64 // how far the robot drives in one step
	step   float64 // seconds

	axes    [2]r2.Point // of the triangular lattice
	offsets [][2]int    // the moves on it
	// cells holds, row by row, 0 for a cell not yet seen, -1 for a shut one, and otherwise 1 + its place.
	cells  []int32
	extent int   // of the cells, on each side of the start
	levels []int // scratch
}

// A robot that may slow down has 19 moves: a wait, and six each at half, 87 % and all of its speed. A steady one has
// the twelve moves of one length that a finer lattice holds. Lengths are squared, in the lattice's spacing.
var (
	freeLengths   = []int{0, 1, 3, 4}
	steadyLengths = []int{7}
)

func newPlaces(w *World, step float64, steps int) *places {
	guide := w.Guides[0].Poses
	p := &places{World: w, step: step, stride: step * w.Speed, levels: make([]int, len(w.Still))}
	p.all = []*place{
		start: {at: guide[0], guide: -1, lastStep: steps},
		goal:  {at: guide[len(guide)-1], guide: -1, lastStep: steps},
	}
	p.extent = 4 * (steps + 2)
	p.cells = make([]int32, (2*p.extent+1)*(2*p.extent+1))
	p.cells[len(p.cells)/2] = 1 + start
	for i := range w.Guides {
		p.addRail(i, steps)
	}

	lengths := freeLengths
	if w.ConstantSpeed {
		lengths = steadyLengths
	}
	var fastest [2]int
	for _, length := range lengths {
		for i := -3; i <= 3; i++ {
			for k := -3; k <= 3; k++ {
				if i*i+i*k+k*k == length {
					p.offsets = append(p.offsets, [2]int{i, k})
					fastest = [2]int{i, k}
				}
			}
		}
	}
	// One of the fastest moves points along the first guide.
	sixth := plane.Heading(math.Pi / 3)
	unturned := r2.Point{X: float64(fastest[0])}.Add(sixth.Mul(float64(fastest[1])))
	ahead := p.rails[0].pointAt(p.stride * float64(steps) / 2).Sub(guide[0].Point)
	turn := plane.Heading(math.Atan2(unturned.Cross(ahead), unturned.Dot(ahead)))
	p.axes[0] = turn.Mul(p.stride / plane.Norm(unturned))
	p.axes[1] = plane.Turn(p.axes[0], sixth)
	return p
}

func (p *places) position(cell [2]int) r2.Point {
	return p.all[start].at.Add(p.axes[0].Mul(float64(cell[0]))).Add(p.axes[1].Mul(float64(cell[1])))
}

// The lattice is a band along the guides, and it moves on with time, so that it does not grow with the cube of the
// steps. On a guide itself the robot may wait for any time.
const (
	bandStrides  = 4.01
	leastBand    = 2 // metres
	longestDelay = 9 // steps
)

// nearestStation returns the distance to it, and how far along its guide it is.
func (p *places) nearestStation(at r2.Point) (aside, along float64) {
	least := math.Inf(1)
	for _, r := range p.rails {
		for _, m := range r.marks[:r.lastStation+1] {
			if offset := m.at.Sub(at); offset.Dot(offset) < least {
				least, along = offset.Dot(offset), m.distance
			}
		}
	}
	return math.Sqrt(least), along
}

// onLattice returns the place of a cell, or -1 if the robot may not be there.
func (p *places) onLattice(cell [2]int) int {
	known := &p.cells[(cell[0]+p.extent)*(2*p.extent+1)+cell[1]+p.extent]
	if *known == 0 {
		*known = -1
		at := p.position(cell)
		if aside, along := p.nearestStation(at); aside <= max(bandStrides*p.stride, leastBand) && p.Admits(at) {
			p.all = append(p.all, &place{at: rigid.Pose{Point: at}, cell: cell, guide: -1, lastStep: int(along/p.stride) + longestDelay})
			*known = int32(len(p.all))
		}
	}
	return max(int(*known)-1, -1)
}

// movesFrom returns the moves from a place that no wall is in the way of.
func (p *places) movesFrom(index int) []move {
	from := p.all[index]
	if from.expanded {
		return from.moves
	}
	from.expanded = true
	from.moves = make([]move, 0, len(p.offsets)+3)
	switch {
	case index == start:
		for i := range p.rails {
			p.followRail(from, i, 0)
		}
	case from.guide >= 0:
		p.followRail(from, from.guide, from.mark)
	}
	if !p.ConstantSpeed && (from.guide >= 0 || p.Admits == nil) || p.ConstantSpeed && p.MayWait && index == start {
		p.addMove(from, move{to: index, onGuide: true})
	}
	switch {
	case p.Admits == nil:
	case from.guide < 0:
		p.crossLattice(from)
	case from.mark < p.rails[from.guide].firstStop:
		p.leaveRail(from)
	}
	return from.moves
}

// crossLattice adds the moves from a place of the lattice.
func (p *places) crossLattice(from *place) {
	for _, offset := range p.offsets {
		if to := p.onLattice([2]int{from.cell[0] + offset[0], from.cell[1] + offset[1]}); to >= 0 {
			p.addMove(from, move{to: to})
		}
	}
	toGoal := false
	for _, r := range p.rails {
		for _, station := range r.stations {
			if to := p.all[station]; station != goal && to.mark <= r.firstStop && p.isOneStep(from.at.Point, to.at.Point) {
				p.addMove(from, move{to: station})
			}
		}
		toGoal = toGoal || r.firstStop == len(r.marks)-1
	}
	if toGoal && plane.Norm(p.all[goal].at.Sub(from.at.Point)) <= p.stride {
		p.addMove(from, move{to: goal})
	}
}

// leaveRail adds the moves from a station to the lattice.
func (p *places) leaveRail(from *place) {
	offset, area := from.at.Sub(p.all[start].at.Point), p.axes[0].Cross(p.axes[1])
	nearest := [2]int{int(math.Round(offset.Cross(p.axes[1]) / area)), int(math.Round(p.axes[0].Cross(offset) / area))}
	for i := -4; i <= 4; i++ {
		for k := -4; k <= 4; k++ {
			if cell := [2]int{nearest[0] + i, nearest[1] + k}; p.isOneStep(from.at.Point, p.position(cell)) && p.onLattice(cell) >= 0 {
				p.addMove(from, move{to: p.onLattice(cell)})
			}
		}
	}
}

// isOneStep reports whether two points are as far apart as a move between a station and the lattice may be. A steady
// robot gets there a little early, which a path's price allows for and the search does not.
func (p *places) isOneStep(a, b r2.Point) bool {
	least := 0.4
	if p.ConstantSpeed {
		least = 0.85
	}
	length2 := b.Sub(a).Dot(b.Sub(a))
	return length2 <= p.stride*p.stride && length2 >= least*least*p.stride*p.stride
}

func (p *places) addMove(from *place, m move) {
	m.a, m.b = from.at, p.all[m.to].at
	if p.measure(&m) {
		from.moves = append(from.moves, m)
	}
}

// Beyond its time, a motion costs these shares of the time that its length takes.
const (
	// A little for each metre, so that a robot with time to spare does not wander.
	drivingCost  = 0.01
	nearWallCost = 0.5
)

// turningCost is how many steps a steady robot loses for a change of velocity as large as its speed. Controllers slow down in
// bends.
const turningCost = 0.7

// measure fills in a move, and reports whether it is open. A guide is, since it has been chosen.
func (p *places) measure(m *move) (open bool) {
	from := m.a
	for i := 0; i <= len(m.corners); i++ {
		to := m.b
		if i < len(m.corners) {
			to = m.corners[i]
		}
		m.length += travel(from, to, p.Speed)
		p.Charge(from, to, p.levels)
		for obstacle, level := range p.levels {
			if !m.onGuide && p.Still[obstacle].isWall(level) {
				return false
			}
			if level > p.Still[obstacle].Faint {
				m.addTouch(touch{obstacle, level - p.Still[obstacle].Faint})
			}
		}
		from = to
	}
	m.cost += drivingCost * m.length / p.Speed
	if m.onGuide || !p.NearWall(m.a.Point, m.b.Point) {
		return true
	}
	m.cost += nearWallCost * m.length / p.Speed
	return p.Connects(m.a.Point, m.b.Point)
}

// velocity returns the move's mean velocity, in strides a step. A move to the goal is at full speed.
func (p *places) velocity(m *move) r2.Point {
	if m.to == goal {
		return m.b.Sub(m.a.Point).Normalize()
	}
	return m.b.Sub(m.a.Point).Mul(1 / p.stride)
}

func (m *move) addTouch(t touch) {
	for i := range m.touches {
		if m.touches[i].obstacle == t.obstacle {
			m.touches[i].level = max(m.touches[i].level, t.level)
			return
		}
	}
	m.touches = append(m.touches, t)
}

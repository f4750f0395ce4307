package tuned

// triangles finds the arcs that a label need not take: after p→v, the arc v→u is of no use if p→u is
// an arc too, no longer than the two and no deeper in any obstacle. On a PRM that is half of them.
type triangles struct {
	// redundant has, per arc p→v, bit i set if v's i-th arc is of no use after it, once known. It holds only
	// the arcs of the vertices that the search has passed.
	redundant []uint64
	firstArc  []int32 // per vertex, 1 + the place of its arcs in redundant; 0 if they have none
	direct    []int32 // scratch, per vertex u: the arc p→u, if it is among p's arcs
}

const (
	takenOnce = 1
	known     = uint64(1) << 63 // set in a mask that has been computed
)

func (t *triangles) reset(vertices int) {
	t.redundant = t.redundant[:0]
	t.firstArc = sized(t.firstArc, vertices)
	t.direct = sized(t.direct, vertices)
}

// redundantAfter returns the arcs that are of no use after an arc from p, as far as they are known.
func (d *direction) redundantAfter(p, arc int32) uint64 {
	if d.firstArc[p] == 0 {
		d.firstArc[p] = int32(len(d.redundant)) + 1
		d.redundant = append(d.redundant, make([]uint64, len(d.out.Of(p)))...)
	}
	mask := &d.redundant[d.firstArc[p]-1+arc-d.out.First[p]]
	switch *mask {
	case 0: // finding them pays only for an arc that is taken again
		*mask = takenOnce
		return 0
	case takenOnce:
		*mask = d.findRedundant(p, arc)
	}
	return *mask
}

func (d *direction) findRedundant(p, arc int32) uint64 {
	first, end := d.out.First[p], d.out.First[p+1]
	for i := first; i < end; i++ {
		d.direct[d.out.Arcs[i].To] = i
	}
	v := d.out.Arcs[arc].To
	before := d.touchesOf(d.out.Arcs[arc].Edge)
	arcs := d.out.Of(v)
	redundant := known
	for i, a := range arcs[:min(len(arcs), 63)] {
		direct := d.direct[a.To]
		exists := direct >= first && direct < end && d.out.Arcs[direct].To == a.To
		noLonger := exists && d.outCost[direct] <= d.outCost[arc]+d.outCost[int(d.out.First[v])+i]
		if a.To == p || noLonger && d.within(d.touchesOf(d.out.Arcs[direct].Edge), before, d.touchesOf(a.Edge)) {
			redundant |= 1 << i
		}
	}
	return redundant
}

// within reports whether a and b between them are as deep as touches in every obstacle.
func (m *model) within(touches, a, b []touch) bool {
	for _, k := range touches {
		if m.weight[k.level] > 0 && !reaches(a, k) && !reaches(b, k) {
			return false
		}
	}
	return true
}

// reaches reports whether the touches go as deep as k into its obstacle.
func reaches(touches []touch, k touch) bool {
	for _, other := range touches {
		if other.obstacle == k.obstacle {
			return other.level >= k.level
		}
	}
	return false
}

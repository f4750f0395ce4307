package search

// baseline holds the solutions in the space of hidden objectives. The baseline prunes a label only
// when one of these covers it, so it finds the whole hidden front.
type baseline struct {
	eps   []float64
	front []float64 // end to end
}

func (b *baseline) covers(estimate []float64) bool {
	m := len(estimate)
	for i := len(b.front) - m; i >= 0; i -= m {
		if within(b.front[i:i+m], estimate, b.eps) {
			return true
		}
	}
	return false
}

func (b *baseline) add(hidden []float64) {
	kept, _ := reduceList(b.front, hidden)
	b.front = append(b.front[:kept], hidden...)
}

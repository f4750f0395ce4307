package roadmap

import (
	"math"
)

// setClearance is the exact Euclidean distance transform of Felzenszwalb and Huttenlocher.
func (g *Grid) setClearance() {
	const far = 1 << 22 // a larger distance is cut to this, which float32 still holds exactly
	w := g.width
	d := make([]float32, g.width*g.height)
	// First the distance within each column, upwards and then downwards.
	for i := range d {
		switch {
		case g.wall(i%w, i/w):
			d[i] = 0
		case i < w:
			d[i] = far
		default:
			d[i] = min(far, d[i-w]+1)
		}
	}
	for i := len(d) - w - 1; i >= 0; i-- {
		d[i] = min(d[i], d[i+w]+1)
	}
	// Then, along each row, the lower envelope of one parabola per column.
	type parabola struct{ x, height2, from float64 }
	var envelope []parabola
	for y := range g.height {
		row := d[y*w:][:w]
		envelope = envelope[:0]
		for x, h := range row {
			p := parabola{float64(x), float64(h) * float64(h), math.Inf(-1)}
			for len(envelope) > 0 {
				last := envelope[len(envelope)-1]
				p.from = (p.height2 + p.x*p.x - last.height2 - last.x*last.x) / (2 * (p.x - last.x))
				if p.from > last.from {
					break
				}
				envelope = envelope[:len(envelope)-1]
			}
			envelope = append(envelope, p)
		}
		for x, k := 0, 0; x < w; x++ {
			for k+1 < len(envelope) && envelope[k+1].from < float64(x) {
				k++
			}
			dx := float64(x) - envelope[k].x
			row[x] = float32(math.Sqrt(dx*dx + envelope[k].height2))
		}
	}
	g.clearance = d
}

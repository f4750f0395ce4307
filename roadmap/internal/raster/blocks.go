package raster

import (
	"math"
	"math/bits"

	"github.com/golang/geo/r2"
)

// blockSide is the side of a block in cells. It divides 64.
const blockSide = 4

// blocks is a coarse distance transform, which lets a sweep jump across open space.
type blocks struct {
	columns, rows int
	// distance holds, per block, the number of a king's moves to a block with a wall.
	distance []uint16
}

func (r *Raster) setBlocks() {
	r.columns = r.words * 64 / blockSide
	r.rows = (r.Extent.Dy() + blockSide - 1) / blockSide
	r.distance = make([]uint16, r.columns*r.rows)
	for i := range r.distance {
		r.distance[i] = math.MaxUint16 - 1
	}
	for i, word := range r.walls {
		first := i/r.words/blockSide*r.columns + i%r.words*64/blockSide
		for word != 0 {
			block := bits.TrailingZeros64(word) / blockSide
			r.distance[first+block] = 0
			word &^= (1<<blockSide - 1) << (block * blockSide)
		}
	}
	// One pass upwards and one downwards give the exact distance in this metric.
	row := func(y int) []uint16 { return r.distance[y*r.columns:][:r.columns] }
	for y := range r.rows {
		spread(row(max(y-1, 0)), row(y))
	}
	for y := r.rows - 2; y >= 0; y-- {
		spread(row(y+1), row(y))
	}
}

// spread lowers the distances in a row by those in the row beside it, and then along itself.
func spread(beside, row []uint16) {
	last := len(row) - 1
	for x := range row {
		left := max(x-1, 0)
		row[x] = min(row[x], 1+min(row[left], beside[left], beside[x], beside[min(x+1, last)]))
	}
	for x := last - 1; x >= 0; x-- {
		row[x] = min(row[x], 1+row[x+1])
	}
}

// Room returns a distance from p within which there is no wall. It is negative near one.
func (r *Raster) Room(p r2.Point) float64 {
	x := min(max(int(p.X-float64(64*r.firstWord))/blockSide, 0), r.columns-1)
	y := min(max(int(p.Y-float64(r.Extent.Min.Y))/blockSide, 0), r.rows-1)
	return float64((int(r.distance[y*r.columns+x])-1)*blockSide) - 1e-6
}

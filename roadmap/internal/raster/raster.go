// Package raster holds a map's walls as bits, and measures exact distances to them.
//
// Lengths are in cells. The cell (x, y) is the closed square from (x, y) to (x+1, y+1). A raster may begin
// at any cell, so that a wall keeps its coordinates when the map grows round it.
package raster

import (
	"image"
	"iter"
	"math/bits"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Raster is immutable. What lies beyond its extent is no wall.
type Raster struct {
	Extent    image.Rectangle
	firstWord int // the word that holds Extent.Min.X. Word w holds the cells from 64·w on.
	words     int // per row
	walls     []uint64
	blocks
}

// New returns the raster of cells that are given row by row. isWall is indexed by a cell's value as a byte.
func New(extent image.Rectangle, cells []int8, isWall *[256]bool) *Raster {
	r := &Raster{Extent: extent, firstWord: extent.Min.X >> 6}
	r.words = (extent.Max.X-1)>>6 - r.firstWord + 1
	r.walls = make([]uint64, r.words*extent.Dy())
	var bit [256]uint64
	for value, wall := range isWall {
		if wall {
			bit[value] = 1
		}
	}
	for y := range extent.Dy() {
		row := cells[y*extent.Dx():][:extent.Dx()]
		shift := extent.Min.X & 63
		for w := range r.words {
			n := min(64-shift, len(row))
			word := uint64(0)
			for i, c := range row[:n] {
				word |= bit[uint8(c)] << (i & 63)
			}
			r.walls[y*r.words+w] = word << shift
			row, shift = row[n:], 0
		}
	}
	r.setBlocks()
	return r
}

// Without returns a copy in which some of the cells are no walls.
func (r *Raster) Without(cells []image.Point) *Raster {
	freed := *r // its blocks still bound the room from below
	freed.walls = slices.Clone(r.walls)
	for _, c := range cells {
		freed.walls[(c.Y-r.Extent.Min.Y)*r.words+c.X>>6-r.firstWord] &^= 1 << (c.X & 63)
	}
	return &freed
}

// Bounds returns the box that the cells fill.
func (r *Raster) Bounds() r2.Rect { return RectOf(r.Extent) }

// RectOf returns the box that some cells fill.
func RectOf(r image.Rectangle) r2.Rect {
	return plane.Rect([4]float64{float64(r.Min.X), float64(r.Min.Y), float64(r.Max.X), float64(r.Max.Y)})
}

// word returns the walls of row y, from the cell 64·w on.
func (r *Raster) word(w, y int) uint64 {
	w -= r.firstWord
	if uint(w) >= uint(r.words) || y < r.Extent.Min.Y || y >= r.Extent.Max.Y {
		return 0
	}
	return r.walls[(y-r.Extent.Min.Y)*r.words+w]
}

// between returns the bits of word w that stand for the cells from x0 to x1.
func between(w, x0, x1 int) uint64 {
	return ^uint64(0) << (max(x0-64*w, 0) & 63) & (^uint64(0) >> (max(64*w+63-x1, 0) & 63))
}

// Wall reports whether a cell is a wall.
func (r *Raster) Wall(x, y int) bool { return r.word(x>>6, y)>>(x&63)&1 != 0 }

// rowsWithWalls returns the first and the last row that has a wall within a box. If none has, the first is above the last.
func (r *Raster) rowsWithWalls(box image.Rectangle) (bottom, top int) {
	box = box.Intersect(r.Extent)
	bottom, top = r.Extent.Max.Y+1, r.Extent.Min.Y-2
	for w := box.Min.X >> 6; w <= (box.Max.X-1)>>6; w++ {
		mask, i := between(w, box.Min.X, box.Max.X-1), (box.Min.Y-r.Extent.Min.Y)*r.words+w-r.firstWord
		for y := box.Min.Y; y < box.Max.Y; y, i = y+1, i+r.words {
			if r.walls[i]&mask != 0 {
				bottom, top = min(bottom, y), max(top, y)
			}
		}
	}
	return bottom, top
}

// Boundary yields the corners of cells, within a box, that lie between a wall and free space.
func (r *Raster) Boundary(box image.Rectangle) iter.Seq[image.Point] {
	return func(yield func(image.Point) bool) { r.boundary(box, yield) }
}

func (r *Raster) boundary(box image.Rectangle, yield func(image.Point) bool) {
	box = box.Intersect(image.Rectangle{r.Extent.Min, r.Extent.Max.Add(image.Pt(1, 1))})
	bottom, top := r.rowsWithWalls(image.Rectangle{box.Min.Sub(image.Pt(1, 1)), box.Max})
	for y := max(bottom, box.Min.Y); y < min(top+2, box.Max.Y); y++ {
		for w := box.Min.X >> 6; w <= (box.Max.X-1)>>6; w++ {
			// Bit x of each word is one of the four cells that meet at the corner (x, y).
			upperRight, lowerRight := r.word(w, y), r.word(w, y-1)
			upperLeft, lowerLeft := upperRight<<1, lowerRight<<1
			if box.Min.X <= 64*w {
				upperLeft |= r.word(w-1, y) >> 63
				lowerLeft |= r.word(w-1, y-1) >> 63
			}
			some := upperRight | lowerRight | upperLeft | lowerLeft
			all := upperRight & lowerRight & upperLeft & lowerLeft
			for mixed := some &^ all & between(w, box.Min.X, box.Max.X-1); mixed != 0; mixed &= mixed - 1 {
				if !yield(image.Pt(64*w+bits.TrailingZeros64(mixed), y)) {
					return
				}
			}
		}
	}
}

// Faces yields the longest straight runs of the sides of cells that lie between a wall and free space. It
// covers the sides that begin at a corner within a box.
func (r *Raster) Faces(box image.Rectangle) iter.Seq2[image.Point, image.Point] {
	isFace := func(from, step image.Point) bool {
		return from.In(box) && r.Wall(from.X, from.Y) != r.Wall(from.X-step.Y, from.Y-step.X)
	}
	return func(yield func(from, to image.Point) bool) {
		for from := range r.Boundary(box) {
			for _, step := range [2]image.Point{{X: 1}, {Y: 1}} {
				if isFace(from.Sub(step), step) { // a run that began earlier goes on here
					continue
				}
				to := from
				for isFace(to, step) {
					to = to.Add(step)
				}
				if to != from && !yield(from, to) {
					return
				}
			}
		}
	}
}

// Same reports whether two rasters have the same extent and the same walls within a box.
func (r *Raster) Same(other *Raster, box image.Rectangle) bool {
	part := box.Intersect(r.Extent)
	if part != box.Intersect(other.Extent) {
		return false
	}
	for y := part.Min.Y; y < part.Max.Y; y++ {
		for w := part.Min.X >> 6; w <= (part.Max.X-1)>>6; w++ {
			if (r.word(w, y)^other.word(w, y))&between(w, part.Min.X, part.Max.X-1) != 0 {
				return false
			}
		}
	}
	return true
}

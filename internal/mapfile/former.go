package mapfile

import (
	"image"
	"image/color"
	"math"
)

// FormerCells returns the cells by the first release's rules, in which grey is the mean of the colours, the thresholds
// exclude their ends, and a dark transparent pixel can be a wall. The roadmap files of that release hold a checksum of
// these cells, and so it takes them to recognise their map. They are never planned on.
func (f *File) FormerCells() []int8 {
	return f.picture.cells(func(x, y int) int8 { return f.formerCell(f.picture.formerGreyAt(x, y)) })
}

func (p picture) formerGreyAt(x, y int) (grey float64, opaque bool) {
	if deep, ok := p.Image.(*image.Gray16); ok && p.netpbm {
		return math.Round(float64(deep.Gray16At(x, y).Y) / widen), true
	}
	c := color.NRGBAModel.Convert(p.At(x, y)).(color.NRGBA)
	return (float64(c.R) + float64(c.G) + float64(c.B)) / 3, c.A == math.MaxUint8
}

func (k *Keys) formerCell(grey float64, opaque bool) int8 {
	occupancy := 1 - grey/255
	if k.Negate {
		occupancy = grey / 255
	}
	switch {
	case k.Mode == "raw":
		return k.cell(uint8(math.Round(grey)))
	case occupancy > k.Occupied && (opaque || k.Mode == "trinary"):
		return occupied
	case !opaque:
		return unknown
	case occupancy < k.Free:
		return free
	case k.Mode == "scale" && k.Occupied > k.Free:
		return int8(math.Round(100 * (occupancy - k.Free) / (k.Occupied - k.Free)))
	}
	return unknown
}

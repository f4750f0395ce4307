package figure

import (
	"fmt"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/shadowplan/shadowplan/internal/atomicfile"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// CheckName returns an error unless Save can write a file of this name.
func CheckName(path string) error {
	if ext := textio.Ext(path); ext != ".png" && ext != ".svg" {
		return fmt.Errorf("%s: a plot's name must end in .png or .svg", path)
	}
	return nil
}

// Save draws the panels side by side, as PNG or SVG.
func Save(path string, panels ...*Panel) error {
	const height, gap = 4.6 * vg.Inch, 10
	width := vg.Length(gap)
	for _, p := range panels {
		width += vg.Length(p.Width)*height + gap
	}
	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	if textio.Ext(path) == ".png" {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(120))}
	}
	area := draw.New(canvas)
	left := vg.Length(gap)
	for _, p := range panels {
		area.Min = vg.Point{X: left, Y: gap / 2}
		area.Max = vg.Point{X: left + vg.Length(p.Width)*height, Y: height - gap/2}
		left = area.Max.X + gap
		if p.sameScale {
			p.equalise(p.DataCanvas(area).Size())
		}
		p.Draw(area)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := canvas.WriteTo(w)
		return err
	})
}

func (p *Panel) equalise(size vg.Point) {
	scale := math.Max((p.X.Max-p.X.Min)/float64(size.X), (p.Y.Max-p.Y.Min)/float64(size.Y))
	for axis, length := range map[*plot.Axis]vg.Length{&p.X: size.X, &p.Y: size.Y} {
		more := (scale*float64(length) - (axis.Max - axis.Min)) / 2
		axis.Min, axis.Max = axis.Min-more, axis.Max+more
	}
}

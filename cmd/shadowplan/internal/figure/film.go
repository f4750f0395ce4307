package figure

import (
	"image"
	"image/color"
	"image/color/palette"
	"image/gif"
	"io"
	"math"

	"github.com/golang/geo/r2"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/shadowplan/shadowplan/internal/atomicfile"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Frame is a moment of a simulated drive.
type Frame struct {
	Title          string
	Robot          sim.Shape
	Heading        [2]r2.Point
	Things, People []sim.Shape
	Touches        []r2.Point
	// Tracks holds each one's place now and in a second.
	Tracks        [][]r2.Point
	Echoes, Trail []r2.Point
	Plan          []r2.Point
}

var (
	navy  = color.NRGBA{G: 51, B: 153, A: 255}
	sand  = color.NRGBA{R: 204, G: 153, B: 102, A: 255}
	laser = color.NRGBA{R: 255, A: 255}
)

// Film saves frames that are some seconds apart as a GIF that plays in real time. It shows the floor round the robot's way, and has at
// most 300 of them. The floor may be nil.
func Film(path string, floor *sim.Floor, goal r2.Point, frames []Frame, seconds float64) error {
	const most, around = 300, 3 // frames, and metres
	region := r2.RectFromPoints(frames[len(frames)-1].Trail...).AddPoint(goal).ExpandedByMargin(around)
	if floor != nil && floor.Yaw == 0 {
		size := r2.Point{X: float64(floor.Width), Y: float64(floor.Height)}.Mul(floor.Resolution)
		region = region.ExpandedByMargin(around).Intersection(r2.RectFromPoints(floor.Origin, floor.Origin.Add(size)))
	}
	stride := max((len(frames)+most-1)/most, 2)
	var film gif.GIF
	for i := 0; i < len(frames); i += stride {
		p := newMap(frames[i].Title, "x (m)", "y (m)", region)
		if floor != nil {
			p.walls((*roadmap.Map)(floor), sim.Wall)
		}
		x, y := p.X, p.Y
		p.frame(frames[i], goal)
		p.X, p.Y = x, y // which the dots have widened
		film.Image = append(film.Image, p.picture())
		film.Delay = append(film.Delay, int(math.Round(100*seconds*float64(stride))))
	}
	return atomicfile.Write(path, func(w io.Writer) error { return gif.EncodeAll(w, &film) })
}

func (p *Panel) frame(f Frame, goal r2.Point) {
	for _, s := range f.Things {
		p.fill(sand, outlineOf(s))
	}
	for _, s := range f.People {
		p.fill(color.Gray{Y: 153}, outlineOf(s))
	}
	p.Dots("", laser, draw.BoxGlyph{}, 0.6, f.Echoes...)
	p.stroke(color.Black, 1, f.Tracks...)
	p.stroke(color.Gray{Y: 102}, 0.6, f.Trail)
	p.stroke(navy, 1.6, f.Plan)
	p.fill(navy, outlineOf(f.Robot))
	p.stroke(color.White, 1.2, f.Heading[:])
	p.Dots("", laser, draw.CrossGlyph{}, 6, f.Touches...)
	p.Dots("", color.Black, draw.PyramidGlyph{}, 5, goal)
}

// outlineOf returns about the rim of a shape. One with a margin is drawn by its hull.
func outlineOf(s sim.Shape) (rim []r2.Point) {
	const sides = 20
	if s.Margin == 0 {
		return s.Corners
	}
	for _, corner := range s.Corners {
		for i := range sides {
			rim = append(rim, corner.Add(plane.Heading(2*math.Pi*float64(i)/sides).Mul(s.Margin)))
		}
	}
	return plane.ConvexHull(rim)
}

// picture draws the panel in the web's 216 colours. Each is found by its place in that cube, since a search takes ten times as long.
func (p *Panel) picture() *image.Paletted {
	const height = 4.6 * vg.Inch
	canvas := vgimg.NewWith(vgimg.UseWH(vg.Length(p.Width)*height, height), vgimg.UseDPI(96))
	area := draw.New(canvas)
	p.equalise(p.DataCanvas(area).Size())
	p.Draw(area)
	drawn := canvas.Image().(*image.RGBA)
	picture := image.NewPaletted(drawn.Rect, palette.WebSafe)
	for i := range picture.Pix {
		for _, value := range drawn.Pix[4*i:][:3] {
			picture.Pix[i] = 6*picture.Pix[i] + uint8((int(value)+25)/51)
		}
	}
	return picture
}

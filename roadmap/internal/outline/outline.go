// Package outline traces the paths along which a disc can follow a map's walls. Lengths are in cells.
//
// Where there is room, the outline runs a small gap outside the walls grown by the disc's radius. So it
// rounds every convex corner. Where there is less room, it is the middle line of the passage, wherever
// that lies between the cells. docs/internals/methods.md says why it passes every door that the disc fits through.
package outline

import (
	"context"
	"image"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap/internal/raster"
)

// Disc is the robot, among its walls.
type Disc struct {
	Walls  *raster.Raster
	Radius float64
	// Berth, if above 0, widens the gap to the walls. Edges then keep most of the gap that their ends have.
	Berth float64
	// Confine returns the nearest place to p at which the disc's centre may be.
	Confine func(p r2.Point) r2.Point
}

// Offset returns how far from the walls the outline of a disc runs, where it has room. Its odd digits keep
// it from being the distance between two points of the lattice, where rounding would decide.
func Offset(radius, berth float64) float64 { return radius + max(0.7513, 0.1513*radius, 1.0013*berth) }

// Graph is the outline of the walls in one box. The disc can follow each edge.
type Graph struct {
	Vertices []Vertex
	Edges    [][2]int32
}

// Add appends another graph.
func (g *Graph) Add(other Graph) {
	first := int32(len(g.Vertices))
	g.Vertices = append(g.Vertices, other.Vertices...)
	for _, e := range other.Edges {
		g.Edges = append(g.Edges, [2]int32{first + e[0], first + e[1]})
	}
}

// Vertex is a place on the outline.
type Vertex struct {
	At r2.Point
	// Shared says that the outline goes on in another box, whose Graph has a vertex with the same Key.
	Shared bool
	Key    Key
}

// Key is a place, rounded so that each way of computing it gives the same.
type Key [2]int64

func keyOf(p r2.Point) Key {
	// The odd shift keeps round figures away from where the rounding flips.
	const scale, shift = 1 << 12, 0.3183
	return Key{int64(math.Floor(p.X*scale + shift)), int64(math.Floor(p.Y*scale + shift))}
}

// Trace returns the outline of the walls whose corners lie in a box. It depends only on the cells within
// twice the Offset, and two cells more, of the box. If ctx ends, it returns only a part.
func Trace(ctx context.Context, d Disc, box image.Rectangle) Graph {
	t := tracer{Disc: d, box: box, offset: Offset(d.Radius, d.Berth)}
	var sites []r2.Point
	for site := range d.Walls.Boundary(box.Inset(-int(2*t.offset) - 1)) {
		sites = append(sites, r2.Point{X: float64(site.X), Y: float64(site.Y)})
	}
	if len(sites) == 0 {
		return Graph{}
	}
	t.numbers = make(map[Key]int32, len(sites))
	index := plane.NewIndex(sites)
	var c cell
	for _, site := range sites {
		if t.inBox(site) && ctx.Err() == nil && c.set(d, index, site, t.offset) {
			t.follow(&c)
		}
	}
	return t.simplified()
}

// tracer builds the outline in full detail, with a vertex or more for each site. A site is a corner of a
// cell that lies on the surface of a wall.
type tracer struct {
	Disc
	box     image.Rectangle
	offset  float64
	nodes   []node
	numbers map[Key]int32
	sides   []side // scratch
}

// node is a vertex of the detailed outline. Few have more than two neighbours.
type node struct {
	Vertex
	next []int32
}

func (t *tracer) inBox(site r2.Point) bool { return image.Pt(int(site.X), int(site.Y)).In(t.box) }

// follow adds the edge of the part of a Voronoi cell that lies within the offset of its site. That is made
// of arcs, and of sides that it shares with other sites.
func (t *tracer) follow(c *cell) {
	t.sides = c.appendSidesWithin(t.sides[:0], t.offset)
	for i, s := range t.sides {
		from, to := c.site.Add(s.from), c.site.Add(s.to)
		// Between two sites that are nearer than its diameter the disc does not pass.
		if s.rival.Dot(s.rival) > 4*t.Radius*t.Radius {
			t.join(from, to)
		}
		if s.leaves {
			t.arc(c.site, s.to, t.sides[(i+1)%len(t.sides)].from)
		}
		if !t.inBox(c.site.Add(s.rival)) {
			t.share(from)
			t.share(to)
		}
	}
}

// arc adds the arc round a site, anticlockwise between two points that are given relative to it.
func (t *tracer) arc(site, from, to r2.Point) {
	const step = math.Pi / 12
	at := from
	if from.Dot(to) < t.offset*t.offset*0.96 { // over a step apart
		angle := math.Mod(math.Atan2(from.Cross(to), from.Dot(to))+2*math.Pi, 2*math.Pi)
		steps := math.Ceil(angle / step)
		for i := 1.0; i < steps; i++ {
			next := plane.Turn(from, plane.Heading(angle*i/steps))
			t.join(site.Add(at), site.Add(next))
			at = next
		}
	}
	t.join(site.Add(at), site.Add(to))
}

// number returns the node at a place, or -1 if the disc may not come near there.
func (t *tracer) number(p r2.Point) int32 {
	key := keyOf(p)
	v, known := t.numbers[key]
	if known {
		return v
	}
	v = -1
	if at := t.Confine(p); plane.Norm(at.Sub(p)) < t.offset-t.Radius {
		v = int32(len(t.nodes))
		t.nodes = append(t.nodes, node{Vertex: Vertex{At: at, Key: key}})
	}
	t.numbers[key] = v
	return v
}

func (t *tracer) share(p r2.Point) {
	if v := t.number(p); v >= 0 {
		t.nodes[v].Shared = true
	}
}

func (t *tracer) join(a, b r2.Point) {
	u, v := t.number(a), t.number(b)
	if u < 0 || v < 0 || u == v || slices.Contains(t.nodes[u].next, v) {
		return
	}
	t.nodes[u].next = append(t.nodes[u].next, v)
	t.nodes[v].next = append(t.nodes[v].next, u)
}

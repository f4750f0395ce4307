// Package markers lays out what RViz shows, in plain Go.
package markers

import (
	"fmt"
	"image/color"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/shade"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Kind is a marker's type, with visualization_msgs/Marker's values. Clear is the action DELETEALL.
type Kind int32

// The kinds in use.
const (
	Clear     Kind = 0
	LineStrip Kind = 4
	LineList  Kind = 5
	Text      Kind = 9
	Triangles Kind = 11
)

// Marker is a visualization_msgs/Marker. Its points are relative to At: RViz draws in float32, which
// would blur UTM coordinates.
type Marker struct {
	Namespace string
	ID        int
	Kind      Kind
	At        r3.Vector
	Scale     float64
	Colour    color.NRGBA
	Points    []r3.Vector
	Colours   []color.NRGBA // none, or one per point
	Text      string
}

func (m *Marker) add(height float64, points ...r2.Point) {
	for _, p := range points {
		if len(m.Points) == 0 {
			m.At = r3.Vector{X: p.X, Y: p.Y}
		}
		m.Points = append(m.Points, r3.Vector{X: p.X - m.At.X, Y: p.Y - m.At.Y, Z: height})
	}
}

// The heights of the layers, in metres.
const (
	shadowTop = 0.05
	pathLevel = 0.07
)

// Budgets that keep a message small enough to send at each replan.
const (
	maxOutlines = 400
	maxPoints   = 60_000
	maxLabels   = 8
	maxEdges    = 100_000
)

// reset comes first in every array. RViz counts it among the ids, so its namespace is used by no other.
var reset = Marker{Namespace: "clear", Kind: Clear, Scale: 1}

// Scene returns the shadows, and the paths of an answer, which may be nil.
func Scene(obstacles []*shadows.Field, a *planning.Answer) []Marker {
	all, points := []Marker{reset}, 0
	for i, o := range obstacles {
		most := min(max(maxOutlines/len(obstacles), 2), 10)
		m := shadowMarker(i, o.Outlines(most))
		if points+len(m.Points) > maxPoints { // every obstacle still shows, as a box
			box := o.Bounds().Vertices()
			m = shadowMarker(i, []shadows.Shadow{{Polygon: box[:], Risk: o.Risks()[len(o.Risks())-1]}})
		}
		points += len(m.Points)
		if len(m.Points) > 0 {
			all = append(all, m)
		}
	}
	if a != nil {
		all = append(all, paths(a)...)
	}
	return all
}

func shadowMarker(id int, outlines []shadows.Shadow) Marker {
	m := Marker{Namespace: "shadows", ID: id, Kind: Triangles, Scale: 1, Colour: color.NRGBA{255, 255, 255, 170}}
	for k, o := range outlines {
		tint := shade.Risk(o.Risk)
		tint.A = m.Colour.A
		// Riskier shadows lie higher, so that they show through the rest.
		height := shadowTop * (0.1 + 0.8*o.Risk + 0.1*float64(k)/float64(len(outlines)))
		m.add(height, triangulate(o.Polygon)...)
		for len(m.Colours) < len(m.Points) {
			m.Colours = append(m.Colours, tint)
		}
	}
	return m
}

func paths(a *planning.Answer) (all []Marker) {
	n := len(a.Paths)
	labelStride := (n + maxLabels - 1) / maxLabels
	labels := 0
	for i, p := range a.Paths {
		line := p.Line()
		if len(line) < 2 {
			continue
		}
		m := Marker{Namespace: "paths", ID: i, Kind: LineStrip, Scale: 0.03, Colour: shade.Path(i, n)}
		m.add(pathLevel, line...)
		all = append(all, m)
		if i == a.Selected {
			all = append(all, highlighted(m))
		}
		if i%labelStride == 0 || i == n-1 || i == a.Selected {
			// Labels are spread along the way, since the paths run close together.
			share := 0.15 + 0.7*float64(labels)/(maxLabels+1)
			all = append(all, label(m, p, along(line, p.Length*share)))
			labels++
		}
	}
	return all
}

// highlighted returns a path's marker again, wider and just above it.
func highlighted(path Marker) Marker {
	path.Namespace = "selected"
	path.ID = 0
	path.Scale = 0.1
	path.At.Z = 0.01
	return path
}

func label(path Marker, p planning.Path, at r2.Point) Marker {
	return Marker{
		Namespace: "labels",
		ID:        path.ID,
		Kind:      Text,
		At:        r3.Vector{X: at.X, Y: at.Y, Z: 0.3},
		Scale:     0.2,
		Colour:    path.Colour,
		Text:      fmt.Sprintf("%.2fm\nrisk=%.2g", p.Length, p.Risk), // no spaces, which RViz draws very wide
	}
}

func along(line []r2.Point, distance float64) r2.Point {
	for i, p := range line[1:] {
		step := p.Sub(line[i]).Norm()
		if distance < step {
			return plane.Lerp(line[i], p, distance/step)
		}
		distance -= step
	}
	return line[len(line)-1]
}

// Roadmap returns the edges, or an even share of them if there are very many. For nil it only clears.
func Roadmap(r *roadmap.Roadmap) []Marker {
	if r == nil || r.Graph().Edges() == 0 {
		return []Marker{reset}
	}
	m := Marker{Namespace: "roadmap", Kind: LineList, Scale: 0.005, Colour: color.NRGBA{130, 130, 130, 90}}
	for e := 0; e < r.Graph().Edges(); e += r.Graph().Edges()/maxEdges + 1 {
		u, v := r.Graph().Ends(e)
		m.add(0.002, plane.Point(r.Config(u)), plane.Point(r.Config(v)))
	}
	return []Marker{reset, m}
}

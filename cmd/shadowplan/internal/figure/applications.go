package figure

import (
	"image/color"
	"math"

	"github.com/golang/geo/r2"
	"gonum.org/v1/plot/plotter"

	"github.com/shadowplan/shadowplan/inspection"
	"github.com/shadowplan/shadowplan/internal/shade"
	"github.com/shadowplan/shadowplan/roads"
)

// Coverage returns an inspection's front, and its bound unless the two are one.
func Coverage(r inspection.Result) *Panel {
	var walks, bound []r2.Point
	for _, w := range r.Walks {
		percent := 100 * float64(w.Seen) / float64(max(r.Seeable, 1))
		walks = append(walks, r2.Point{X: w.Length, Y: percent})
		bound = append(bound, r2.Point{X: w.LeastLength, Y: percent})
	}
	p := Front(frontTitle(len(walks), r.Complete), "length", "coverage (% of the points that can be seen)", walks, -1)
	p.Width, p.Legend.Top = 1.4, false
	if !r.Complete {
		p.Curve("proved: no walk lies left of this", color.Black, plotter.PostStep, bound...)
	}
	return p
}

// Roads returns the network by surface with the routes, and then their front.
func Roads(network *roads.Network, routes []roads.Route) []*Panel {
	const kmPerDegree = 111.195
	origin := routes[0].Line[0]
	project := func(places []roads.Place) (line []r2.Point) {
		for _, p := range places {
			east := math.Remainder(p.Lon-origin.Lon, 360) * math.Cos(origin.Lat*math.Pi/180)
			line = append(line, r2.Point{X: east, Y: p.Lat - origin.Lat}.Mul(kmPerDegree))
		}
		return line
	}
	var lines [][]r2.Point
	var front []r2.Point
	region := r2.EmptyRect()
	for _, r := range routes {
		lines = append(lines, project(r.Line))
		front = append(front, r2.Point{X: r.Length / 1000, Y: r.LongestUnpaved})
		region = region.Union(r2.RectFromPoints(lines[len(lines)-1]...))
	}
	p := newMap("Routes (map data © OpenStreetMap contributors)", "east (km)", "north (km)", region.ExpandedByMargin(region.Size().Norm()/10))
	bySurface := map[bool][][]r2.Point{}
	for places, paved := range network.Lines() {
		bySurface[paved] = append(bySurface[paved], project(places))
	}
	p.routes(lines, -1, 2.4)
	for i, tint := range []color.Color{color.Gray{Y: 150}, shade.Risk(0.2)} {
		p.stroke(tint, 0.6, bySurface[i == 0]...)
		p.Curve([]string{"paved", "unpaved"}[i], tint, plotter.NoStep)
	}
	return []*Panel{p, Front("Trade-off", "length (km)", "longest unpaved stretch (m)", front, -1)}
}

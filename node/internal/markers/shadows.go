package markers

import (
	"cmp"
	"image/color"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/shade"
	"github.com/shadowplan/shadowplan/shadows"
)

// Budgets that keep a message small enough to send at each replan.
const (
	maxOutlines = 400
	maxPoints   = 60_000
)

// patch is one shadow, filled.
type patch struct {
	triangles []r2.Point
	risk      float64
}

// shadowMarkers draws all shadows as one marker, from the least risky to the most. RViz orders transparent
// markers by the camera, so with one for each obstacle a neighbour's rim could hide a core.
func shadowMarkers(obstacles []*shadows.Field) []Marker {
	var all []patch
	points := 0
	for _, o := range obstacles {
		own, count := patches(o.Outlines(min(max(maxOutlines/len(obstacles), 2), 8)))
		if count > 0 && points+count > maxPoints { // every obstacle still shows, as a box
			box := o.Bounds().Vertices()
			own, count = patches([]shadows.Shadow{{Polygon: box[:], Risk: slices.Max(o.Risks())}})
		}
		all = append(all, own...)
		points += count
	}
	if points == 0 {
		return nil
	}
	slices.SortStableFunc(all, func(a, b patch) int { return cmp.Compare(a.risk, b.risk) })

	m := Marker{Namespace: "shadows", Kind: Triangles, Scale: 1, Colour: color.NRGBA{255, 255, 255, 254}}
	for i, p := range all {
		m.add(shadowTop*(0.1+0.9*float64(i)/float64(len(all))), p.triangles...)
		// The rims lie on one another, so each is faint enough for a wall to show through them all.
		tint := shade.Risk(p.risk)
		tint.A = uint8(50 + 110*p.risk*p.risk)
		m.Colours = append(m.Colours, slices.Repeat([]color.NRGBA{tint}, len(p.triangles))...)
	}
	return []Marker{m}
}

func patches(outlines []shadows.Shadow) (all []patch, points int) {
	for _, o := range outlines {
		p := patch{triangulate(o.Polygon), o.Risk}
		all = append(all, p)
		points += len(p.triangles)
	}
	return all, points
}

package markers

import (
	"fmt"
	"image/color"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/shade"
	"github.com/shadowplan/shadowplan/node/internal/planning"
)

var (
	navy  = color.NRGBA{10, 35, 110, 255}
	white = color.NRGBA{255, 255, 255, 255}
)

// paths draws the set in thin lines, and the selected path in a bold one. It labels that and the set's two ends, and says why
// that path was selected.
func paths(a *planning.Answer, texts *placer) (all []Marker) {
	if a.Selected >= 0 && a.Paths[a.Selected].Length > 0 {
		p := &a.Paths[a.Selected]
		all = append(all,
			line("selected", 0, p.Line(), selectedLevel+0.01, 0.11, navy),
			line("selected", 1, p.Line(), selectedLevel, 0.2, white),
		)
		all = append(all, selectedLabel(a, texts)...)
	}
	for i := range a.Paths {
		p := &a.Paths[i]
		if p.Length == 0 {
			continue
		}
		colour := shade.Path(i, len(a.Paths))
		all = append(all, line("paths", i, p.Line(), pathLevel, 0.035, colour))
		if i != a.Selected && (i == 0 || i == a.Safest()) {
			all = append(all, label(i, p, colour, texts))
		}
	}
	return all
}

func line(namespace string, id int, points []r2.Point, level, width float64, colour color.NRGBA) Marker {
	m := Marker{Namespace: namespace, ID: id, Kind: LineStrip, Scale: width, Colour: colour}
	m.add(level, points...)
	return m
}

// label returns a path's figures, beside it.
func label(id int, p *planning.Path, colour color.NRGBA, texts *placer) Marker {
	const height = 0.36
	rows := figures(p)
	return text("labels", id, texts.place(textSize(rows, height), beside(p)), rows, height, colour)
}

// selectedLabel returns the selected path's figures, with the reason for it under them.
func selectedLabel(a *planning.Answer, texts *placer) []Marker {
	const large, small = 0.55, 0.3
	p := &a.Paths[a.Selected]
	rows, reason := figures(p), wrap(a.Reason, 28)
	upper, lower := textSize(rows, large), textSize(reason, small)
	centre := texts.place(r2.Point{X: max(upper.X, lower.X), Y: upper.Y + lower.Y}, beside(p))
	return []Marker{
		text("labels", a.Selected, centre.Add(r2.Point{Y: lower.Y / 2}), rows, large, navy),
		text("labels", len(a.Paths), centre.Sub(r2.Point{Y: upper.Y / 2}), reason, small, navy),
	}
}

// figures returns a path's length or time, and its risk.
func figures(p *planning.Path) []string {
	rows := []string{fmt.Sprintf("%.1f m", p.Length), fmt.Sprintf("risk %.2g", p.Risk)}
	if p.Times != nil {
		rows[0] = fmt.Sprintf("%.1f s", p.Times[len(p.Times)-1])
	}
	return rows
}

// beside returns the places beside a path, from its middle outwards.
func beside(p *planning.Path) (anchors []anchor) {
	line := p.Line()
	for fromMiddle := 0.0; fromMiddle < 0.4; fromMiddle += 0.05 {
		for _, share := range []float64{0.5 - fromMiddle, 0.5 + fromMiddle} {
			at, heading := along(line, p.Length*share)
			anchors = append(anchors, anchor{at, heading.Ortho(), 0.15}, anchor{at, heading.Ortho().Mul(-1), 0.15})
		}
	}
	return anchors
}

// along returns the point at a distance along a line, and its direction there.
func along(line []r2.Point, distance float64) (at, heading r2.Point) {
	for i, p := range line[1:] {
		step := p.Sub(line[i])
		if distance < step.Norm() {
			return plane.Lerp(line[i], p, distance/step.Norm()), step.Normalize()
		}
		distance -= step.Norm()
	}
	return line[len(line)-1], r2.Point{X: 1}
}

package markers

import (
	"image/color"
	"slices"

	"github.com/shadowplan/shadowplan/internal/shade"
)

// forecasts outlines where each moving obstacle will be at a few times up to the horizon. A ring of the same colour shows
// where the selected path is at each of those times.
func (s Scene) forecasts() []Marker {
	m := Marker{Namespace: "predictions", Kind: LineList, Scale: 0.03, Colour: white}
	var rings []Marker
	for i, t := range shade.Times(s.Horizon) {
		colour := shade.Future(t/s.Horizon, 255)
		for _, o := range s.Obstacles {
			outline := o.Predicted(t)
			if len(m.Points)+2*len(outline) > maxPoints {
				break
			}
			for k, p := range outline {
				m.add(shadowTop, p, outline[(k+1)%len(outline)])
			}
			m.Colours = append(m.Colours, slices.Repeat([]color.NRGBA{colour}, 2*len(outline))...)
		}
		if a := s.Answer; a != nil && a.Selected >= 0 && s.Trouble == "" {
			if at, underWay := a.Paths[a.Selected].At(t); underWay {
				rings = append(rings, line("times", i, circle(at, 0.14, 0), tripLevel, 0.07, colour))
			}
		}
	}
	if len(m.Points) == 0 {
		return nil
	}
	return append(rings, m)
}

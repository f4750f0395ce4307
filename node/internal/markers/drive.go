package markers

import (
	"fmt"
	"image/color"
	"slices"

	"github.com/golang/geo/r2"
)

// Drive is what the controller's picture shows. Its answer has the trajectory as its one path.
type Drive struct {
	Scene
	// WaitsFor is the id of whoever the robot gives way to, and Blocked names what is on its route.
	WaitsFor, Blocked string
}

var teal = color.NRGBA{0, 150, 160, 255}

// Markers returns the whole picture, which replaces the one before.
func (d Drive) Markers() []Marker {
	forecasts := d.forecasts()
	texts := d.standStill()
	all := slices.Concat([]Marker{reset}, shadowMarkers(d.Obstacles), forecasts)
	if d.Trouble != "" {
		return append(all, d.notice(texts, "BRAKING", d.Trouble, red)...)
	}
	if d.Answer == nil || d.Robot == nil {
		return all
	}
	p := &d.Answer.Paths[0]
	if p.Length > 0 {
		all = append(all, line("trajectory", 0, p.Line(), selectedLevel+0.02, 0.09, teal))
	}
	headline, colour := fmt.Sprintf("risk %.2g", p.Risk), teal
	if p.Risk > d.Answer.MaxRisk {
		headline, colour = headline+", OVER THE LIMIT", amber
	}
	reason := ""
	if d.Blocked != "" {
		reason = "blocked by " + d.Blocked
	}
	for _, o := range d.Obstacles {
		if o.ID() == d.WaitsFor {
			reason = "waiting for " + o.ID()
			at, radius := o.Bounds().Center(), 0.5 // metres
			towards := d.Robot.Sub(at).Normalize().Mul(radius)
			all = append(all, line("waiting", 0, circle(at, radius, 0), tripLevel, 0.07, magenta))
			all = append(all, line("waiting", 1, []r2.Point{at.Add(towards), d.Robot.Point}, tripLevel, 0.03, magenta))
		}
	}
	return append(all, d.notice(texts, headline, reason, colour)...)
}

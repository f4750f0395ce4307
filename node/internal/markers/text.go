package markers

import (
	"image/color"
	"strings"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
)

var (
	red   = color.NRGBA{200, 20, 20, 255}
	amber = color.NRGBA{150, 85, 0, 255}
)

// status says, above the robot, why there is no path to follow or what is amiss with it.
func (s Scene) status() []Marker {
	reason, colour := s.reason()
	if reason == "" {
		return nil
	}
	var at r2.Point
	switch {
	case s.Robot != nil:
		at = s.Robot.Point
	case s.Answer != nil && len(s.Answer.Trip) > 0:
		at = s.Answer.Trip[0].Point
	}
	const height = 0.4
	rows := wrap(reason, 44)
	at.Y += s.Radius + 0.5 + textSize(rows, height).Y/2
	return []Marker{text("status", 0, at, rows, height, colour)}
}

func (s Scene) reason() (string, color.NRGBA) {
	switch a := s.Answer; {
	case s.Trouble != "":
		return s.Trouble, red
	case a == nil:
		return "", red
	case a.SelectedOnly().Code != errcode.OK:
		return a.SelectedOnly().Message, red
	case a.Caveat == "" && a.CutShort:
		return "not proved: the search was cut short", amber
	default:
		return a.Caveat, amber
	}
}

// wrap breaks a text into rows of about so many letters.
func wrap(text string, width int) (rows []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(rows) - 1; last >= 0 && len(rows[last])+len(word) < width {
			rows[last] += " " + word
		} else {
			rows = append(rows, word)
		}
	}
	return rows
}

// textSize estimates how much ground some rows cover.
func textSize(rows []string, height float64) r2.Point {
	longest := 0
	for _, row := range rows {
		longest = max(longest, len(row))
	}
	return r2.Point{X: 0.5 * height * float64(longest), Y: height * float64(len(rows))}
}

func text(namespace string, id int, at r2.Point, rows []string, height float64, colour color.NRGBA) Marker {
	return Marker{
		Namespace: namespace,
		ID:        id,
		Kind:      Text,
		At:        r3.Vector{X: at.X, Y: at.Y, Z: textLevel},
		Scale:     height,
		Colour:    colour,
		Text:      strings.Join(rows, "\n"),
	}
}

package markers

import (
	"image/color"
	"slices"
	"strings"
	"unicode"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
)

var (
	red   = color.NRGBA{170, 0, 0, 255}
	amber = color.NRGBA{150, 85, 0, 255}
)

// status says, near the robot, why there is no path to follow or what is amiss with it.
func (s Scene) status(texts *placer) []Marker {
	headline, reason, colour := s.reason()
	if reason == "" {
		return nil
	}
	return s.notice(texts, headline, reason, colour)
}

// notice returns a text near the robot.
func (s Scene) notice(texts *placer, headline, reason string, colour color.NRGBA) []Marker {
	var at r2.Point
	switch {
	case s.Robot != nil:
		at = s.Robot.Point
	case s.Answer != nil && len(s.Answer.Trip) > 0:
		at = s.Answer.Trip[0].Point
	}
	var anchors []anchor
	for gap := s.Radius + 0.4; gap < s.Radius+3; gap++ {
		anchors = append(anchors, anchor{at, r2.Point{Y: 1}, gap}, anchor{at, r2.Point{Y: -1}, gap})
	}
	const height = 0.42
	rows := slices.Concat([]string{headline}, wrap(strings.Map(inFont, reason), 40))
	return []Marker{text("status", 0, texts.place(textSize(rows, height), anchors), rows, height, colour)}
}

func (s Scene) reason() (headline, reason string, colour color.NRGBA) {
	switch a := s.Answer; {
	case s.Trouble != "":
		return "NOT PLANNING", s.Trouble, red
	case a == nil:
		return "", "", red
	case a.Code != errcode.OK:
		return "NO PATH", a.Message, red
	case a.Selected < 0:
		return "TOO RISKY", a.SelectedOnly().Message, red
	case a.Caveat == "" && a.CutShort:
		return "NOT PROVED", "the search was cut short, so a better path may exist", amber
	default:
		return "OVER THE LIMIT", a.Caveat, amber
	}
}

// inFont replaces a letter that RViz's font lacks, as an obstacle's id may have.
func inFont(letter rune) rune {
	if letter > unicode.MaxASCII {
		return '?'
	}
	return letter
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
	return r2.Point{X: 0.45 * height * float64(longest), Y: height * float64(len(rows))}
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

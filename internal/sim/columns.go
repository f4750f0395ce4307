package sim

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/textio"
)

// wanted names a recording's columns, in their usual order.
var wanted = []string{"time", "id", "x", "y"}

// units holds what a value in each unit is worth in seconds or in metres, for each of those columns.
var units = [4]map[string]float64{{"": 1, "s": 1, "sec": 1, "seconds": 1, "ms": 1e-3}, nil, lengths, lengths}

var lengths = map[string]float64{"": 1, "m": 1, "metres": 1, "meters": 1, "cm": 0.01, "mm": 1e-3}

// table reads the lines of a recording.
type table struct {
	heading   []column // nil if it has none
	commented bool     // the heading is a comment, and so may be a sentence
	begun     bool
}

type column struct{ name, unit string }

// read returns the wanted values of a line, if it is a row.
func (t *table) read(l *textio.Line) (values [4]float64, isRow bool) {
	if l.SplitTable(); !t.begun && l.IsHeading() {
		t.takeHeading(l)
		return values, false
	}
	if len(l.Fields) == 0 {
		return values, false
	}
	if !t.begun {
		t.begin(len(l.Fields))
	}
	last := 0
	for _, name := range wanted {
		last = max(last, t.index(name))
	}
	if len(l.Fields) <= last || len(l.Fields) > len(t.heading) { // a row may end in empty columns
		l.Want(namesOf(t.heading)...)
	}
	for i, name := range wanted {
		c, scale := t.heading[t.index(name)], 1.0
		if units[i] != nil {
			scale = units[i][c.unit]
		}
		if scale == 0 {
			l.Fail(fmt.Errorf("the heading gives %s in %.20q; want seconds and metres, or ms, cm or mm", name, c.unit))
		}
		values[i] = scale * l.Float(t.index(name), name)
	}
	return values, true
}

// begin settles the heading at the first row.
func (t *table) begin(fields int) {
	switch t.begun = true; {
	case t.heading == nil:
		t.heading = columnsOf(strings.Join(wanted, ","))
	case t.commented && fields == len(wanted):
		t.heading = slices.DeleteFunc(t.heading, func(c column) bool { return !slices.Contains(wanted, c.name) })
	}
}

func (t *table) index(name string) int { return slices.Index(namesOf(t.heading), name) }

// takeHeading takes a line that comes before the rows. One with under four fields is a title, and a comment may say anything.
func (t *table) takeHeading(l *textio.Line) {
	text, commented := strings.CutPrefix(l.Text, "#")
	if _, list, found := strings.Cut(text, ":"); commented && found {
		text = list
	}
	columns := columnsOf(strings.TrimLeft(text, "# "))
	names := namesOf(columns)
	switch lacks := slices.ContainsFunc(wanted, func(name string) bool { return !slices.Contains(names, name) }); {
	case !lacks && (!commented || t.heading == nil || t.commented):
		t.heading, t.commented = columns, commented
	case lacks && !commented && len(l.Fields) >= len(wanted):
		l.Fail(fmt.Errorf("the columns are %.80q; want time, id, x and y among them", strings.Join(l.Fields, ",")))
	}
}

var (
	bracketedUnit = regexp.MustCompile(`\s*[(\[]\s*([^)\]]*?)\s*[)\]]`)
	joinedUnit    = regexp.MustCompile(`^(time|x|y)_(s|ms|m|cm|mm)$`)
)

// columnsOf splits a heading. A unit is written as in "x (m)", "x [m]", "x/m" or "x_m".
func columnsOf(heading string) (columns []column) {
	heading, _, _ = strings.Cut(bracketedUnit.ReplaceAllString(strings.ToLower(heading), "/$1"), "#")
	l := textio.Line{Text: heading, Fields: strings.Fields(heading)}
	l.SplitTable()
	for _, field := range l.Fields {
		name, unit, _ := strings.Cut(joinedUnit.ReplaceAllString(field, "$1/$2"), "/")
		columns = append(columns, column{strings.TrimSpace(name), strings.TrimSpace(unit)})
	}
	return columns
}

func namesOf(columns []column) (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

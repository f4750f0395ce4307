// Package cloudfile reads labelled point clouds, from PLY or from plain rows of coordinates.
package cloudfile

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// Cloud is a file's points. Labels is nil if they have none.
type Cloud struct {
	Points []r3.Vector
	Labels []int
}

// Read tells the format from the content. Rows are "x y z" or "x y z label".
func Read(path string) (*Cloud, error) {
	c := new(Cloud)
	err := textio.Read(path, limits.FileBytes, func(raw *bufio.Reader) error {
		r := bufio.NewReader(textio.Decode(raw))
		if head, _ := r.Peek(64); strings.EqualFold(firstWord(head), "ply") {
			return c.readPLY(r)
		}
		return c.readRows(r)
	})
	if err == nil && len(c.Points) == 0 {
		err = textio.In(path, errors.New("the file has no points"))
	}
	return c, err
}

func firstWord(text []byte) string {
	for word := range strings.FieldsSeq(string(text)) {
		return word
	}
	return ""
}

func (c *Cloud) readRows(r *bufio.Reader) error {
	width := 0
	columns := [4]int{0, 1, 2, 3}
	return textio.Scan(r, func(l *textio.Line) error {
		l.SplitTable()
		if len(l.Fields) == 0 {
			return nil
		}
		if len(c.Points) == 0 && l.IsHeading() {
			if named := columnsOf(l.Fields); min(named[0], named[1], named[2]) >= 0 {
				width = len(l.Fields)
				columns = named
			}
			return nil
		}
		if width == 0 {
			width = min(max(len(l.Fields), 3), 4)
			if width == 3 {
				columns[3] = -1
			}
		}
		if len(l.Fields) != width {
			return fmt.Errorf("%d fields; want %d, for x y z and perhaps a label (a decimal comma adds fields)", len(l.Fields), width)
		}
		return c.addRow(l, columns)
	})
}

// columnsOf finds x, y, z and the label among the names. One that is absent is -1.
func columnsOf(names []string) (columns [4]int) {
	for i, want := range [4]string{"x", "y", "z", "label"} {
		columns[i] = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, want) })
	}
	return columns
}

func (c *Cloud) addRow(l *textio.Line, columns [4]int) error {
	p := r3.Vector{X: l.Float(columns[0], "x"), Y: l.Float(columns[1], "y"), Z: l.Float(columns[2], "z")}
	c.Points = append(c.Points, p)
	if columns[3] >= 0 {
		c.Labels = append(c.Labels, l.Int(columns[3], "the label", math.MaxInt32))
	}
	return limits.Check("points", len(c.Points), limits.CloudPoints)
}

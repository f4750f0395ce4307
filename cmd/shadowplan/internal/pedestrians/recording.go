// Package pedestrians drives a simulated robot through recordings of real people. docs/pedestrians.md gives the method.
package pedestrians

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// Recording is some people's walks.
type Recording struct {
	Name   string
	people []*person
}

// person is one walk, in the order of time.
type person struct {
	times  []float64
	places []r2.Point
}

func (p *person) first() float64 { return p.times[0] }
func (p *person) last() float64  { return p.times[len(p.times)-1] }

// at returns where the person is, if in view. Between two rows people go straight.
func (p *person) at(time float64) (place r2.Point, inView bool) {
	if time < p.first() || time > p.last() {
		return place, false
	}
	i := sort.SearchFloat64s(p.times, time)
	if i == 0 {
		return p.places[0], true
	}
	return plane.Lerp(p.places[i-1], p.places[i], (time-p.times[i-1])/(p.times[i]-p.times[i-1])), true
}

// approaching is at, except that the person is in view for some seconds before the first row too, and comes straight to
// it. A recording's people appear from nowhere at its edge, where a robot's own sensor would have seen them coming.
func (p *person) approaching(time, leadIn float64) (place r2.Point, inView bool) {
	early := p.first() - time
	if early <= 0 || early > leadIn {
		return p.at(time)
	}
	later := min(2, len(p.times)-1)
	return plane.Lerp(p.places[0], p.places[later], -early/max(p.times[later]-p.first(), 1e-3)), true
}

// during returns the people who are in view at some time between two.
func (r *Recording) during(from, to float64) []*person {
	return slices.DeleteFunc(slices.Clone(r.people), func(p *person) bool { return p.last() < from || p.first() > to })
}

// ReadAll reads a recording, or each CSV file in a folder.
func ReadAll(path string) (all []*Recording, err error) {
	files := []string{path}
	if entries, err := os.ReadDir(path); err == nil {
		files = nil
		for _, entry := range entries {
			if textio.Ext(entry.Name()) == ".csv" {
				files = append(files, filepath.Join(path, entry.Name()))
			}
		}
	}
	if len(files) == 0 {
		return nil, textio.In(path, errors.New("it holds no CSV file"))
	}
	for _, file := range files {
		r, err := Read(file)
		if err != nil {
			return nil, err
		}
		all = append(all, r)
	}
	return all, nil
}

// Read reads a table with the columns time, id, x and y, in seconds and metres.
func Read(path string) (*Recording, error) {
	type row struct {
		line int
		time float64
		at   r2.Point
	}
	var walks [][]row
	index := map[float64]int{}
	names := []string{"time", "id", "x", "y"}
	err := textio.Rows(path, func(l *textio.Line) error {
		if l.SplitTable(); len(l.Fields) == 0 {
			return nil
		}
		if len(walks) == 0 && l.IsHeading() {
			return takeHeading(&names, l.Fields)
		}
		l.Want(names...)
		value := func(name string) float64 { return l.Float(slices.Index(names, name), name) }
		r, id := row{l.Number, value("time"), r2.Point{X: value("x"), Y: value("y")}}, value("id")
		if _, known := index[id]; !known {
			index[id] = len(walks)
			walks = append(walks, nil)
		}
		walks[index[id]] = append(walks[index[id]], r)
		l.Fail(cmp.Or(limits.Position("the row", r.at.X, r.at.Y), limits.Within("time", r.time, -1e10, 1e10)))
		return nil
	})
	if err == nil && len(walks) == 0 {
		err = textio.In(path, errors.New("it has no rows"))
	}
	if err != nil {
		return nil, err
	}
	name, _, _ := strings.Cut(filepath.Base(path), ".")
	recording := &Recording{Name: name}
	for _, rows := range walks {
		slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.time, b.time) })
		p := new(person)
		for i, r := range rows {
			if i > 0 && r.time == p.last() {
				return nil, textio.In(path, textio.At(r.line, fmt.Errorf("this id has a row for the time %v already", r.time)))
			}
			p.times, p.places = append(p.times, r.time), append(p.places, r.at)
		}
		recording.people = append(recording.people, p)
	}
	return recording, nil
}

// takeHeading takes the names of the columns from a heading. One with under four fields is a title.
func takeHeading(names *[]string, fields []string) error {
	if len(fields) < 4 {
		return nil
	}
	heading := strings.Split(strings.ToLower(strings.Join(fields, "\n")), "\n")
	for _, name := range []string{"time", "id", "x", "y"} {
		if !slices.Contains(heading, name) {
			return fmt.Errorf("the columns are %.80q; want time, id, x and y among them", strings.Join(fields, ","))
		}
	}
	*names = heading
	return nil
}

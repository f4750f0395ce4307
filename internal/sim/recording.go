package sim

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// Recording is some real people's walks.
type Recording struct {
	Name  string
	Walks []Script
}

// ReadRecordings reads a recording, or each CSV file in a folder.
func ReadRecordings(path string) (all []*Recording, err error) {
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
		r, err := ReadRecording(file)
		if err != nil {
			return nil, err
		}
		all = append(all, r)
	}
	return all, nil
}

// ReadRecording reads a table with the columns time, id, x and y. docs/reference/formats.md describes it.
func ReadRecording(path string) (*Recording, error) {
	type row struct {
		line int
		time float64
		at   r2.Point
	}
	var walks [][]row
	index := map[float64]int{}
	var table table
	err := textio.Lines(path, func(l *textio.Line) error {
		values, isRow := table.read(l)
		if !isRow {
			return nil
		}
		r, id := row{l.Number, values[0], r2.Point{X: values[2], Y: values[3]}}, values[1]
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
		var p Script
		for i, r := range rows {
			if i > 0 && r.time == p.Ends() {
				return nil, textio.In(path, textio.At(r.line, fmt.Errorf("this id has a row for the time %v already", r.time)))
			}
			p.Times, p.Places = append(p.Times, r.time), append(p.Places, r.at)
		}
		recording.Walks = append(recording.Walks, p)
	}
	return recording, nil
}

package textio

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Fail records an error unless there is one already.
func (l *Line) Fail(err error) {
	if l.err == nil {
		l.err = err
	}
}

// Failed reports whether the line has an error.
func (l *Line) Failed() bool { return l.err != nil }

// Want fails unless the line has exactly these fields.
func (l *Line) Want(names ...string) {
	if len(l.Fields) != len(names) {
		l.Fail(fmt.Errorf("%d fields; want %d: %s", len(l.Fields), len(names), strings.Join(names, " ")))
	}
}

func (l *Line) field(i int, name string) string {
	if i >= len(l.Fields) {
		l.Fail(fmt.Errorf("the row is short: %s is missing", name))
		return "0"
	}
	return l.Fields[i]
}

// Float returns field i as a finite number.
func (l *Line) Float(i int, name string) float64 {
	v, err := Float(name, l.field(i, name))
	l.Fail(err)
	return v
}

// Int returns field i as a whole number from 0 to most.
func (l *Line) Int(i int, name string, most int) int {
	s := l.field(i, name)
	v, err := strconv.Atoi(s)
	if err != nil { // a spreadsheet may write 10 as 10.0 or 1E+01
		if f, bad := Float(name, s); bad == nil && f == math.Trunc(f) && math.Abs(f) < 1<<53 {
			v, err = int(f), nil
		}
	}
	if err != nil || v < 0 || v > most {
		want := "a whole number from 0"
		if most < math.MaxInt {
			want += fmt.Sprint(" to ", most)
		}
		l.Fail(fmt.Errorf("%s is %.40q; want %s", name, s, want))
		return 0
	}
	return v
}

// Float parses a finite number, and says what is wrong with anything else.
func Float(name, s string) (float64, error) {
	v, err := strconv.ParseFloat(s, 64)
	switch {
	case err == nil && !math.IsNaN(v) && !math.IsInf(v, 0) && !strings.ContainsAny(s, "xX_"):
		return v, nil
	case err != nil && isNumber(strings.Replace(s, ",", ".", 1)):
		return 0, fmt.Errorf("%s is %.40q, with a decimal comma; write a point", name, s)
	}
	return 0, fmt.Errorf("%s is %.40q; want a finite number", name, s)
}

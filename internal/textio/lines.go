package textio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// Line is a line that is not blank. Its methods keep the first error, so that a reader can take all
// its fields and leave the check to Lines.
type Line struct {
	Number int
	Text   string   // trimmed
	Fields []string // split at white space, up to any #
	err    error
}

// Lines calls visit for each line of a file that is not blank. The Line is reused.
func Lines(path string, visit func(*Line) error) error {
	return Read(path, limits.FileBytes, func(r *bufio.Reader) error { return Scan(Decode(r), visit) })
}

// Rows is Lines without the lines that hold only a comment.
func Rows(path string, visit func(*Line) error) error {
	return Lines(path, func(l *Line) error {
		if len(l.Fields) == 0 {
			return nil
		}
		return visit(l)
	})
}

// Scan is Lines for text that is already open.
func Scan(r io.Reader, visit func(*Line) error) error {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, 1<<16), limits.LineBytes)
	scanner.Split(splitLines)
	var l Line
	for scanner.Scan() && scanner.Err() == nil { // after a failed read, the last line may be half of one
		l.Number++
		l.Text = strings.TrimFunc(string(UTF8(scanner.Bytes())), isPadding)
		if l.Text == "" {
			continue
		}
		data, comment, _ := strings.Cut(l.Text, "#")
		if comment != "" && spreadsheetError.MatchString(comment) { // or the row would pass for a comment
			return At(l.Number, fmt.Errorf("#%s is a spreadsheet's error, not a value", spreadsheetError.FindString(comment)))
		}
		l.Fields = l.Fields[:0]
		for field := range strings.FieldsSeq(data) {
			l.Fields = append(l.Fields, field)
		}
		if err := visit(&l); l.err != nil {
			return At(l.Number, l.err)
		} else if err != nil {
			return At(l.Number, err)
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return At(l.Number+1, fmt.Errorf("the line is over the limit of %d MiB", limits.LineBytes>>20))
	}
	return scanner.Err()
}

var spreadsheetError = regexp.MustCompile(`^(N/A\b|(DIV/0|REF|VALUE|NUM|NULL)!|NAME\?)`)

// isPadding also takes the byte-order marks of joined files, and DOS's end-of-file mark.
func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == 0x1a }

func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	switch i := bytes.IndexAny(data, "\r\n"); {
	case i < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case i < 0 || data[i] == '\r' && i+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[i:], []byte("\r\n")):
		return i + 2, data[:i], nil
	default:
		return i + 1, data[:i], nil
	}
}

// SplitTable splits the line again as a spreadsheet's row: at semicolons if it has any, else at
// tabs, else at commas unless they stand inside fields that spaces already separate.
func (l *Line) SplitTable() {
	data, _, _ := strings.Cut(l.Text, "#")
	separator := ","
	switch {
	case strings.Contains(data, ";"):
		separator = ";"
	case !strings.Contains(data, ","):
		separator = ""
	case len(l.Fields) > 1 && !strings.Contains(data, "\"") && !strings.Contains(data, ", ") &&
		!strings.Contains(data, ",\t") && !strings.Contains(data, " ,") && isNumber(strings.Replace(l.Fields[0], ",", ".", 1)):
		separator = ""
	}
	if separator != "" {
		l.Fields = strings.Split(data, separator)
	}
	for i, f := range l.Fields {
		l.Fields[i] = strings.TrimSpace(strings.Trim(strings.TrimSpace(f), `"'`))
	}
	for n := len(l.Fields); n > 0 && l.Fields[n-1] == ""; n-- {
		l.Fields = l.Fields[:n-1]
	}
}

// IsHeading reports whether the line is a title or a header: it begins with a word, and is not a
// row of data with a slip in its first field.
func (l *Line) IsHeading() bool {
	for _, f := range l.Fields[:min(len(l.Fields), 3)] {
		if isNumber(f) || f != "" && unicode.IsDigit(rune(f[0])) && f == l.Fields[0] {
			return false
		}
	}
	return true
}

func isNumber(s string) bool {
	_, err := strconv.ParseFloat(s, 64)
	return err == nil
}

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

package textio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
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
		l.Fail(visit(&l))
		if l.err != nil {
			return At(l.Number, l.err)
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

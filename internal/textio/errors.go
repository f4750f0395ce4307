package textio

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type lineError struct {
	line int
	err  error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.err) }
func (e *lineError) Unwrap() error { return e.err }

// At marks err with a line number. It returns nil for nil.
func At(line int, err error) error {
	if err == nil || line == 0 {
		return err
	}
	return &lineError{line, err}
}

// printable is an error whose text may quote a file, and is safe to show on a terminal.
type printable struct{ error }

func (e printable) Unwrap() error { return e.error }

func (e printable) Error() string {
	var shown strings.Builder
	for text := e.error.Error(); text != ""; {
		r, size := utf8.DecodeRuneInString(text)
		character := text[:size]
		if r == utf8.RuneError && size == 1 || unicode.IsControl(r) && r != '\n' {
			character = strings.Trim(strconv.Quote(character), `"`)
		}
		shown.WriteString(character)
		text = text[size:]
	}
	return shown.String()
}

// In puts a file's name in front of err, and escapes any raw bytes in it. It returns nil for nil.
func In(path string, err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("%s: the file is cut short (%w)", path, printable{err})
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, printable{err})
	}
	return nil
}

package textio

import (
	"errors"
	"fmt"
	"io"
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

// In puts a file's name in front of err. It returns nil for nil.
func In(path string, err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("%s: the file is cut short (%w)", path, err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

package textio

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
)

// refusedPackings holds the first bytes of the packed files that users must unpack themselves.
var refusedPackings = map[string]string{"xz": "\xfd7zXZ\x00", "Zstandard": "\x28\xb5\x2f\xfd", "zip": "PK\x03\x04"}

// unpacker yields the contents of a packed file, and remembers whether that failed.
type unpacker struct {
	contents io.Reader
	packing  string
	err      error
}

// unpack returns nil for a file that is not packed.
func unpack(r *bufio.Reader) (*unpacker, error) {
	head, err := r.Peek(10)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	magic := string(head)
	switch {
	case strings.HasPrefix(magic, "\x1f\x8b"):
		contents, err := gzip.NewReader(r)
		u := &unpacker{contents, "gzip", err}
		return u, u.blame(err)
	case strings.HasPrefix(magic, "BZh") && len(magic) == 10 && (magic[4:] == "1AY&SY" || magic[4:] == "\x17rE8P\x90"):
		return &unpacker{bzip2.NewReader(r), "bzip2", nil}, nil // a first block follows, or the end
	}
	for packing, first := range refusedPackings {
		if strings.HasPrefix(magic, first) {
			return nil, fmt.Errorf("the file is packed with %s; unpack it first", packing)
		}
	}
	return nil, nil
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.contents.Read(p)
	if u.err == nil && !errors.Is(err, io.EOF) {
		u.err = err
	}
	return n, err
}

// blame replaces a reader's error with its cause, if that is damage to the packed file. Damage unpacks
// to nonsense before a checksum reveals it, so blame reads on for longer than a block of bzip2.
func (u *unpacker) blame(err error) error {
	if err != nil && u.err == nil {
		_, _ = io.CopyN(io.Discard, u, 4<<20) // u keeps the error
	}
	switch {
	case err == nil || u.err == nil:
		return err
	case errors.Is(u.err, io.ErrUnexpectedEOF):
		return u.err
	}
	return fmt.Errorf("the %s file is damaged (%w)", u.packing, u.err)
}

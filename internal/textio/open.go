// Package textio reads files as people save them. Every reader goes through it, so that packing,
// encodings, line ends and the wording of errors are handled once.
package textio

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// Read calls use with a file's bytes, unpacked from gzip or bzip2 and refused past limit. Errors
// come back with the file's name in front.
func Read(path string, limit int64, use func(*bufio.Reader) error) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close() //nolint:errcheck // only read
	if info, err := f.Stat(); err == nil && info.Size() > limit {
		return In(path, TooLarge(limit))
	}
	file := &capped{r: f, limit: limit}
	r := bufio.NewReaderSize(file, 1<<16)
	unpacked, err := unpack(r)
	if err != nil {
		return In(path, err)
	}
	if unpacked == nil {
		return In(path, use(r))
	}
	err = use(bufio.NewReaderSize(&capped{r: unpacked, limit: limit, packed: file}, 1<<16))
	return In(path, unpacked.blame(err))
}

type capped struct {
	r           io.Reader
	read, limit int64
	packed      *capped // what r unpacks, if anything
}

func (c *capped) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.read += int64(n)
	switch {
	case c.read > c.limit:
		return 0, TooLarge(c.limit)
	case c.packed != nil && c.read > max(limits.UnpackedBytes, limits.UnpackedRatio*c.packed.read):
		return 0, fmt.Errorf("the file unpacks to over the limit of %d times its size; if it is sound, unpack it first", limits.UnpackedRatio)
	}
	return n, err
}

// TooLarge is the error for a file that holds more than limit bytes.
func TooLarge(limit int64) error {
	return fmt.Errorf("the file is over the limit of %d MiB, once unpacked", limit>>20)
}

// Decode returns r as UTF-8 without a byte-order mark, if it is in UTF-8, -16 or -32. Other bytes
// pass unchanged.
func Decode(r *bufio.Reader) io.Reader {
	head, _ := r.Peek(4)
	var from encoding.Encoding
	switch s := string(head); {
	case strings.HasPrefix(s, "\xef\xbb\xbf"):
		_, _ = r.Discard(3) // they were peeked
		return r
	case s == "\xff\xfe\x00\x00" || s == "\x00\x00\xfe\xff":
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(s, "\xff\xfe") || strings.HasPrefix(s, "\xfe\xff") || len(s) == 4 && s[0] != 0 && s[1] == 0 && s[3] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(s) == 4 && s[0] == 0 && s[1] != 0 && s[2] == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	default:
		return r
	}
	return from.NewDecoder().Reader(r)
}

// UTF8 returns text unchanged if it is UTF-8, and otherwise reads it as Latin-1 (Windows-1252).
func UTF8(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	decoded, _ := charmap.Windows1252.NewDecoder().Bytes(text) // every byte has a meaning
	return decoded
}

// Text returns a whole file as UTF-8 with \n line ends.
func Text(path string, limit int64) (text []byte, err error) {
	err = Read(path, limit, func(r *bufio.Reader) error {
		text, err = io.ReadAll(Decode(r))
		return err
	})
	text = bytes.ReplaceAll(UTF8(text), []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(text, []byte("\r"), []byte("\n")), err
}

// Ext returns a file's extension in lower case, with its dot.
func Ext(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Beside resolves a path that a file mentions against that file's folder.
func Beside(file, mentioned string) string {
	if filepath.IsAbs(mentioned) {
		return mentioned
	}
	return filepath.Join(filepath.Dir(file), mentioned)
}

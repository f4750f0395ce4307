package cloudfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// scalar is a PLY number type: its size in bytes, and i, u or f.
type scalar struct {
	size int
	kind byte
}

var scalars = map[string]scalar{
	"char": {1, 'i'}, "int8": {1, 'i'}, "uchar": {1, 'u'}, "uint8": {1, 'u'},
	"short": {2, 'i'}, "int16": {2, 'i'}, "ushort": {2, 'u'}, "uint16": {2, 'u'},
	"int": {4, 'i'}, "int32": {4, 'i'}, "uint": {4, 'u'}, "uint32": {4, 'u'},
	"float": {4, 'f'}, "float32": {4, 'f'}, "double": {8, 'f'}, "float64": {8, 'f'},
}

// plyHeader describes the vertex element. Elements after it, such as faces, are not read.
type plyHeader struct {
	format   string
	vertices int
	names    []string
	types    []scalar
	elements int
	lines    int
	loneCR   bool // the last line ended in CR alone
}

const (
	maxHeaderLines = 10_000
	maxHeaderLine  = 1 << 16 // bytes
)

func (h *plyHeader) read(r *bufio.Reader) error {
	for h.lines < maxHeaderLines {
		words, err := h.readLine(r)
		if err != nil {
			return textio.At(h.lines, err)
		}
		if len(words) == 0 {
			continue
		}
		if words[0] == "end_header" {
			return nil
		}
		if err := h.take(words); err != nil {
			return textio.At(h.lines, err)
		}
	}
	return fmt.Errorf("the header is over the limit of %d lines", maxHeaderLines)
}

// readLine returns the words of a line that ends in LF, CR LF or CR.
func (h *plyHeader) readLine(r *bufio.Reader) ([]string, error) {
	h.lines++
	var line []byte
	c, err := r.ReadByte()
	for ; err == nil && c != '\n' && c != '\r' && len(line) < maxHeaderLine; c, err = r.ReadByte() {
		line = append(line, c)
	}
	if err != nil || len(line) == maxHeaderLine {
		return nil, errors.New("the header does not reach end_header")
	}
	words := strings.Fields(strings.ToLower(string(line)))
	// Where lines end in CR alone, an LF after the last is the first byte of the data.
	dataFollows := h.loneCR && slices.Equal(words, []string{"end_header"})
	h.loneCR = c == '\r'
	if next, _ := r.Peek(1); h.loneCR && !dataFollows && string(next) == "\n" {
		h.loneCR = false
		_, _ = r.Discard(1) // it was peeked
	}
	return words, nil
}

func (h *plyHeader) take(words []string) (err error) {
	switch {
	case words[0] == "ply" || words[0] == "comment" || words[0] == "obj_info" || words[0] == "property" && h.elements > 1:
	case words[0] == "format" && len(words) == 3:
		h.format = words[1]
	case words[0] == "element" && len(words) == 3:
		h.elements++
		if h.elements > 1 {
			return nil
		}
		h.vertices, err = strconv.Atoi(words[2])
		if err != nil || h.vertices < 0 || words[1] != "vertex" {
			return errors.New("the first element must be \"vertex\", with its count")
		}
		return limits.Check("points", h.vertices, limits.CloudPoints)
	case words[0] == "property" && len(words) == 3 && scalars[words[1]].size > 0:
		h.names = append(h.names, words[2])
		h.types = append(h.types, scalars[words[1]])
	default:
		return fmt.Errorf("cannot use %.60q in a PLY header; a vertex's properties must be single numbers", strings.Join(words, " "))
	}
	return nil
}

func (c *Cloud) readPLY(r *bufio.Reader) error {
	var h plyHeader
	if err := h.read(r); err != nil {
		return err
	}
	columns := columnsOf(h.names)
	if min(columns[0], columns[1], columns[2]) < 0 {
		return errors.New("the vertex element needs the properties x, y and z")
	}
	switch h.format {
	case "ascii":
		return c.readASCII(r, &h, columns)
	case "binary_little_endian", "binary_big_endian":
		return c.readBinary(r, &h, columns)
	}
	return fmt.Errorf("the format is %.40q; want ascii, binary_little_endian or binary_big_endian", h.format)
}

func (c *Cloud) readASCII(r io.Reader, h *plyHeader, columns [4]int) error {
	// Blank lines in the header's place keep the line numbers true.
	blank := strings.NewReader(strings.Repeat("\n", h.lines))
	err := textio.Scan(io.MultiReader(blank, r), func(l *textio.Line) error {
		switch {
		case len(l.Fields) == 0 || len(c.Points) == h.vertices && h.elements > 1:
			return nil
		case len(c.Points) == h.vertices:
			return fmt.Errorf("there are more than the %d vertices that the header says", h.vertices)
		}
		l.Want(h.names...)
		return c.addRow(l, columns)
	})
	if err == nil && len(c.Points) < h.vertices {
		return fmt.Errorf("the header says %d vertices, but the file has %d", h.vertices, len(c.Points))
	}
	return err
}

func (c *Cloud) readBinary(r io.Reader, h *plyHeader, columns [4]int) error {
	values := make([]float64, len(h.types))
	buffer := make([]byte, 8)
	for n := range h.vertices {
		for i, t := range h.types {
			if _, err := io.ReadFull(r, buffer[:t.size]); err != nil {
				return err
			}
			values[i] = t.decode(buffer, h.format == "binary_big_endian")
		}
		p := r3.Vector{X: values[columns[0]], Y: values[columns[1]], Z: values[columns[2]]}
		if err := limits.Position("its position", p.X, p.Y, p.Z); err != nil {
			return fmt.Errorf("vertex %d: %w", n, err)
		}
		c.Points = append(c.Points, p)
		if columns[3] >= 0 {
			label := values[columns[3]]
			if label != math.Trunc(label) || label < 0 || label > math.MaxInt32 {
				return fmt.Errorf("vertex %d: the label is %v; want a whole number from 0", n, label)
			}
			c.Labels = append(c.Labels, int(label))
		}
	}
	return nil
}

// decode reads a value from the start of an 8-byte buffer.
func (t scalar) decode(buffer []byte, bigEndian bool) float64 {
	unused := 64 - 8*t.size
	high := binary.LittleEndian.Uint64(buffer) << unused
	if bigEndian {
		high = binary.BigEndian.Uint64(buffer)
	}
	switch {
	case t.kind == 'i':
		return float64(int64(high) >> unused)
	case t.kind == 'u':
		return float64(high >> unused)
	case t.size == 4:
		return float64(math.Float32frombits(uint32(high >> 32)))
	}
	return math.Float64frombits(high)
}

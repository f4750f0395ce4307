package mapfile

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"strings"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// netpbm reads a PBM, PGM or PPM image, plain or binary. Unlike the libraries for these it takes them as editors save
// them, with any line ends, and its memory grows only with the pixels read.
type netpbm struct {
	*bufio.Reader
	plain, bitmap, colour bool
	width, height, white  int
	bits                  byte // what is left of a binary bitmap's byte
}

func readNetpbm(r *bufio.Reader) (picture, error) {
	n := netpbm{Reader: r}
	if err := n.readHeader(); err != nil {
		return picture{}, err
	}
	pixels, err := n.readPixels()
	if err != nil {
		return picture{}, err
	}
	_, err = n.number()
	return picture{Image: pixels, netpbm: true, overlong: !errors.Is(err, io.EOF)}, nil
}

func (n *netpbm) readHeader() (err error) {
	var magic [2]byte
	if _, err := io.ReadFull(n, magic[:]); err != nil || magic[0] != 'P' || magic[1] < '1' || magic[1] > '6' {
		return errNoImage
	}
	n.plain = magic[1] <= '3'
	n.bitmap = magic[1] == '1' || magic[1] == '4'
	n.colour = magic[1] == '3' || magic[1] == '6'
	fields := []*int{&n.width, &n.height, &n.white}
	if n.bitmap {
		fields, n.white = fields[:2], 1
	}
	for _, field := range fields {
		if *field, err = n.number(); err != nil {
			return err
		}
	}
	if n.white < 1 || n.white > math.MaxUint16 {
		return fmt.Errorf("the largest grey is %d; want 1 to 65535", n.white)
	}
	return limits.MapSize(n.width, n.height)
}

func (n *netpbm) readPixels() (image.Image, error) {
	channels := 1
	if n.colour {
		channels = 3
	}
	narrow := n.white == math.MaxUint8 && !n.colour
	var pixels []byte
	for i := range n.width * n.height {
		for range channels {
			value, err := n.sample(i)
			switch {
			case err != nil:
				return nil, err
			case value > n.white:
				return nil, fmt.Errorf("pixel %d is %d, above the largest grey %d", i, value, n.white)
			case narrow:
				pixels = append(pixels, byte(value))
			default:
				wide := (int64(value)*math.MaxUint16 + int64(n.white/2)) / int64(n.white)
				pixels = append(pixels, byte(wide>>8), byte(wide))
			}
		}
		if n.colour {
			pixels = append(pixels, 0xff, 0xff) // opaque
		}
	}
	box, stride := image.Rect(0, 0, n.width, n.height), len(pixels)/n.height
	switch {
	case narrow:
		return &image.Gray{Pix: pixels, Stride: stride, Rect: box}, nil
	case n.colour:
		return &image.NRGBA64{Pix: pixels, Stride: stride, Rect: box}, nil
	}
	return &image.Gray16{Pix: pixels, Stride: stride, Rect: box}, nil
}

// sample reads one channel of a pixel, in which 0 is black.
func (n *netpbm) sample(pixel int) (int, error) {
	switch {
	case n.bitmap:
		ink, err := n.bit(pixel % n.width)
		return 1 - ink, err
	case n.plain:
		return n.number()
	}
	high, err := n.ReadByte()
	if n.white <= math.MaxUint8 || err != nil {
		return int(high), err
	}
	low, err := n.ReadByte()
	return int(high)<<8 | int(low), err
}

// bit reads a bitmap's pixel. The plain form needs no space between two, and in the binary form each row begins a byte.
func (n *netpbm) bit(column int) (_ int, err error) {
	if n.plain {
		c, err := n.skipSpace()
		if err == nil && c != '0' && c != '1' {
			err = fmt.Errorf("%q stands where 0 or 1 should", c)
		}
		return int(c - '0'), err
	}
	n.bits <<= 1
	if column%8 == 0 {
		n.bits, err = n.ReadByte()
	}
	return int(n.bits >> 7), err
}

func isSpace(c byte) bool { return strings.IndexByte(" \t\r\n", c) >= 0 }

// next returns the next byte of text. A comment counts as the line end that closes it.
func (n *netpbm) next() (byte, error) {
	c, err := n.ReadByte()
	for comment := c == '#'; comment && err == nil && c != '\n' && c != '\r'; {
		c, err = n.ReadByte()
	}
	return c, err
}

// skipSpace returns the next byte of text that is no space or line end.
func (n *netpbm) skipSpace() (byte, error) {
	for {
		if c, err := n.next(); err != nil || !isSpace(c) {
			return c, err
		}
	}
}

// number reads a number and the one space or line end after it.
func (n *netpbm) number() (value int, err error) {
	c, err := n.skipSpace()
	if err != nil {
		return 0, err
	}
	for digits := 0; err == nil && !isSpace(c); digits++ {
		if c < '0' || c > '9' || digits == 12 {
			return 0, fmt.Errorf("%q stands where a number should", c)
		}
		value = 10*value + int(c-'0')
		c, err = n.next()
	}
	if errors.Is(err, io.EOF) {
		return value, nil
	}
	if after, _ := n.Peek(1); c == '\r' && string(after) == "\n" {
		_, _ = n.Discard(1) // it was peeked
	}
	return value, err
}

package roadmap

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"strings"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

func readImage(path string) (picture image.Image, err error) {
	err = textio.Read(path, limits.FileBytes, func(r *bufio.Reader) error {
		head, _ := r.Peek(4)
		if !bytes.HasPrefix(head, []byte("\x89PNG")) {
			picture, err = decodePGM(bufio.NewReader(textio.Decode(r)))
			return err
		}
		// The header is checked first: the decoder allocates whatever size it claims.
		var seen bytes.Buffer
		config, err := png.DecodeConfig(io.TeeReader(r, &seen))
		if err == nil {
			err = checkMapSize(config.Width, config.Height)
		}
		if err == nil {
			picture, err = png.Decode(io.MultiReader(&seen, r))
		}
		return err
	})
	return picture, err
}

// decodePGM reads the plain (P2) and binary (P5) forms. Its memory grows only with the pixels read.
func decodePGM(r *bufio.Reader) (image.Image, error) {
	var magic [2]byte
	if _, err := io.ReadFull(r, magic[:]); err != nil || magic[0] != 'P' || magic[1] != '2' && magic[1] != '5' {
		return nil, errors.New("it is neither a PGM nor a PNG image")
	}
	var header [3]int
	for i := range header {
		var err error
		if header[i], err = pgmNumber(r); err != nil {
			return nil, err
		}
	}
	width, height, white := header[0], header[1], header[2]
	if err := checkMapSize(width, height); err != nil {
		return nil, err
	}
	if white < 1 || white > 65535 {
		return nil, fmt.Errorf("the largest grey is %d; want 1 to 65535", white)
	}
	var pixels []byte
	for len(pixels) < width*height {
		grey, err := pgmPixel(r, magic[1] == '2', white)
		if err != nil {
			return nil, err
		}
		if grey > white {
			return nil, fmt.Errorf("pixel %d is %d, above the largest grey %d", len(pixels), grey, white)
		}
		pixels = append(pixels, byte((grey*255+white/2)/white))
	}
	if _, err := pgmNumber(r); !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("it has more than the %d × %d pixels that its header says", width, height)
	}
	return &image.Gray{Pix: pixels, Stride: width, Rect: image.Rect(0, 0, width, height)}, nil
}

func pgmPixel(r *bufio.Reader, plain bool, white int) (int, error) {
	if plain {
		return pgmNumber(r)
	}
	high, err := r.ReadByte()
	if white < 256 || err != nil {
		return int(high), err
	}
	low, err := r.ReadByte()
	return int(high)<<8 | int(low), err
}

// pgmNumber reads a number and the one space or line end after it.
func pgmNumber(r *bufio.Reader) (int, error) {
	n, digits, comment := 0, 0, false
	for {
		c, err := r.ReadByte()
		switch {
		case errors.Is(err, io.EOF) && digits > 0:
			return n, nil
		case err != nil:
			return 0, err
		case c == '#' || comment && c != '\n' && c != '\r':
			comment = true
		case c >= '0' && c <= '9' && digits < 12:
			n, digits = 10*n+int(c-'0'), digits+1
		case !strings.ContainsRune(" \t\r\n", rune(c)):
			return 0, fmt.Errorf("%q stands where a number should", c)
		case digits == 0:
			comment = false
		default:
			if next, _ := r.Peek(1); c == '\r' && string(next) == "\n" {
				_, _ = r.Discard(1) // it was peeked
			}
			return n, nil
		}
	}
}

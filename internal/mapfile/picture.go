package mapfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"math"

	"github.com/jsummers/gobmp"
	"golang.org/x/image/tiff"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// picture is a map's image.
type picture struct {
	image.Image
	netpbm   bool
	overlong bool // more pixels follow those that the header announces
}

// format is a kind of image that a library decodes.
type format struct {
	name, magic string
	config      func(io.Reader) (image.Config, error)
	decode      func(file []byte) (image.Image, error)
}

func fromBytes(decode func(io.Reader) (image.Image, error)) func([]byte) (image.Image, error) {
	return func(file []byte) (image.Image, error) { return decode(bytes.NewReader(file)) }
}

var formats = []format{
	{"PNG", "\x89PNG", png.DecodeConfig, fromBytes(png.Decode)},
	{"BMP", "BM", gobmp.DecodeConfig, decodeBMP},
	{"JPEG", "\xff\xd8", jpeg.DecodeConfig, fromBytes(jpeg.Decode)},
	{"GIF", "GIF8", gif.DecodeConfig, fromBytes(gif.Decode)},
	{"TIFF", "II*\x00", tiff.DecodeConfig, fromBytes(tiff.Decode)},
	{"TIFF", "MM\x00*", tiff.DecodeConfig, fromBytes(tiff.Decode)},
}

var errNoImage = errors.New("it is not an image in one of the formats PGM, PPM, PBM, PNG, BMP, JPEG, GIF and TIFF")

// readPicture tells the format from the first bytes, whatever the file's name.
func readPicture(path string) (p picture, err error) {
	err = textio.Read(path, limits.FileBytes, func(r *bufio.Reader) error {
		for _, f := range formats {
			if head, _ := r.Peek(len(f.magic)); string(head) == f.magic {
				p.Image, err = f.read(r)
				return err
			}
		}
		p, err = readNetpbm(bufio.NewReader(textio.Decode(r)))
		return err
	})
	return p, err
}

// read checks the header first, because a decoder allocates whatever size that claims.
func (f format) read(r io.Reader) (image.Image, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	config, err := f.config(bytes.NewReader(data))
	if err == nil {
		err = limits.MapSize(config.Width, config.Height)
	}
	var decoded image.Image
	if err == nil {
		decoded, err = f.decode(data)
	}
	if err != nil {
		return nil, fmt.Errorf("as a %s image: %w", f.name, err)
	}
	return decoded, nil
}

// cells returns a value for each pixel, row by row from the lower left corner.
func (p picture) cells(of func(x, y int) int8) []int8 {
	box := p.Bounds()
	cells := make([]int8, 0, box.Dx()*box.Dy())
	for y := box.Max.Y - 1; y >= box.Min.Y; y-- {
		for x := box.Min.X; x < box.Max.X; x++ {
			cells = append(cells, of(x, y))
		}
	}
	return cells
}

// widen turns 8 bits into 16, so that 255 becomes 65535.
const widen = 257

// greyAt returns a pixel's luma by Rec. 601. It rounds to 16 bits and then cuts to 8, as map_server's image library does.
func (p picture) greyAt(x, y int) (grey uint8, opaque bool) {
	if plain, ok := p.Image.(*image.Gray); ok {
		return plain.GrayAt(x, y).Y, true
	}
	c := straight(p.At(x, y))
	// The conversions keep a compiler from fusing a product with the sum, which would round differently.
	luma := float32(0.299*float32(c.R)) + float32(0.587*float32(c.G)) + float32(0.114*float32(c.B))
	return uint8(int(math.Round(float64(luma))) / widen), c.A == math.MaxUint16
}

// straight returns a colour in 16 bits, not multiplied by its alpha.
func straight(c color.Color) color.NRGBA64 {
	switch c := c.(type) {
	case color.NRGBA: // the general conversion would lose the colour of a transparent pixel
		return color.NRGBA64{R: widen * uint16(c.R), G: widen * uint16(c.G), B: widen * uint16(c.B), A: widen * uint16(c.A)}
	case color.YCbCr: // a JPEG's colours have 8 bits
		r, g, b := color.YCbCrToRGB(c.Y, c.Cb, c.Cr)
		return straight(color.NRGBA{R: r, G: g, B: b, A: math.MaxUint8})
	}
	if c == (color.RGBA{}) { // a GIF's transparent pixel has lost its colour, and as black it would be free in the raw mode
		return straight(color.NRGBA{R: savedUnknown, G: savedUnknown, B: savedUnknown})
	}
	return color.NRGBA64Model.Convert(c).(color.NRGBA64)
}

package mapfile

import (
	"bytes"
	"encoding/binary"
	"image"
	"io"

	"github.com/jsummers/gobmp"
)

// bmpHeader is the start of a BMP file of Windows 3 or later.
type bmpHeader struct {
	_            [10]byte
	PixelsAt     uint32
	Size         uint32 // of the header from here on
	_, Height    int32  // negative if the top row comes first
	_, PixelBits uint16
	Compression  uint32
}

// decodeBMP uses gobmp, because golang.org/x/image lacks the run-length form that map_saver writes. Both take the fourth
// byte of a plain 32-bit pixel for padding, where map_server takes it for alpha.
func decodeBMP(data []byte) (image.Image, error) {
	decoded, err := gobmp.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	var h bmpHeader
	_, err = binary.Decode(data, binary.LittleEndian, &h)
	const windows3 = 40
	colours, hasColours := decoded.(*image.NRGBA)
	if err != nil || !hasColours || h.Size < windows3 || h.PixelBits != 32 || h.Compression != 0 {
		return decoded, nil //nolint:nilerr // the older header is shorter, and has no alpha
	}
	if len(data)-int(h.PixelsAt) < len(colours.Pix) {
		return nil, io.ErrUnexpectedEOF
	}
	rows := colours.Rect.Dy()
	for y := range rows {
		stored := rows - 1 - y
		if h.Height < 0 {
			stored = y
		}
		row := data[int(h.PixelsAt)+stored*colours.Stride:]
		for alpha := 3; alpha < colours.Stride; alpha += 4 {
			colours.Pix[y*colours.Stride+alpha] = row[alpha]
		}
	}
	return colours, nil
}

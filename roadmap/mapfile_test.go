package roadmap_test

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/roadmap"
)

const (
	mapPlace = "resolution: 0.1\norigin: [1, 2, 0.5]\n"
	mapKeys  = mapPlace + "occupied_thresh: 0.65\nfree_thresh: 0.196\n"
	// savedPGM has a wall and a free cell above an unknown cell and a dark one.
	savedPGM = "P5\n# saved\n2 2\n255\n\x00\xfe\xcd\x64"
)

func readMap(t *testing.T, picture, keys string) (roadmap.Map, string, error) {
	return roadmap.ReadMap(testkit.Write(t, "map.yaml", "image: "+testkit.Write(t, "picture", picture)+"\n"+keys))
}

func wantCells(t *testing.T, name, picture, keys string, want ...int8) {
	t.Helper()
	if m, _, err := readMap(t, picture, keys); err != nil || !slices.Equal(m.Cells, want) || m.Yaw != 0.5 {
		t.Errorf("%s: got %v, %v; want %v", name, m.Cells, err, want)
	}
}

var encoders = map[string]func(io.Writer, image.Image) error{
	"PNG":  png.Encode,
	"BMP":  bmp.Encode,
	"JPEG": func(w io.Writer, m image.Image) error { return jpeg.Encode(w, m, &jpeg.Options{Quality: 100}) },
	"GIF":  func(w io.Writer, m image.Image) error { return gif.Encode(w, m, nil) },
	"TIFF": func(w io.Writer, m image.Image) error { return tiff.Encode(w, m, nil) },
}

// encoded returns an image that is two pixels wide.
func encoded(t testing.TB, format string, pixels ...color.NRGBA) string {
	picture := image.NewNRGBA(image.Rect(0, 0, 2, len(pixels)/2))
	for i, c := range pixels {
		picture.SetNRGBA(i%2, i/2, c)
	}
	var file bytes.Buffer
	testkit.Check(t, encoders[format](&file, picture))
	return file.String()
}

// runLengthBMP is savedPGM as map_saver writes a BMP, with a palette and runs.
func runLengthBMP() string {
	const palette, runs = "\x00\x00\x00\x00\xfe\xfe\xfe\x00\xcd\xcd\xcd\x00\x64\x64\x64\x00", "\x01\x02\x01\x03\x00\x00\x01\x00\x01\x01\x00\x00\x00\x01"
	const pixelsAt, onePlaneOf8Bits = 54 + uint32(len(palette)), 8<<16 | 1
	header, _ := binary.Append([]byte("BM"), binary.LittleEndian,
		[]uint32{pixelsAt + uint32(len(runs)), 0, pixelsAt, 40, 2, 2, onePlaneOf8Bits, 1, uint32(len(runs)), 0, 0, 4, 0})
	return string(header) + palette + runs
}

func TestEveryFormatOfImage(t *testing.T) {
	pictures := map[string]string{
		"binary PGM":  savedPGM,
		"plain PGM":   "\xef\xbb\xbfP2\r\n2 2 1000\r\n0 999\r\n804 392",
		"16-bit PGM":  "P5 2 2 65535 \x00\x00\xff\x00\xcd\xcd\x64\x64",
		"binary PPM":  "P6 2 2 255 \x00\x00\x09\xff\xff\xfa\xcd\xcd\xcd\x64\x64\x64",
		"plain PPM":   "P3 2 2 9# shades\n0 0 1  9 9 8  7 7 7  4 4 4",
		"BMP in runs": runLengthBMP(),
	}
	for format := range encoders {
		grey := func(v uint8) color.NRGBA { return color.NRGBA{v, v, v, 255} }
		pictures[format] = encoded(t, format, grey(0), grey(255), grey(170), grey(136))
	}
	for name, picture := range pictures {
		wantCells(t, name, picture, mapKeys, -1, -1, 100, 0)
	}
	wantCells(t, "plain PBM", "P1 3 2\n100\n0 1 1", mapKeys, 0, 100, 100, 100, 0, 0)
	wantCells(t, "binary PBM", "P4 3 2\n\x9f\x60", mapKeys, 0, 100, 100, 100, 0, 0)
}

// The cells are those that map_server of Nav2 Jazzy gives.
func TestCellsAreMapServers(t *testing.T) {
	thresholds := func(free, occupied string) string {
		return mapPlace + "free_thresh: " + free + "\noccupied_thresh: " + occupied + "\n"
	}
	const raw = mapKeys + "mode: raw"
	wantCells(t, "negate", savedPGM, mapKeys+"negate: 1", 100, -1, 0, 100)
	wantCells(t, "scale", savedPGM, mapKeys+"MODE: Scale", 0, 91, 100, 0)
	wantCells(t, "raw", savedPGM, raw, -1, 100, 0, -1)
	wantCells(t, "thresholds at 0 and 1", "P2 4 1 255 0 1 254 255", thresholds("0", "1.0"), 100, -1, -1, 0)
	wantCells(t, "greys on 0.2 and 0.8", "P2 4 1 255 51 52 203 204", thresholds("0.2", "0.8"), 100, -1, -1, 0)
	wantCells(t, "greys on 0.4 and 0.6", "P2 4 1 255 102 103 152 153", thresholds("0.4", "0.6"), 100, -1, -1, 0)
	wantCells(t, "swapped thresholds", "P2 4 1 255 0 100 200 255", thresholds("0.65", "0.196"), 100, 0, 0, 0)
	wantCells(t, "the luma of colours", "P3 4 1 255  255 0 0  0 150 0  0 0 255  90 91 90", raw, 76, 88, 29, 90)
	wantCells(t, "green and yellow", "P3 4 1 255  255 0 0  0 255 0  0 0 255  255 255 0", mapKeys, 100, -1, 100, 0)
	wantCells(t, "16 bits are cut to 8", "P5 2 1 65535 \x64\x63\x64\x64", raw, 99, 100)
	for _, format := range []string{"PNG", "BMP", "TIFF"} {
		veiled := encoded(t, format, color.NRGBA{0, 0, 0, 255}, color.NRGBA{0, 0, 0, 254}, color.NRGBA{40, 40, 40, 0}, color.NRGBA{255, 255, 255, 128})
		wantCells(t, format+" with alpha", veiled, mapKeys, -1, -1, 100, -1)
		wantCells(t, format+" with alpha, scaled", veiled, mapKeys+"mode: scale", -1, -1, 100, -1)
		wantCells(t, format+" with alpha, raw", veiled, raw, 40, -1, 0, 0)
	}
}

func TestWhatIsOddInAMapIsSaid(t *testing.T) {
	if _, warning, _ := readMap(t, savedPGM, mapKeys); warning != "" {
		t.Errorf("a sound map has the warning %q", warning)
	}
	for want, c := range map[string][2]string{
		`line 6: the unknown key "map_type" is ignored`: {savedPGM, mapKeys + "map_type: {any: [thing]}"},
		`"negat" is ignored; did you mean "negate"?`:    {savedPGM, mapKeys + "other: 1\nnegat: 1"},
		"free_thresh 0.25 makes 1 cells of grey 205":    {savedPGM, strings.Replace(mapKeys, "0.196", "0.25", 1)},
		"free_thresh 0.7 is not below occupied_thresh":  {savedPGM, strings.Replace(mapKeys, "0.196", "0.7", 1)},
		"the image has more than the 2 × 2 pixels":      {savedPGM + "\x00", mapKeys},
		"every pixel of the image is transparent":       {encoded(t, "BMP", color.NRGBA{}, color.NRGBA{}), mapKeys},
	} {
		if _, warning, err := readMap(t, c[0], c[1]); err != nil || !strings.Contains(warning, want) || !strings.Contains(warning, "map.yaml: ") {
			t.Errorf("got the warning %q and %v; want %q", warning, err, want)
		}
	}
	for want, c := range map[string][2]string{
		"line 2: origin[0]":                  {savedPGM, "origin: [-nan, 0, 0]"},
		"free_thresh is missing":             {savedPGM, strings.Replace(mapKeys, "free_thresh", "free_tresh", 1)},
		"occupied_thresh is 65; want 0 to 1": {savedPGM, strings.Replace(mapKeys, "0.65", "65", 1)},
		"cut short":                          {savedPGM[:len(savedPGM)-1], mapKeys},
		"as a JPEG image":                    {"\xff\xd8\xff\xd9", mapKeys},
		"16386 × 16386; want 1 cell":         {runLengthBMP()[:18] + "\x02\x40\x00\x00\x02\x40\x00\x00" + runLengthBMP()[26:], mapKeys},
		"limit":                              {"P5 1000000 1000000 255 ", mapKeys},
		"not an image in one of the formats": {"<svg/>", mapKeys},
	} {
		_, _, err := readMap(t, c[0], c[1])
		testkit.WantError(t, err, "map.yaml", want)
	}
}

func FuzzReadMap(f *testing.F) {
	seeds := []string{savedPGM, "P2\n#\n1 2\n9\n0 9\n", "P4 3 2\n\x9f\x60", runLengthBMP(), "image: " + testkit.Write(f, "picture", savedPGM) + "\n" + mapKeys}
	for format := range encoders {
		seeds = append(seeds, encoded(f, format, color.NRGBA{A: 255}, color.NRGBA{R: 9}))
	}
	testkit.Fuzz(f, func(t *testing.T, path string) {
		for _, file := range []string{path, testkit.Write(t, "map", "image: "+path+"\n"+mapKeys)} {
			if m, _, err := roadmap.ReadMap(file); err == nil && len(m.Cells) < 1e5 {
				_, err = roadmap.NewGrid(m, false)
				testkit.Check(t, err)
			}
		}
	}, seeds...)
}

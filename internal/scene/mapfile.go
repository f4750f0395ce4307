package scene

import (
	"fmt"
	"image"
	"image/png"
	"io"
	"path/filepath"

	"github.com/shadowplan/shadowplan/internal/atomicfile"
	"github.com/shadowplan/shadowplan/roadmap"
)

// WriteMap saves a map as stem.yaml and stem.png, in the raw mode that keeps every cell's value.
func WriteMap(stem string, m *roadmap.Map) error {
	err := atomicfile.Write(stem+".png", func(w io.Writer) error {
		return png.Encode(w, &image.Gray{Pix: rawCells(m), Stride: m.Width, Rect: image.Rect(0, 0, m.Width, m.Height)})
	})
	if err != nil {
		return err
	}
	return atomicfile.Write(stem+".yaml", func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "image: %q\nmode: raw\nresolution: %v\norigin: [%v, %v, %v]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
			filepath.Base(stem)+".png", m.Resolution, m.Origin.X, m.Origin.Y, m.Yaw)
		return err
	})
}

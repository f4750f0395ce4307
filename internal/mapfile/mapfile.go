// Package mapfile reads a map's YAML file and its image into the cells that Nav2's map_server publishes for them.
package mapfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/internal/yamlfile"
)

// The values of a cell.
const (
	unknown  = -1
	free     = 0
	occupied = 100
)

// savedUnknown is the grey that map_saver writes for an unknown cell.
const savedUnknown = 205

// Keys is what the YAML file says.
type Keys struct {
	Image      string     `yaml:"image" need:"true"`
	Resolution float64    `yaml:"resolution" need:"true"`
	Origin     [3]float64 `yaml:"origin" need:"true"`
	Negate     bool       `yaml:"negate"`
	Occupied   float64    `yaml:"occupied_thresh" need:"true"`
	Free       float64    `yaml:"free_thresh" need:"true"`
	Mode       string     `yaml:"mode"`
}

// File is a map that has been read.
type File struct {
	Keys
	Width, Height int
	// Cells run row by row from the image's lower left corner.
	Cells []int8
	// Warnings are about what the file says but its author may not mean. Each names the file.
	Warnings []string

	path    string
	picture picture
}

// Read reads a map's YAML file and the image that it names.
func Read(path string) (*File, error) {
	f := &File{Keys: Keys{Mode: "trinary"}, path: path}
	ignored, err := yamlfile.ReadKnown(path, &f.Keys)
	if err != nil {
		return nil, err
	}
	for _, key := range ignored {
		f.warn("%s", key)
	}
	if err := f.checkKeys(); err != nil {
		return nil, textio.In(path, err)
	}
	if f.picture, err = readPicture(textio.Beside(path, f.Image)); err != nil {
		return nil, fmt.Errorf("%s: image: %w", path, err)
	}
	f.Width, f.Height = f.picture.Bounds().Dx(), f.picture.Bounds().Dy()
	if f.picture.overlong {
		f.warn("the image has more than the %d × %d pixels that its header says, and the rest is ignored", f.Width, f.Height)
	}
	f.setCells()
	return f, nil
}

func (f *File) warn(format string, args ...any) {
	f.Warnings = append(f.Warnings, f.path+": "+fmt.Sprintf(format, args...))
}

func (f *File) checkKeys() error {
	if f.Image == "" {
		return errors.New("image is empty; want the name of a file")
	}
	if modes := []string{"trinary", "scale", "raw"}; !slices.Contains(modes, strings.ToLower(f.Mode)) {
		return fmt.Errorf("mode is %.40q; %s", f.Mode, textio.Suggest(f.Mode, modes))
	}
	f.Mode = strings.ToLower(f.Mode)
	if f.Mode == "raw" {
		return nil // it has no use for the thresholds
	}
	if f.Free >= f.Occupied {
		f.warn("free_thresh %v is not below occupied_thresh %v, and a cell that meets both is free", f.Free, f.Occupied)
	}
	// map_server takes these too, but thresholds that are given in per cent would leave the map without walls.
	return cmp.Or(limits.Within("free_thresh", f.Free, 0, 1), limits.Within("occupied_thresh", f.Occupied, 0, 1))
}

func (f *File) setCells() {
	var ofGrey [256]int8
	for grey := range ofGrey {
		ofGrey[grey] = f.cell(uint8(grey))
	}
	freedUnknown, transparent := 0, 0
	f.Cells = f.picture.cells(func(x, y int) int8 {
		grey, opaque := f.picture.greyAt(x, y)
		if !opaque && f.Mode != "raw" {
			transparent++
			return unknown
		}
		if grey == savedUnknown && ofGrey[grey] == free {
			freedUnknown++
		}
		return ofGrey[grey]
	})
	if transparent == len(f.Cells) {
		f.warn("every pixel of the image is transparent, and so unknown; save it without alpha")
	}
	if freedUnknown > 0 {
		f.warn("free_thresh %v makes %d cells of grey %d free, though map_saver writes that for unknown; 0.196 keeps them unknown",
			f.Free, freedUnknown, savedUnknown)
	}
}

// cell returns the value of an opaque pixel. It works in single precision, as map_server does, because that decides
// on which side a grey falls that lies on a threshold.
func (k *Keys) cell(grey uint8) int8 {
	occupancy := float32(grey) / 255
	if !k.Negate {
		occupancy = 1 - occupancy
	}
	switch {
	case k.Mode == "raw" && grey <= occupied:
		return int8(grey)
	case k.Mode == "raw":
		return unknown
	case occupancy <= float32(k.Free):
		return free
	case occupancy >= float32(k.Occupied):
		return occupied
	case k.Mode == "scale":
		share := (occupancy - float32(k.Free)) / float32(k.Occupied-k.Free)
		return int8(math.Round(float64(share * occupied)))
	}
	return unknown
}

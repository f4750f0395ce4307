package roadmap

import (
	"bufio"
	"bytes"
	"encoding"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/shadowplan/shadowplan/internal/atomicfile"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// A roadmap file is little-endian: the header, the owner, the configurations as float64, the edges as
// pairs of int32, the space's cache, and a CRC-32 (IEEE) of all that.
const (
	fileMagic   = "shadowplan roadmap\n"
	fileVersion = 1
)

type fileHeader struct {
	Magic                                                 [len(fileMagic)]byte
	Version, Dim, Vertices, Edges, OwnerBytes, CacheBytes uint32
}

// ErrOtherOwner means that a roadmap file was made for another robot or world.
var ErrOtherOwner = errors.New("the roadmap was built for a different robot or world")

// Save writes the roadmap, whole or not at all. owner describes all that its validity depends on,
// such as the robot's dimensions and the map. If the space is an [encoding.BinaryMarshaler], what it
// has cached is saved too.
func (r *Roadmap) Save(path, owner string) error {
	var cache []byte
	if m, ok := r.space.(encoding.BinaryMarshaler); ok {
		var err error
		if cache, err = m.MarshalBinary(); err != nil {
			return err
		}
	}
	edges := make([]int32, 0, 2*r.graph.Edges())
	for e := range r.graph.Edges() {
		u, v := r.graph.Ends(e)
		edges = append(edges, int32(u), int32(v))
	}
	header := fileHeader{
		Magic:      [len(fileMagic)]byte([]byte(fileMagic)),
		Version:    fileVersion,
		Dim:        uint32(r.space.Dim()),
		Vertices:   uint32(len(r.configs)),
		Edges:      uint32(r.graph.Edges()),
		OwnerBytes: uint32(len(owner)),
		CacheBytes: uint32(len(cache)),
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		sum := crc32.NewIEEE()
		for _, part := range []any{header, []byte(owner), slices.Concat(r.configs...), edges, cache} {
			if err := binary.Write(io.MultiWriter(w, sum), binary.LittleEndian, part); err != nil {
				return err
			}
		}
		return binary.Write(w, binary.LittleEndian, sum.Sum32())
	})
}

// Load reads a roadmap that was saved with the same owner, and refuses any other with [ErrOtherOwner].
func Load(path string, space Space, owner string) (r *Roadmap, err error) {
	err = textio.Read(path, limits.FileBytes, func(file *bufio.Reader) error {
		if magic, _ := file.Peek(len(fileMagic)); string(magic) != fileMagic {
			return errors.New("it is not a roadmap file")
		}
		data, err := io.ReadAll(file)
		if err == nil {
			r, err = decodeFile(data, space, owner)
		}
		return err
	})
	return r, err
}

func decodeFile(data []byte, space Space, owner string) (*Roadmap, error) {
	var h fileHeader
	body := bytes.NewBuffer(data)
	if err := binary.Read(body, binary.LittleEndian, &h); err != nil {
		return nil, err
	}
	if h.Version != fileVersion {
		return nil, fmt.Errorf("it has format version %d, and this release reads version %d", h.Version, fileVersion)
	}
	// Nothing is allocated until the header agrees with the file's real size.
	if h.bodyBytes() != float64(body.Len()) || !checksumMatches(data) {
		return nil, errors.New("the file is damaged or cut short")
	}
	if saved := string(body.Next(int(h.OwnerBytes))); saved != owner || int(h.Dim) != space.Dim() {
		return nil, fmt.Errorf("%w: it is for %.300q, not %.300q", ErrOtherOwner, saved, owner)
	}
	values := make([]float64, h.Dim*h.Vertices)
	ends := make([]int32, 2*h.Edges)
	for _, part := range []any{values, ends} {
		if err := binary.Read(body, binary.LittleEndian, part); err != nil {
			return nil, err
		}
	}
	edges := make([][2]int32, h.Edges)
	for e := range edges {
		edges[e] = [2]int32(ends[2*e:])
	}
	if u, ok := space.(encoding.BinaryUnmarshaler); ok {
		if err := u.UnmarshalBinary(body.Next(int(h.CacheBytes))); err != nil {
			return nil, err
		}
	}
	return New(space, slices.Collect(slices.Chunk(values, space.Dim())), edges)
}

// bodyBytes returns the size of all that follows the header. It is a float, which cannot overflow.
func (h *fileHeader) bodyBytes() float64 {
	configs := 8 * float64(h.Dim) * float64(h.Vertices)
	edges := 8 * float64(h.Edges)
	return float64(h.OwnerBytes) + configs + edges + float64(h.CacheBytes) + crc32.Size
}

func checksumMatches(data []byte) bool {
	end := len(data) - crc32.Size
	return crc32.ChecksumIEEE(data[:end]) == binary.LittleEndian.Uint32(data[end:])
}

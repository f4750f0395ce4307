package osmfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// guard stands between a PBF file and the library that decodes it. The library trusts sizes and
// string indices, and panics on goroutines of its own, where nothing can recover. So the guard
// unpacks each block within limits, checks what routing needs, and passes on only that.
type guard struct {
	in       io.Reader
	out      bytes.Buffer
	unpacked int
	err      error
}

// The format's own limits.
const (
	maxHeader = 64 << 10
	maxBlock  = 32<<20 - 64
)

var errDamaged = errors.New("a PBF block is damaged")

func (g *guard) Read(p []byte) (int, error) {
	for g.out.Len() == 0 && g.err == nil {
		g.err = g.next()
	}
	if g.out.Len() == 0 {
		return 0, g.err
	}
	return g.out.Read(p)
}

// readMessage reads and parses a message of a size that the file claims.
func (g *guard) readMessage(size, limit uint64, ofBytes, ofNumbers numbers) ([]field, error) {
	if size > limit {
		return nil, errDamaged
	}
	data, err := io.ReadAll(io.LimitReader(g.in, int64(size)))
	if err == nil && uint64(len(data)) < size {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return nil, err
	}
	return fields(data, ofBytes, ofNumbers)
}

func (g *guard) next() error {
	const kind, size, raw, packed = 1, 3, 1, 3 // fields of BlobHeader, and of Blob
	var length uint32
	if err := binary.Read(g.in, binary.BigEndian, &length); err != nil {
		return err
	}
	header, err := g.readMessage(uint64(length), maxHeader, numbers{kind}, numbers{size})
	if err != nil {
		return err
	}
	blob, err := g.readMessage(get(header, size).value, maxBlock, numbers{raw, packed}, nil)
	if err != nil {
		return err
	}
	block := get(blob, raw).bytes
	if block == nil {
		if block, err = inflate(get(blob, packed).bytes); err != nil {
			return err
		}
	}
	g.unpacked += len(block)
	if g.unpacked > limits.FileBytes {
		return fmt.Errorf("the file is over the limit of %d MiB, once unpacked", limits.FileBytes>>20)
	}
	if string(get(header, kind).bytes) != "OSMHeader" {
		if block, err = cleanBlock(block); err != nil {
			return err
		}
	}
	body := message(field{number: raw, bytes: block})
	head := message(get(header, kind), field{number: size, value: uint64(len(body))})
	g.out.Write(slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(head))), head, body))
	return nil
}

func inflate(packed []byte) ([]byte, error) {
	if packed == nil {
		return nil, errors.New("a PBF block is not packed with zlib; convert the file with osmium cat")
	}
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, errDamaged
	}
	block, err := io.ReadAll(io.LimitReader(r, maxBlock+1))
	if err != nil || len(block) > maxBlock {
		return nil, errDamaged
	}
	return block, nil
}

// cleanBlock keeps a PrimitiveBlock's strings, groups, granularity and offsets.
func cleanBlock(block []byte) ([]byte, error) {
	const table, group = 1, 2
	parts, err := fields(block, numbers{table, group}, numbers{17, 19, 20})
	if err != nil {
		return nil, err
	}
	words, err := fields(get(parts, table).bytes, numbers{1}, nil)
	for i := 0; i < len(parts) && err == nil; i++ {
		switch parts[i].number {
		case table:
			parts[i].bytes = message(words...)
		case group:
			parts[i].bytes, err = cleanGroup(parts[i].bytes, uint64(len(words)))
		}
	}
	return message(parts...), err
}

// cleanGroup keeps dense nodes' ids and positions, and ways' ids, tags and nodes.
func cleanGroup(group []byte, words uint64) ([]byte, error) {
	const plainNode, denseNodes, way, keys, values = 1, 2, 3, 2, 3
	items, err := fields(group, numbers{plainNode, denseNodes, way}, nil)
	for i := 0; i < len(items) && err == nil; i++ {
		var parts []field
		switch items[i].number {
		case plainNode:
			return nil, errors.New("the PBF file's nodes are not dense; convert it with osmium cat")
		case denseNodes:
			parts, err = fields(items[i].bytes, numbers{1, 8, 9}, nil)
		case way:
			parts, err = fields(items[i].bytes, numbers{keys, values, 8}, numbers{1})
		}
		seen := 0
		for _, f := range parts {
			isIndex := items[i].number == way && (f.number == keys || f.number == values)
			if seen&(1<<f.number) != 0 || !packedBelow(f.bytes, isIndex, words) {
				return nil, errDamaged
			}
			seen |= 1 << f.number
		}
		items[i].bytes = message(parts...)
		if count(get(parts, keys).bytes) != count(get(parts, values).bytes) {
			return nil, errDamaged
		}
	}
	return message(items...), err
}

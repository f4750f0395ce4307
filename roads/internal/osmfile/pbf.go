package osmfile

import (
	"bytes"
	"compress/zlib"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pierrec/lz4/v4"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// A PBF file is a series of blobs, each after a BlobHeader. These are the numbers of their fields.
const (
	headerType, headerDataSize = 1, 3

	blobRaw, blobRawSize, blobZlib, blobLZ4 = 1, 2, 3, 6

	requiredFeatures = 4 // of the HeaderBlock, in the first blob
)

// The format's own limits.
const (
	maxHeader = 64 << 10
	maxBlock  = 32 << 20
)

var knownFeatures = []string{"OsmSchema-V0.6", "DenseNodes", "HistoricalInformation", "LocationsOnWays"}

// readPBF decodes the format here, because the Go libraries for it either need C's zlib wherever cgo
// is on, or panic on a damaged file in goroutines of their own.
func readPBF(ctx context.Context, r io.Reader, found *records) error {
	unpacked := 0
	for ctx.Err() == nil {
		kind, blob, err := nextBlob(r)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if kind != "OSMHeader" && kind != "OSMData" {
			continue // the format lets writers add their own kinds
		}
		data, err := unpack(blob)
		if err != nil {
			return err
		}
		unpacked += len(data)
		switch {
		case unpacked > limits.FileBytes:
			err = textio.TooLarge(limits.FileBytes)
		case kind == "OSMHeader":
			err = checkFeatures(newMessage(data))
		default:
			err = readBlock(newMessage(data), found)
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// nextBlob returns io.EOF only if the file ends between two blobs.
func nextBlob(r io.Reader) (kind string, blob message, err error) {
	var headerSize uint32
	if err := binary.Read(r, binary.BigEndian, &headerSize); err != nil {
		return "", blob, err
	}
	header, err := readMessage(r, int64(headerSize), maxHeader)
	if err != nil {
		return "", blob, err
	}
	kind = string(header.child(headerType).data)
	size := header.number(headerDataSize, -1)
	if header.err() != nil {
		return "", blob, errDamaged
	}
	blob, err = readMessage(r, size, maxBlock)
	return kind, blob, err
}

// readMessage reads a message of a size that the file claims.
func readMessage(r io.Reader, size, limit int64) (message, error) {
	if size < 0 || size > limit {
		return message{}, errDamaged
	}
	data, err := io.ReadAll(io.LimitReader(r, size))
	if err == nil && int64(len(data)) < size {
		err = io.ErrUnexpectedEOF
	}
	return newMessage(data), err
}

func unpack(blob message) ([]byte, error) {
	raw := blob.child(blobRaw).data
	byZlib := blob.child(blobZlib).data
	byLZ4 := blob.child(blobLZ4).data
	size := blob.number(blobRawSize, 0)
	switch {
	case blob.err() != nil || len(blob.data) == 0 || size < 0 || size > maxBlock:
		return nil, errDamaged
	case raw != nil:
		return raw, nil
	case byZlib != nil:
		return inflate(byZlib)
	case byLZ4 != nil:
		data := make([]byte, size)
		if n, err := lz4.UncompressBlock(byLZ4, data); err != nil || n != len(data) {
			return nil, errDamaged
		}
		return data, nil
	}
	return nil, errors.New("a PBF block is packed with neither zlib nor LZ4; write the file again with one of those")
}

func inflate(packed []byte) ([]byte, error) {
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, errDamaged
	}
	data, err := io.ReadAll(io.LimitReader(r, maxBlock+1))
	if err != nil || len(data) > maxBlock {
		return nil, errDamaged
	}
	return data, nil
}

func checkFeatures(header message) error {
	for feature := range header.children(requiredFeatures) {
		if !slices.Contains(knownFeatures, string(feature.data)) {
			return fmt.Errorf("the PBF file requires the feature %.40q, which is not supported", feature.data)
		}
	}
	return header.err()
}

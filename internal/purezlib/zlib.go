// Package czlib replaces the C binding that the PBF reader imports wherever a C compiler is present.
// With it the project builds with Go alone, and needs neither zlib's headers nor pkg-config.
package czlib

import (
	"compress/zlib"
	"io"
)

// NewReader is zlib.NewReader.
func NewReader(r io.Reader) (io.ReadCloser, error) { return zlib.NewReader(r) }

package cloudfile

import (
	"encoding/binary"
	"reflect"
	"strings"
	"testing"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

func ply(format, body string) string {
	return "ply\nformat " + format + " 1.0\nelement vertex 1\nproperty short z\nproperty float x\nproperty double y\n" +
		"property uchar label\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n" + body
}

func packed(order binary.ByteOrder) string {
	data, _ := binary.Append(nil, order, struct {
		Z     int16
		X     float32
		Y     float64
		Label uint8
	}{-3, 1.5, 2, 200})
	return string(data)
}

func TestRead(t *testing.T) {
	want := &Cloud{[]r3.Vector{{X: 1.5, Y: 2, Z: -3}}, []int{200}}
	for _, content := range []string{
		"1.5 2 -3 200", "1.5,2,-3,200\r\n", "A scan\nlabel;Z;y;x\n200;-3;2;1.5\n;;;\n", ply("ascii", "-3 1.5 2 200\n3 0 0 0\n"),
		ply("binary_little_endian", packed(binary.LittleEndian)), ply("BINARY_BIG_ENDIAN", packed(binary.BigEndian)),
	} {
		if got, err := Read(testkit.Write(t, "cloud", content)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", content, got, err)
		}
	}
	for want, content := range map[string]string{
		"line 2: 2 fields": "1 2 3\n1 2", "decimal comma": "1,5 2,5 3,5", "with a decimal comma": "1;2,5;3", "NaN": "1 2 NaN",
		"line 11: 3 fields": ply("ascii", "1 2 3"), "file has 0": ply("ascii", ""), "cut short": ply("binary_big_endian", "12"),
		"limit": "ply\nformat ascii 1.0\nelement vertex 1000000000\n", "no points": "# nothing",
	} {
		_, err := Read(testkit.Write(t, "cloud", content))
		testkit.WantError(t, err, "cloud", want)
	}
}

// The binary data begins with the byte of an LF, which is no part of a line end.
func TestAPLYFileMayHaveAnyLineEnds(t *testing.T) {
	want := &Cloud{[]r3.Vector{{X: 1.5, Y: 2, Z: '\n'}}, []int{200}}
	for _, end := range []string{"\n", "\r\n", "\r"} {
		saved := func(text string) string { return strings.ReplaceAll(text, "\n", end) }
		for _, content := range []string{
			saved(ply("ascii", "10 1.5 2 200\n3 0 0 0\n")),
			saved(ply("binary_little_endian", "")) + "\n\x00" + packed(binary.LittleEndian)[2:],
		} {
			if got, err := Read(testkit.Write(t, "cloud", content)); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%q: got %v, %v", content, got, err)
			}
		}
		_, err := Read(testkit.Write(t, "cloud", saved(ply("ascii", "\n1 2 3"))))
		testkit.WantError(t, err, "line 12: 3 fields")
	}
}

func FuzzRead(f *testing.F) {
	testkit.Fuzz(f, func(t *testing.T, path string) {
		if c, err := Read(path); err == nil && c.Labels != nil && len(c.Labels) != len(c.Points) {
			t.Errorf("%d labels for %d points", len(c.Labels), len(c.Points))
		}
	}, "x,y,z\n1,2,3\n", ply("ascii", "1 2 3 4\n"), ply("binary_big_endian", packed(binary.BigEndian)))
}

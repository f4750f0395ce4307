package textio_test

import (
	"bufio"
	"errors"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// Go cannot write bzip2. These are the texts "first\n" and "", as the program bzip2 packs them.
const (
	first = "BZh91AY&SY" + "\x13\xca\xfd\x8d\x00\x00\x00\xc1\x80\x00\x10\x01\x20\x1c\x00\x20\x00\x21\x80\x0c\x03\x27\x2e\xe2\xee\x48\xa7\x0a\x12\x02\x79\x5f\xb1\xa0"
	empty = "BZh9" + "\x17\x72\x45\x38\x50\x90\x00\x00\x00\x00"
)

func TestBzip2(t *testing.T) {
	for content, want := range map[string]string{
		first:                 "first\n",
		first + empty + first: "first\nfirst\n", // parallel packers write several streams
		empty + first:         "first\n",
		"BZh9 is a text":      "BZh9 is a text",
	} {
		if got, err := textio.Text(testkit.Write(t, "file", content), 1000); err != nil || string(got) != want {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}

func TestAFaultInThePackingIsNamedAsTheCause(t *testing.T) {
	for want, content := range map[string]string{
		"the bzip2 file is damaged": strings.Replace(first, "\x13\xca", "\x13\xcb", 1),
		"the gzip file is damaged":  "\x1f\x8b but no gzip",
		"cut short":                 first[:len(first)-4],
		"packed with xz":            "\xfd7zXZ\x00\x00",
		"packed with Zstandard":     "\x28\xb5\x2f\xfd\x00",
		"packed with zip":           "PK\x03\x04\x14",
		"nonsense":                  first,
	} {
		err := textio.Read(testkit.Write(t, "file", content), 100, func(r *bufio.Reader) error {
			_, _ = r.ReadByte()
			return errors.New("nonsense")
		})
		testkit.WantError(t, err, "file", want)
	}
}

func TestErrorsShowNoRawBytes(t *testing.T) {
	cause := errors.New("Zürich \xff\x00\x1b[2J\u009b\nnext")
	err := textio.In("file", cause)
	if want := `file: Zürich \xff\x00\x1b[2J\u009b` + "\nnext"; err.Error() != want || !errors.Is(err, cause) {
		t.Errorf("got %q, want %q", err, want)
	}
}

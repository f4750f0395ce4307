package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

func TestTheOldFileStaysUntilTheNewIsWhole(t *testing.T) {
	path := testkit.Write(t, "file", "old")
	holds := func(want string) {
		t.Helper()
		if got, err := os.ReadFile(path); err != nil || string(got) != want {
			t.Errorf("the file holds %.10q, %v; want %q", got, err, want)
		}
	}
	err := Write(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		holds("old") // which is what a kill would leave
		return errors.Join(err, syscall.ENOSPC)
	})
	if holds("old"); !errors.Is(err, ErrWrite) || !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("got %v", err)
	}
	link := path + ".link"
	testkit.Check(t, os.Symlink(path, link))
	testkit.Check(t, Write(link, func(w io.Writer) error {
		_, err := io.WriteString(w, "new")
		return err
	}))
	holds("new")
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 2 {
		t.Errorf("the folder holds %v", entries)
	}
}

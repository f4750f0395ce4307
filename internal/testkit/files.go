// Package testkit holds what the tests of several packages share: the public data, slow independent
// oracles, and comparisons of fronts.
package testkit

import (
	"cmp"
	"encoding/csv"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
)

// Repo returns the path of a file in the checkout.
func Repo(name string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", name)
}

// Data returns the path of a file of the public test data. Without it the test is skipped, or fails
// if SHADOWPLAN_REQUIRE_DATA is set.
func Data(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(cmp.Or(os.Getenv("SHADOWPLAN_DATA"), Repo("../shared/data")), name)
	if _, err := os.Stat(path); err != nil {
		SkipUnlessRequired(t, "set SHADOWPLAN_DATA to the folder of public test data: %v", err)
	}
	return path
}

// SkipUnlessRequired skips a test that lacks its input, or fails it if SHADOWPLAN_REQUIRE_DATA is set.
func SkipUnlessRequired(t testing.TB, format string, args ...any) {
	t.Helper()
	if os.Getenv("SHADOWPLAN_REQUIRE_DATA") != "" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

// Write makes a file in a fresh temporary folder and returns its path.
func Write(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Check ends the test if err is not nil.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Expected reads a CSV file of the test data whose rows begin with start and goal, and groups the
// rest of each row by that pair.
func Expected(t testing.TB, name string) map[[2]int][][]float64 {
	t.Helper()
	f, err := os.Open(Data(t, name))
	Check(t, err)
	defer func() { Check(t, f.Close()) }()
	rows, err := csv.NewReader(f).ReadAll()
	Check(t, err)
	groups := map[[2]int][][]float64{}
	for _, row := range rows[1:] {
		values := make([]float64, len(row))
		for i, field := range row {
			values[i], err = strconv.ParseFloat(field, 64)
			Check(t, err)
		}
		key := [2]int{int(values[0]), int(values[1])}
		groups[key] = append(groups[key], values[2:])
	}
	return groups
}

// Fuzz seeds a fuzz test with files of the checkout or literal texts, and calls read on each input as
// a file. read may fail, but must not panic or hang.
func Fuzz(f *testing.F, read func(t *testing.T, path string), seeds ...string) {
	for _, seed := range seeds {
		if content, err := os.ReadFile(Repo(seed)); err == nil {
			seed = string(content)
		}
		f.Add([]byte(seed))
	}
	path := filepath.Join(f.TempDir(), "input")
	f.Fuzz(func(t *testing.T, content []byte) {
		Check(t, os.WriteFile(path, content, 0o600))
		read(t, path)
	})
}

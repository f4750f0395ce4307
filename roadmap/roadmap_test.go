package roadmap_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/roadmap"
)

// square is the unit square, without walls.
type square struct{}

func (square) Dim() int                        { return 2 }
func (square) Sample(rng *rand.Rand) []float64 { return []float64{rng.Float64(), rng.Float64()} }
func (square) Distance(a, b []float64) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }
func (square) Connects(_, _ []float64) bool    { return true }

func (square) Check(q []float64) error {
	if min(q[0], q[1]) < 0 || max(q[0], q[1]) > 1 {
		return roadmap.ErrOutside
	}
	return nil
}

func build(t testing.TB, space roadmap.Space, samples int, seed int64) *roadmap.Roadmap {
	r, err := roadmap.Build(context.Background(), space, roadmap.Options{Samples: samples, Seed: seed})
	testkit.Check(t, err)
	return r
}

func saved(t testing.TB, r *roadmap.Roadmap) []byte {
	path := filepath.Join(t.TempDir(), "roadmap")
	testkit.Check(t, r.Save(path, "a point"))
	data, err := os.ReadFile(path)
	testkit.Check(t, err)
	return data
}

func TestBuildJoinsTheNearestAndFollowsItsSeed(t *testing.T) {
	space := square{}
	r := build(t, space, 300, 1)
	for v := range 300 {
		var all, joined []float64
		for u := range 300 {
			all = append(all, space.Distance(r.Config(u), r.Config(v)))
		}
		for e := range r.Graph().From(v) {
			joined = append(joined, r.Lengths()[e])
		}
		slices.Sort(all)
		slices.Sort(joined)
		const k = 24 // e · 1.5 · ln 300
		if !slices.Equal(joined[:k], all[1:k+1]) {
			t.Fatalf("vertex %d is not joined to its %d nearest", v, k)
		}
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !bytes.Equal(saved(t, r), saved(t, build(t, space, 300, 1))) || bytes.Equal(saved(t, r), saved(t, build(t, space, 300, 2))) {
		t.Error("the seed alone must decide the roadmap")
	}
}

func TestAttach(t *testing.T) {
	r := build(t, square{}, 100, 1)
	a, err := r.Attach(r.Config(7), []float64{0.5, 0.5})
	if err != nil || a.Start != 7 || a.Goal != 100 || len(a.Edges) != 19 {
		t.Errorf("got %+v, %v", a, err)
	}
	_, err = r.Attach(r.Config(7), []float64{2, 0})
	if end, ok := errors.AsType[*roadmap.EndError](err); !ok || !end.Goal || !errors.Is(err, roadmap.ErrOutside) {
		t.Errorf("got %v for a goal outside", err)
	}
}

// resealed gives altered data a matching checksum.
func resealed(data []byte) []byte {
	body := slices.Clone(data[:max(len(data)-4, 0)])
	return binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body))
}

func TestFiles(t *testing.T) {
	// This file is in the format of the first release. It must open for ever.
	const released = "testdata/version1.roadmap"
	r, err := roadmap.Load(released, square{}, "a point")
	testkit.Check(t, err)
	if g := r.Graph(); g.Vertices() != 3 || !slices.Equal(r.Lengths(), []float64{1, 0.5}) {
		t.Fatalf("got %d vertices and the lengths %v", g.Vertices(), r.Lengths())
	}
	if _, err := roadmap.Load(released, square{}, "a disc"); !errors.Is(err, roadmap.ErrOtherOwner) {
		t.Errorf("got %v for another robot", err)
	}
	good := saved(t, r)
	altered := func(at int, value uint32) []byte {
		data := slices.Clone(good)
		binary.LittleEndian.PutUint32(data[at:], value)
		return data
	}
	for want, data := range map[string][]byte{
		"not a roadmap": []byte("version: 1"), "version 2": altered(19, 2), "cut short": good[:len(good)-9],
		"damaged": altered(60, 7), "damaged or": resealed(altered(27, 1e9)), "3 vertices": resealed(altered(len(good)-8, 9)),
	} {
		_, err := roadmap.Load(testkit.Write(t, "bad", string(data)), square{}, "a point")
		testkit.WantError(t, err, "bad", want)
	}
}

func FuzzLoad(f *testing.F) {
	testkit.Fuzz(f, func(t *testing.T, path string) {
		data, err := os.ReadFile(path)
		testkit.Check(t, errors.Join(err, os.WriteFile(path, resealed(data), 0o600)))
		if r, err := roadmap.Load(path, square{}, "a point"); err == nil {
			_, _ = r.Attach([]float64{0, 0}, []float64{1, 1})
		}
	}, "roadmap/testdata/version1.roadmap")
}

func FuzzReadText(f *testing.F) {
	vertices, edges := testkit.Write(f, "v", "4 0 0\n7 1 1\n"), testkit.Write(f, "e", "4 7\n7 4\n")
	testkit.Fuzz(f, func(t *testing.T, path string) {
		for _, files := range [][2]string{{path, edges}, {vertices, path}} {
			if text, err := roadmap.ReadText(files[0], files[1]); err == nil {
				_, err = roadmap.New(square{}, text.Configs, text.Edges)
				testkit.Check(t, err)
			}
		}
	}, "4 0 0\r\n7 1.5 1 # far\n", "4 7 7\n7 4\n")
}

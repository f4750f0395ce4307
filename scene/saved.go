package scene

import (
	"errors"
	"fmt"
	"hash/crc32"
	"strings"

	"github.com/shadowplan/shadowplan/internal/mapfile"
	"github.com/shadowplan/shadowplan/roadmap"
)

// cellsMark stands for a map's cells in the owner of a saved roadmap.
func cellsMark(m *roadmap.Map) string {
	return fmt.Sprintf("cells %08x", crc32.ChecksumIEEE(rawCells(m)))
}

// loadRoadmap opens the saved roadmap. If that was built on the scene's map as the first release read it, it loses
// the edges that the map now blocks.
func (f *file) loadRoadmap(space roadmap.Space, m *roadmap.Map, owner string, o Options) (*roadmap.Roadmap, error) {
	r, refusal := roadmap.Load(o.Load, space, owner)
	if m == nil || !errors.Is(refusal, roadmap.ErrOtherOwner) {
		return r, refusal
	}
	source, err := mapfile.Read(f.beside(f.Map))
	if err != nil {
		return nil, err
	}
	formerMap := *m
	formerMap.Cells = source.FormerCells()
	formerOwner := strings.Replace(owner, cellsMark(m), cellsMark(&formerMap), 1)
	former, err := roadmap.Load(o.Load, space, formerOwner)
	if err != nil {
		return nil, refusal
	}
	if r, err = withoutBlocked(former); err != nil {
		return nil, err
	}
	o.warn(fmt.Sprintf("%s was built when %s read differently from map_server, and the %d of its %d edges that are blocked "+
		"are left out; build it again to use all of the free space",
		o.Load, f.Map, former.Graph().Edges()-r.Graph().Edges(), former.Graph().Edges()))
	return r, nil
}

// withoutBlocked returns a roadmap with the same vertices, and those of the edges that its space allows.
func withoutBlocked(r *roadmap.Roadmap) (*roadmap.Roadmap, error) {
	configs := make([][]float64, r.Graph().Vertices())
	for v := range configs {
		configs[v] = r.Config(v)
	}
	var edges [][2]int32
	for e := range r.Graph().Edges() {
		if u, v := r.Graph().Ends(e); r.Space().Connects(configs[u], configs[v]) {
			edges = append(edges, [2]int32{int32(u), int32(v)})
		}
	}
	return roadmap.New(r.Space(), configs, edges)
}

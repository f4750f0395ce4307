package roadmap

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/vptree"
)

// neighbours is PRM*'s count, e·(1 + 1/d)·ln n.
func neighbours(vertices, dim int) int {
	return int(math.Ceil(math.E * (1 + 1/float64(dim)) * math.Log(float64(vertices)+1)))
}

// index finds nearest neighbours under any metric.
type index struct {
	space Space
	tree  *vptree.Tree
}

type site struct {
	space  Space
	q      []float64
	vertex int32
}

func (s *site) Distance(other vptree.Comparable) float64 {
	return s.space.Distance(s.q, other.(*site).q)
}

func newIndex(space Space, configs [][]float64) *index {
	sites := make([]vptree.Comparable, len(configs))
	for v, q := range configs {
		sites[v] = &site{space, q, int32(v)}
	}
	tree, err := vptree.New(sites, 0, rand.NewPCG(1, 1))
	if err != nil { // the metric gave an infinite distance
		tree = &vptree.Tree{}
	}
	return &index{space, tree}
}

// nearest returns the k vertices nearest to q, nearest first.
func (x *index) nearest(q []float64, k int) []int32 {
	keeper := vptree.NewNKeeper(k)
	x.tree.NearestSet(keeper, &site{x.space, q, -1})
	// The keeper may still hold its sentinel, which is no site.
	found := slices.DeleteFunc(keeper.Heap, func(c vptree.ComparableDist) bool { return c.Comparable == nil })
	vertexOf := func(c vptree.ComparableDist) int32 { return c.Comparable.(*site).vertex }
	slices.SortFunc(found, func(a, b vptree.ComparableDist) int {
		return cmp.Or(cmp.Compare(a.Dist, b.Dist), cmp.Compare(vertexOf(a), vertexOf(b)))
	})
	vertices := make([]int32, len(found))
	for i, c := range found {
		vertices[i] = vertexOf(c)
	}
	return vertices
}

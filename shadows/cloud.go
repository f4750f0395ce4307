package shadows

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// Shell is a shadow of a [Cloud]: all that is within Distance of any of its points.
type Shell struct{ Distance, Risk float64 }

// Cloud is an obstacle in space, known by points on its surface. It is immutable.
type Cloud struct {
	id               string
	risks, distances []float64
	tree             pointTree
}

// NewCloud checks the points and shells, and indexes a copy of the points.
func NewCloud(id string, points []r3.Vector, shells []Shell) (*Cloud, error) {
	if len(points) == 0 || len(shells) == 0 {
		return nil, errors.New("a cloud needs points and shadows")
	}
	err := cmp.Or(limits.Check("points", len(points), limits.CloudPoints), limits.Check("shadows", len(shells), limits.Shadows))
	for _, p := range points {
		err = cmp.Or(err, limits.Position("a point", p.X, p.Y, p.Z))
	}
	for i, s := range shells {
		if bad := cmp.Or(limits.Distance("margin", s.Distance), checkRisk(s.Risk)); bad != nil {
			err = cmp.Or(err, fmt.Errorf("shadows[%d].%w", i, bad))
		}
	}
	if err != nil {
		return nil, err
	}
	c := &Cloud{id: id, tree: newPointTree(slices.Clone(points))}
	// From the outside in, a shell matters only if it is riskier than all around it.
	worst := 0.0
	outsideIn := slices.SortedFunc(slices.Values(shells), func(a, b Shell) int {
		return cmp.Or(cmp.Compare(b.Distance, a.Distance), cmp.Compare(b.Risk, a.Risk))
	})
	for _, s := range outsideIn {
		if s.Risk > worst {
			worst = s.Risk
			c.risks = append(c.risks, s.Risk)
			c.distances = append(c.distances, s.Distance)
		}
	}
	return c, nil
}

// ID returns the obstacle's id.
func (c *Cloud) ID() string { return c.id }

// Risks returns the risk of each level from 1 up. Callers must not change it.
func (c *Cloud) Risks() []float64 { return c.risks }

// Distances returns, falling, how far each level's shadow reaches. Callers must not change it.
func (c *Cloud) Distances() []float64 { return c.distances }

// Points returns the points in no particular order. Callers must not change them.
func (c *Cloud) Points() []r3.Vector { return c.tree.points }

// Equal reports whether the two have the same id, points and shadows.
func (c *Cloud) Equal(d *Cloud) bool {
	return c == d || c.id == d.id && slices.Equal(c.risks, d.risks) && slices.Equal(c.distances, d.distances) &&
		slices.Equal(c.tree.points, d.tree.points)
}

// Distance returns the distance from p to the nearest point, or limit if that is less. A small limit
// makes it much quicker.
func (c *Cloud) Distance(p r3.Vector, limit float64) float64 {
	return min(limit, math.Sqrt(c.tree.nearest2(1, 0, len(c.tree.points), p, limit*limit)))
}

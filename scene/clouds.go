package scene

import (
	"errors"
	"fmt"
	"slices"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/scene/internal/cloudfile"
	"github.com/shadowplan/shadowplan/shadows"
)

// cloudKeys picks an obstacle's points from a file.
type cloudKeys struct {
	File  string      `yaml:"file" need:"true"`
	Scale *[3]float64 `yaml:"scale,omitempty"`
	Label *int        `yaml:"label,omitempty"`
	// Box keeps the points from its first corner up to but not including its second, once scaled.
	Box *[2][3]float64 `yaml:"box,omitempty"`
	// EntryGap drops the points this near to an entry, where the tubes pass through the surface.
	EntryGap float64 `yaml:"entry_gap,omitempty"`
}

func vector(v [3]float64) r3.Vector { return r3.Vector{X: v[0], Y: v[1], Z: v[2]} }

func (f *file) clouds(entries [2]r3.Vector) (clouds []*shadows.Cloud, err error) {
	if err := limits.Check("obstacles", len(f.Obstacles), limits.Obstacles); err != nil {
		return nil, f.at(0, err)
	}
	files := map[string]*cloudfile.Cloud{}
	total := 0
	for i, o := range f.Obstacles {
		if o.ID == "" {
			o.ID = fmt.Sprint("#", i)
		}
		cloud, err := f.cloud(o, files, entries)
		if err == nil {
			total += len(cloud.Points())
			err = limits.Check("points in all", total, limits.CloudPoints)
		}
		if slices.ContainsFunc(clouds, func(c *shadows.Cloud) bool { return c.ID() == o.ID }) {
			err = errors.New("the id is repeated")
		}
		if err != nil {
			return nil, f.at(o.Line, &shadows.Error{Index: i, ID: o.ID, Err: err})
		}
		clouds = append(clouds, cloud)
	}
	return clouds, nil
}

func (f *file) cloud(o obstacleKeys, files map[string]*cloudfile.Cloud, entries [2]r3.Vector) (_ *shadows.Cloud, err error) {
	hasPolygon := slices.ContainsFunc(o.Shadows, func(s shadowKeys) bool { return s.Polygon != nil })
	if o.Cloud == nil || o.Footprint != nil || o.Covariance != nil || hasPolygon {
		return nil, errors.New("for CRISP it needs a cloud, and shadows of only a margin and a risk")
	}
	path := f.beside(o.Cloud.File)
	if files[path] == nil {
		if files[path], err = cloudfile.Read(path); err != nil {
			return nil, err
		}
	}
	points, err := o.Cloud.pick(files[path], entries)
	if err != nil {
		return nil, err
	}
	var shells []shadows.Shell
	for _, s := range o.Shadows {
		shells = append(shells, shadows.Shell{Distance: s.Margin, Risk: s.Risk})
	}
	return shadows.NewCloud(o.ID, points, shells)
}

func (c *cloudKeys) pick(source *cloudfile.Cloud, entries [2]r3.Vector) (points []r3.Vector, err error) {
	if c.Label != nil && source.Labels == nil {
		return nil, fmt.Errorf("cloud.label is given, but %s has no labels", c.File)
	}
	scale := [3]float64{1, 1, 1}
	if c.Scale != nil {
		scale = *c.Scale
	}
	for i, p := range source.Points {
		v := [3]float64{p.X * scale[0], p.Y * scale[1], p.Z * scale[2]}
		hasLabel := c.Label == nil || *c.Label == source.Labels[i]
		toEntry := min(vector(v).Distance(entries[0]), vector(v).Distance(entries[1]))
		if hasLabel && toEntry >= c.EntryGap && c.inBox(v) {
			points = append(points, vector(v))
		}
	}
	if len(points) == 0 {
		return nil, fmt.Errorf("cloud.label, box and entry_gap leave none of the %d points of %s", len(source.Points), c.File)
	}
	return points, nil
}

func (c *cloudKeys) inBox(p [3]float64) bool {
	if c.Box == nil {
		return true
	}
	for axis, x := range p {
		if !(x >= c.Box[0][axis] && x < c.Box[1][axis]) {
			return false
		}
	}
	return true
}

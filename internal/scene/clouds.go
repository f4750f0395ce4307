package scene

import (
	"errors"
	"fmt"
	"slices"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/cloudfile"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/shadows"
)

// Cloud picks an obstacle's points from a file.
type Cloud struct {
	File  string      `yaml:"file" need:"true"`
	Scale *[3]float64 `yaml:"scale,omitempty"`
	Label *int        `yaml:"label,omitempty"`
	// Box keeps the points from its first corner up to but not including its second, once scaled.
	Box *[2][3]float64 `yaml:"box,omitempty"`
	// EntryGap drops the points this near to an entry, where the tubes pass through the surface.
	EntryGap float64 `yaml:"entry_gap,omitempty"`
}

func vector(v [3]float64) r3.Vector { return r3.Vector{X: v[0], Y: v[1], Z: v[2]} }

func (f *File) clouds(entries [2]r3.Vector) (clouds []*shadows.Cloud, err error) {
	if err := limits.Check("obstacles", len(f.Obstacles), limits.Obstacles); err != nil {
		return nil, f.at(0, err)
	}
	files, total := map[string]*cloudfile.Cloud{}, 0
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

func (f *File) cloud(o Obstacle, files map[string]*cloudfile.Cloud, entries [2]r3.Vector) (_ *shadows.Cloud, err error) {
	if o.Cloud == nil || o.Footprint != nil || o.Covariance != nil || slices.ContainsFunc(o.Shadows, func(s Shadow) bool { return s.Polygon != nil }) {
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

func (c *Cloud) pick(file *cloudfile.Cloud, entries [2]r3.Vector) (points []r3.Vector, err error) {
	if c.Label != nil && file.Labels == nil {
		return nil, fmt.Errorf("cloud.label is given, but %s has no labels", c.File)
	}
	scale := [3]float64{1, 1, 1}
	if c.Scale != nil {
		scale = *c.Scale
	}
	for i, p := range file.Points {
		v := [3]float64{p.X * scale[0], p.Y * scale[1], p.Z * scale[2]}
		keep := (c.Label == nil || *c.Label == file.Labels[i]) && min(vector(v).Distance(entries[0]), vector(v).Distance(entries[1])) >= c.EntryGap
		for d := 0; d < 3 && c.Box != nil; d++ {
			keep = keep && v[d] >= c.Box[0][d] && v[d] < c.Box[1][d]
		}
		if keep {
			points = append(points, vector(v))
		}
	}
	if len(points) == 0 {
		return nil, fmt.Errorf("cloud.label, box and entry_gap leave none of the %d points of %s", len(file.Points), c.File)
	}
	return points, nil
}

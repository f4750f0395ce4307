// Package scene reads and writes scene files, and turns them into planners. The node builds its
// roadmap through the same code, so a saved request replays as it ran.
package scene

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/shadowplan/shadowplan/internal/atomicfile"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/internal/yamlfile"
)

// Version is the format version that this release writes.
const Version = 1

// Defaults that scenes, the command line and the node share.
const (
	DefaultRadius  = 0.22
	DefaultSamples = 5000
	DefaultSeed    = 1
	DefaultEps     = 0.01
	DefaultMaxRisk = 0.05
)

// File is a scene as written. docs/formats.md describes each field.
type File struct {
	Version   int        `yaml:"version" need:"true"`
	Robot     Robot      `yaml:"robot,flow" need:"true"`
	Map       string     `yaml:"map,omitempty"`
	Roadmap   Roadmap    `yaml:"roadmap,flow"`
	Search    Search     `yaml:"search,flow"`
	Selection Selection  `yaml:"selection,flow"`
	Obstacles []Obstacle `yaml:"obstacles"`
	Start     []float64  `yaml:"start,flow" need:"true"`
	Goal      []float64  `yaml:"goal,flow" need:"true"`

	// Data is a folder for the files that the scene names but does not have beside it.
	Data string `yaml:"-"`

	path  string
	lines map[string]int // of the top-level keys
}

// Robot holds the fields of every type of robot.
type Robot struct {
	Line    int            `yaml:"-"`
	Type    string         `yaml:"type"`
	Radius  *float64       `yaml:"radius,omitempty"`
	Base    *[2]float64    `yaml:"base,omitempty"`
	Links   []float64      `yaml:"links,omitempty"`
	Limits  [][2]float64   `yaml:"limits,omitempty"`
	Entries *[2][3]float64 `yaml:"entries,omitempty"`
}

// Roadmap says how to make the roadmap.
type Roadmap struct {
	Line          int         `yaml:"-"`
	Bounds        *[4]float64 `yaml:"bounds,omitempty"`
	Samples       int         `yaml:"samples"`
	Seed          int64       `yaml:"seed"`
	VerticesFile  string      `yaml:"vertices_file,omitempty"`
	EdgesFile     string      `yaml:"edges_file,omitempty"`
	UnknownIsFree bool        `yaml:"unknown_is_free,omitempty"`
}

// Search holds the query's settings. The time limit is in seconds, and 0 is none.
type Search struct {
	Line      int     `yaml:"-"`
	EpsRisk   float64 `yaml:"eps_risk"`
	EpsLength float64 `yaml:"eps_length"`
	TimeLimit float64 `yaml:"time_limit"`
}

// Selection says which path to pick.
type Selection struct {
	Line    int     `yaml:"-"`
	MaxRisk float64 `yaml:"max_risk"`
}

// Defaults returns a scene that says nothing.
func Defaults() File {
	return File{
		Version: Version, Robot: Robot{Type: "disc"},
		Roadmap:   Roadmap{Samples: DefaultSamples, Seed: DefaultSeed},
		Search:    Search{EpsRisk: DefaultEps, EpsLength: DefaultEps},
		Selection: Selection{MaxRisk: DefaultMaxRisk},
	}
}

// Read parses a scene file.
func Read(path string) (*File, error) {
	root, err := yamlfile.Parse(path)
	if err != nil {
		return nil, err
	}
	f := Defaults()
	f.path, f.lines = path, map[string]int{}
	// The version comes first: a later format's keys would otherwise be reported as misspelt.
	for pair := range slices.Chunk(root.Content, 2) {
		f.lines[strings.ToLower(pair[0].Value)] = pair[0].Line
		if strings.EqualFold(pair[0].Value, "version") && len(pair) == 2 && strings.TrimSuffix(pair[1].Value, ".0") != fmt.Sprint(Version) {
			return nil, f.at(pair[0].Line, fmt.Errorf("version is %.20q, and this release reads version %d", pair[1].Value, Version))
		}
	}
	if err := yamlfile.Decode(root, &f); err != nil {
		return nil, textio.In(path, err)
	}
	f.Robot.Type = strings.ToLower(f.Robot.Type)
	return &f, f.check()
}

// at places an error in the file.
func (f *File) at(line int, err error) error {
	if f.path == "" {
		return err
	}
	return textio.In(f.path, textio.At(line, err))
}

// Within returns an error unless a setting lies in its range.
func Within(name string, v, lo, hi float64) error {
	if !(v >= lo && v <= hi) {
		return fmt.Errorf("%s is %v; want %v to %v", name, v, lo, hi)
	}
	return nil
}

// Upper ends of the settings' ranges.
const (
	MaxEps     = 1000
	MaxSeconds = 1e6
)

func (f *File) check() error {
	s := f.Search
	return cmp.Or(
		f.at(f.Robot.Line, f.Robot.check()),
		f.at(f.Roadmap.Line, f.checkRoadmap()),
		f.at(s.Line, cmp.Or(Within("search.eps_risk", s.EpsRisk, 0, MaxEps), Within("search.eps_length", s.EpsLength, 0, MaxEps),
			Within("search.time_limit", s.TimeLimit, 0, MaxSeconds))),
		f.at(f.Selection.Line, Within("selection.max_risk", f.Selection.MaxRisk, 0, 1)))
}

func (r *Robot) check() error {
	switch types := []string{"disc", "arm", "crisp"}; {
	case !slices.Contains(types, r.Type):
		return fmt.Errorf("robot.type is %.40q; %s", r.Type, textio.Suggest(r.Type, types))
	case r.Type != "arm" && (r.Base != nil || r.Links != nil || r.Limits != nil):
		return errors.New("robot.base, links and limits are for type arm")
	case r.Type != "crisp" && r.Entries != nil:
		return errors.New("robot.entries is for type crisp")
	case r.Type == "crisp" && r.Radius != nil:
		return errors.New("robot.radius is not for type crisp, whose tubes have a fixed size")
	}
	return nil
}

func (f *File) checkRoadmap() error {
	switch r := f.Roadmap; {
	case (r.VerticesFile == "") != (r.EdgesFile == ""):
		return errors.New("roadmap.vertices_file and roadmap.edges_file go together")
	case f.Robot.Type != "disc" && (f.Map != "" || r.VerticesFile != ""):
		return errors.New("a map and roadmap files are for a robot of type disc")
	case f.Robot.Type == "disc" && f.Map == "" && r.VerticesFile == "" && r.Bounds == nil:
		return errors.New("a disc needs roadmap.bounds, a map or roadmap files")
	}
	return nil
}

// Write saves the scene.
func (f *File) Write(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := yaml.NewEncoder(w)
		encoder.SetIndent(2)
		return errors.Join(encoder.Encode(f), encoder.Close())
	})
}

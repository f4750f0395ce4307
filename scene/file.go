package scene

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/internal/yamlfile"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// version is the format version that this release writes.
const version = 1

// file is a scene as written. docs/reference/formats.md describes each field.
type file struct {
	Version       int            `yaml:"version" need:"true"`
	Robot         robotKeys      `yaml:"robot,flow"`
	Risk          riskKeys       `yaml:"risk,flow,omitempty"`
	Prediction    predictionKeys `yaml:"prediction,flow,omitempty"`
	Map           string         `yaml:"map,omitempty"`
	Roadmap       roadmapKeys    `yaml:"roadmap,flow"`
	Search        searchKeys     `yaml:"search,flow"`
	Selection     selectionKeys  `yaml:"selection,flow"`
	Obstacles     []obstacleKeys `yaml:"obstacles"`
	Start         []float64      `yaml:"start,flow" need:"true"`
	StartVelocity []float64      `yaml:"start_velocity,flow,omitempty"`
	Via           [][]float64    `yaml:"via,flow,omitempty"`
	Goal          []float64      `yaml:"goal,flow" need:"true"`
	History       historyKeys    `yaml:"history,omitempty"`

	path  string
	data  string         // a folder for the files that the scene names but does not have beside it
	lines map[string]int // of the top-level keys
}

// robotKeys holds the fields of every type of robot.
type robotKeys struct {
	Line             int            `yaml:"-"`
	Type             string         `yaml:"type"`
	Radius           *float64       `yaml:"radius,omitempty"`
	Footprint        corners        `yaml:"footprint,omitempty"`
	MinTurningRadius float64        `yaml:"min_turning_radius,omitempty"`
	ForwardOnly      bool           `yaml:"forward_only,omitempty"`
	Clearance        *float64       `yaml:"clearance,omitempty"`
	TrackingError    float64        `yaml:"tracking_error,omitempty"`
	Sigma            float64        `yaml:"sigma,omitempty"`
	Speed            *float64       `yaml:"speed,omitempty"`
	Acceleration     float64        `yaml:"acceleration,omitempty"`
	Drive            string         `yaml:"drive,omitempty"`
	TurnRate         *float64       `yaml:"turn_rate,omitempty"`
	TurnAcceleration float64        `yaml:"turn_acceleration,omitempty"`
	ConstantSpeed    bool           `yaml:"constant_speed,omitempty"`
	MayWait          bool           `yaml:"may_wait,omitempty"`
	Base             *[2]float64    `yaml:"base,omitempty"`
	Links            []float64      `yaml:"links,omitempty"`
	Limits           [][2]float64   `yaml:"limits,omitempty"`
	Entries          *[2][3]float64 `yaml:"entries,omitempty"`
}

type roadmapKeys struct {
	Line          int         `yaml:"-"`
	Bounds        *[4]float64 `yaml:"bounds,omitempty"`
	Samples       int         `yaml:"samples"`
	Seed          int64       `yaml:"seed"`
	VerticesFile  string      `yaml:"vertices_file,omitempty"`
	EdgesFile     string      `yaml:"edges_file,omitempty"`
	UnknownIsFree bool        `yaml:"unknown_is_free,omitempty"`
	WallThreshold int         `yaml:"wall_threshold"`
}

// defaultFile returns a scene that says nothing.
func defaultFile() file {
	return file{
		Version:   version,
		Robot:     robotKeys{Type: "disc"},
		Roadmap:   roadmapKeys{Samples: defaults.Samples, Seed: defaults.Seed, WallThreshold: roadmap.Occupied},
		Search:    searchKeys{EpsRisk: defaults.Eps, EpsLength: defaults.Eps},
		Selection: selectionKeys{MaxRisk: defaults.MaxRisk, KeepRoute: defaults.KeepRoute},
	}
}

func read(path string) (*file, error) {
	root, err := yamlfile.Parse(path)
	if err != nil {
		return nil, err
	}
	f := defaultFile()
	f.path = path
	f.lines = map[string]int{}
	// The version comes first: a later format's keys would otherwise be reported as misspelt.
	for pair := range slices.Chunk(root.Content, 2) {
		key := strings.ToLower(pair[0].Value)
		line := pair[0].Line
		f.lines[key] = line
		if key == "version" && len(pair) == 2 && strings.TrimSuffix(pair[1].Value, ".0") != fmt.Sprint(version) {
			return nil, f.at(line, fmt.Errorf("version is %.20q, and this release reads version %d", pair[1].Value, version))
		}
	}
	if err := yamlfile.Decode(root, &f); err != nil {
		return nil, textio.In(path, err)
	}
	f.Robot.Type, f.Robot.Drive = strings.ToLower(f.Robot.Type), strings.ToLower(f.Robot.Drive)
	return &f, cmp.Or(
		f.at(f.Robot.Line, f.Robot.check()),
		f.at(f.Roadmap.Line, f.checkRoadmap()),
		f.checkModel(),
		f.checkTiming(),
		f.checkRequest(),
	)
}

// at places an error in the file.
func (f *file) at(line int, err error) error {
	if f.path == "" {
		return err
	}
	return textio.In(f.path, textio.At(line, err))
}

// beside resolves a path that the scene mentions.
func (f *file) beside(path string) string {
	if path == "" || f.path == "" {
		return path
	}
	beside := textio.Beside(f.path, path)
	if _, err := os.Stat(beside); err != nil && f.data != "" && !filepath.IsAbs(path) {
		return filepath.Join(f.data, path)
	}
	return beside
}

func (r *robotKeys) check() error {
	switch unknown := cmp.Or(
		defaults.CheckAmong("robot.type", r.Type, "disc", "polygon", "arm", "crisp"),
		defaults.CheckDrive("robot.drive", cmp.Or(r.Drive, defaults.Holonomic)),
	); {
	case unknown != nil:
		return unknown
	case r.Type != "arm" && (r.Base != nil || r.Links != nil || r.Limits != nil):
		return errors.New("robot.base, links and limits are for type arm")
	case r.Type != "crisp" && r.Entries != nil:
		return errors.New("robot.entries is for type crisp")
	case r.Type == "crisp" && r.Radius != nil:
		return errors.New("robot.radius is not for type crisp, whose tubes have a fixed size")
	case r.Type != "polygon" && (r.Footprint != nil || r.MinTurningRadius != 0 || r.ForwardOnly && !r.isDifferential()):
		return errors.New("robot.footprint, min_turning_radius and forward_only are for type polygon, and the last also for drive differential")
	case r.Type == "polygon" && r.Radius != nil:
		return errors.New("robot.radius is not for type polygon, whose size is its footprint")
	case !r.drives() && r.Clearance != nil:
		return errors.New("robot.clearance is for type disc or polygon")
	case !r.drives() && r.TrackingError != 0:
		return errors.New("robot.tracking_error is for type disc or polygon")
	case !r.drives() && r.Sigma != 0:
		return errors.New("robot.sigma is for type disc or polygon")
	}
	return cmp.Or(
		limits.Within("robot.clearance", r.clearance(), 0, limits.Clearance),
		limits.Within("robot.tracking_error", r.TrackingError, 0, limits.Clearance),
		shadows.Model{RobotSigma: r.Sigma}.Check(),
	)
}

// drives reports whether the robot drives in the plane.
func (r *robotKeys) drives() bool { return r.Type == "disc" || r.Type == "polygon" }

// isDifferential reports whether the robot is a disc on two wheels.
func (r *robotKeys) isDifferential() bool {
	return r.Type == "disc" && r.Drive == defaults.Differential
}

func (r *robotKeys) clearance() float64 { return *cmp.Or(r.Clearance, new(defaults.Clearance)) }

func (r *robotKeys) radiusOr(fallback float64) float64 {
	if r.Radius == nil {
		return fallback
	}
	return *r.Radius
}

func (f *file) checkRoadmap() error {
	r := f.Roadmap
	switch {
	case (r.VerticesFile == "") != (r.EdgesFile == ""):
		return errors.New("roadmap.vertices_file and roadmap.edges_file go together")
	case f.Robot.Type != "disc" && r.VerticesFile != "":
		return errors.New("roadmap files are for a robot of type disc")
	case !f.Robot.drives() && f.Map != "":
		return errors.New("a map is for a robot of type disc or polygon")
	case f.Robot.Type == "disc" && f.Map == "" && r.VerticesFile == "" && r.Bounds == nil:
		return errors.New("a disc needs roadmap.bounds, a map or roadmap files")
	case f.Robot.Type == "polygon" && f.Map == "" && r.Bounds == nil:
		return errors.New("a polygon needs roadmap.bounds or a map")
	}
	return limits.Within("roadmap.wall_threshold", float64(r.WallThreshold), 1, 100)
}

// Package limits states how much input the planner accepts. docs/reference/limits.md lists them for users.
package limits

import "fmt"

// The limits, each well above real use.
const (
	Obstacles     = 10_000
	Shadows       = 1_000       // of one obstacle
	PolygonPoints = 10_000      // of one shadow or footprint
	ScenePoints   = 2_000_000   // of all polygons in a scene or message
	CloudPoints   = 10_000_000  // of one point cloud file
	Touches       = 100_000_000 // pairs of a roadmap edge and an obstacle that it touches

	Samples  = 500_000    // of a roadmap that is built here
	Vertices = 10_000_000 // of a graph that is read
	Edges    = 50_000_000
	Costs    = 1_000     // per edge of a DIMACS graph
	Links    = 100       // of an arm
	Points   = 1_000_000 // of interest
	OSMNodes = 50_000_000
	OSMTags  = 50_000_000 // of highways
	Queries  = 1_000_000
	MapCells = 64_000_000

	FileBytes = 1 << 30 // once unpacked
	LineBytes = 16 << 20
	YAMLBytes = 16 << 20
	YAMLDepth = 32
	YAMLNodes = 2_000_000 // with aliases expanded

	// A packed file may unpack to UnpackedBytes, or to UnpackedRatio times its size if that is more.
	UnpackedBytes = 16 << 20
	UnpackedRatio = 100

	FootprintCorners = 256 // of the robot
	RobotSize        = 100 // metres from its origin
	TurningRadius    = 1000

	Detectors       = 32     // sources of detections, or of the tracker
	Beams           = 20_000 // of a laser's scan
	Bodies          = 500    // that the tracker takes from one array of detections
	Fixtures        = 300    // still things that it remembers
	Marks           = 15_000 // points of all those things
	WaitingRequests = 64
	ThroughPoses    = 200
	FollowedPoses   = 100_000 // of a path that the controller is given
	PlanPoses       = 1_000_000

	// Coordinate bounds every position and distance, in metres. Doubles resolve 0.1 µm there.
	Coordinate = 1e9

	Eps           = 1000
	Seconds       = 1e6     // of any setting that is a time
	MemoryMiB     = 1 << 20 // of a scene's or the node's cap on labels
	GoalTolerance = 100     // metres
	YawTolerance  = 360     // radians, so that one in degrees gets a warning
	RiskWeight    = 1e6     // metres
	ErrorGrowth   = 100     // per metre
	Clearance     = 10      // metres
	TailDOF       = 1000000 // degrees of freedom

	Speed             = 50   // metres a second, of the robot or of an obstacle
	LeastSpeed        = 0.01 // of the robot
	Acceleration      = 1000 // metres a second squared
	PredictionHorizon = 600  // seconds
	LeastHorizon      = 0.1
	Fade              = 60  // seconds
	TurnRate          = 100 // radians a second
	LeastTurnRate     = 0.01
	Age               = 60 // seconds for which a moving obstacle is carried forward
)

// Check returns an error if there are more than limit of something.
func Check(what string, n, limit int) error {
	if n > limit {
		return fmt.Errorf("%d %s; the limit is %d", n, what, limit)
	}
	return nil
}

// MapSize returns an error unless a map has from one cell to MapCells.
func MapSize(width, height int) error {
	if width < 1 || height < 1 || float64(width)*float64(height) > MapCells {
		return fmt.Errorf("width × height is %d × %d; want 1 cell up to the limit of %d", width, height, MapCells)
	}
	return nil
}

// Within returns an error unless v lies from lo to hi.
func Within(name string, v, lo, hi float64) error {
	if !(v >= lo && v <= hi) {
		return fmt.Errorf("%s is %v; want %v to %v", name, v, lo, hi)
	}
	return nil
}

// Distance returns an error unless v is a length from 0 to Coordinate.
func Distance(name string, v float64) error { return Within(name, v, 0, Coordinate) }

// Position returns an error unless all coordinates are within ±Coordinate.
func Position(name string, coordinates ...float64) error {
	for _, v := range coordinates {
		if !(v >= -Coordinate && v <= Coordinate) {
			return fmt.Errorf("%s holds %v; want finite values within ±%g", name, v, Coordinate)
		}
	}
	return nil
}

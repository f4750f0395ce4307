// Command server serves the project's simulator to the demo and to the tests of the nodes, which are in Python. Each line of its input
// is a request in JSON, and it answers each with a line. demo/simulator.py is its client.
package main

import (
	"encoding/json"
	"errors"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/sim"
)

// request says what to do, in the order of its fields. Each may be left out.
type request struct {
	Begin *setting
	// Command holds the speed and the rate of turning. Path holds poses to follow instead, by pure pursuit.
	Command *[2]float64
	Path    *[][]float64
	Seconds float64
	Scan    bool
}

// setting is a world: the seeded hall, changed by whichever other fields are given.
type setting struct {
	Seed  uint64
	Floor *sim.Floor
	// Boxes, each as xmin, ymin, xmax and ymax, replace the crates. They are Low if the laser passes over them.
	Boxes   *[][4]float64
	Low     bool
	Walkers *[]struct {
		Speed  float64
		Places [][2]float64
	}
	Pose      []float64
	Footprint [][2]float64
	Speed     float64
	// Limits replace those of Nav2's stock parameters.
	Limits *sim.Limits
	Reach  float64
}

type reply struct {
	Pose   []float64   `json:"pose"`
	Twist  [2]float64  `json:"twist"`
	People [][]float64 `json:"people"`
	// Trail holds a pose for each command that has been given meanwhile.
	Trail [][]float64 `json:"trail"`
	Log   record      `json:"log"`

	// A range is -1 if it has no echo. Echoes are the places of those that are not of walls.
	Ranges []float32   `json:"ranges,omitempty"`
	Echoes [][]float64 `json:"echoes,omitempty"`

	// These answer Begin.
	Floor  *sim.Floor    `json:"floor,omitempty"`
	Things [][][]float64 `json:"things,omitempty"`
	Goal   []float64     `json:"goal,omitempty"`
}

type record struct {
	Seconds    float64 `json:"seconds"`
	Metres     float64 `json:"metres"`
	ToPeople   float64 `json:"to_people"`
	ToThings   float64 `json:"to_things"`
	ToWalls    float64 `json:"to_walls"`
	Touches    int     `json:"touches"`
	DrivenInto int     `json:"driven_into"`
}

type server struct {
	sim.Trip
	log *sim.Log
	// steer gives the next command. It is nil while the client does.
	steer func() motion.Twist
}

func main() {
	var s server
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	in.DisallowUnknownFields()
	for {
		var r request
		err := in.Decode(&r)
		if errors.Is(err, io.EOF) {
			return
		}
		if err == nil {
			err = out.Encode(s.answer(r))
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}

func (s *server) answer(r request) (a reply) {
	const commandPeriod, far = 0.05, 1e9 // seconds, and metres in the place of an infinity
	if r.Begin != nil {
		s.begin(r.Begin)
		a.Floor, a.Goal = s.Floor, plane.Config(s.Goal)
		for _, t := range s.Things {
			a.Things = append(a.Things, plane.Configs(t.Shape().Corners))
		}
	}
	s.take(r)
	for left := r.Seconds; left > 1e-9; left -= commandPeriod {
		if s.steer != nil {
			s.Send(s.steer())
		}
		s.Run(min(left, commandPeriod), s.log)
		a.Trail = append(a.Trail, s.Robot.Config(3))
	}
	if r.Scan {
		a.Ranges = s.Scan()
		a.Echoes = plane.Configs(s.Echoes(a.Ranges))
		for i, metres := range a.Ranges {
			if math.IsInf(float64(metres), 1) {
				a.Ranges[i] = -1
			}
		}
	}
	robot, l := &s.Robot, s.log
	a.Pose, a.Twist = robot.Config(3), [2]float64{robot.Velocity.Dot(plane.Heading(robot.Yaw)), robot.Spin}
	a.Log = record{l.Seconds, l.Metres, min(l.ToPeople, far), min(l.ToThings, far), l.ToWalls, len(l.Touches), l.DrivenInto()}
	for _, p := range s.People {
		a.People = append(a.People, plane.Config(p.At))
	}
	return a
}

func (s *server) begin(with *setting) {
	*s = server{Trip: sim.Hall(sim.StockRobot(with.Speed), rand.New(rand.NewPCG(with.Seed, 0))), log: sim.NewLog()}
	s.Laser.DelayOf = nil // the clients' scans say that all their beams are at once
	if with.Floor != nil {
		s.Floor = with.Floor
	}
	if with.Boxes != nil {
		s.Things = nil
		for _, corners := range *with.Boxes {
			s.Things = append(s.Things, &sim.Thing{Outline: sim.Box(plane.Rect(corners)), Low: with.Low})
		}
	}
	if with.Walkers != nil {
		s.People = nil
		for _, walker := range *with.Walkers {
			s.AddWalker(sim.NewScript(0, walker.Speed, plane.FromPairs(walker.Places)...))
		}
	}
	if with.Pose != nil {
		s.Robot.Pose = rigid.PoseOf(with.Pose)
	}
	if with.Footprint != nil {
		s.Robot.Body = sim.Shape{Corners: plane.FromPairs(with.Footprint)}
	}
	if with.Limits != nil {
		s.Robot.Limits = *with.Limits
	}
	if with.Reach > 0 {
		s.Laser.Reach = with.Reach
	}
}

// take changes how the robot is steered, if a request does.
func (s *server) take(r request) {
	switch {
	case r.Command != nil:
		s.steer = nil
		s.Send(motion.Twist{Ahead: r.Command[0], Turn: r.Command[1]})
	case r.Path != nil:
		var pursuit sim.Pursuit
		pursuit.Take(rigid.PosesOf(*r.Path))
		s.steer = func() motion.Twist { return pursuit.Steer(&s.Robot) }
	}
}

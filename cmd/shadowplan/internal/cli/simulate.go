package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/drive"
	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/figure"
	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/scene"
)

type simulateFlags struct {
	*console
	people, trips        int
	heedless, json       bool
	recording, animation string
	from, longest        float64
	delay                float64
	whims                defaults.Whims
	seed                 uint64
}

func simulateCommand(out *console) *cobra.Command {
	f := simulateFlags{console: out}
	c := &cobra.Command{
		Use:   "simulate SCENE.yaml",
		Short: "Drive a scene's robot in a closed loop, with only a laser",
		Long: `Drive a scene's robot to its goal in the simulator. The scene's obstacles are the truth, and the planner
knows only the map and what the tracker makes of the laser. It prints the touches, the time and the
least gaps, and saves an animation of the first trip. The exit code is 3 unless every trip arrives.`,
		Example: "  shadowplan simulate examples/ward.yaml --people 8\n  shadowplan simulate examples/ward.yaml --people 8 --heedless --trips 20 --json",
		Args:    argument("scene", true),
		RunE:    f.run,
	}
	flags := c.Flags()
	flags.IntVar(&f.people, "people", 0, "how many more, who walk between random places and give way")
	flags.BoolVar(&f.heedless, "heedless", false, "let those people ignore the robot")
	flags.StringVar(&f.recording, "recording", "", "`FILE` of people's walks, in the scene's frame")
	flags.Float64Var(&f.from, "from", 0, "the recording's time at which the robot sets off, in `SECONDS` after its first row")
	flags.IntVar(&f.trips, "trips", 1, "how many, each with other people and noise")
	flags.Uint64Var(&f.seed, "seed", 1, "of the people and the noise")
	flags.Float64Var(&f.longest, "longest", 120, "`SECONDS` after which a trip is given up")
	flags.Float64Var(&f.delay, "delay", 0.1, "`SECONDS` that a command takes to reach the wheels")
	flags.Float64Var(&f.whims.Sigma, "velocity-sigma", 0.2, "the node's tracks.velocity_sigma, in m/s")
	flags.Float64Var(&f.whims.Scale, "velocity-scale", 2, "the node's tracks.velocity_scale")
	flags.StringVar(&f.animation, "animation", "simulation.gif", "`FILE` for the GIF; empty for none")
	flags.BoolVar(&f.json, "json", false, "print a line of JSON for each trip")
	return c
}

func (f *simulateFlags) check() error {
	if f.animation != "" && textio.Ext(f.animation) != ".gif" {
		return fmt.Errorf("%s: an animation's name must end in .gif", f.animation)
	}
	return cmp.Or(
		limits.Within("--people", float64(f.people), 0, limits.Bodies),
		limits.Within("--trips", float64(f.trips), 1, 1e5),
		limits.Within("--from", f.from, 0, limits.Seconds),
		limits.Within("--longest", f.longest, drive.Period, 3600),
		limits.Within("--delay", f.delay, 0, 2),
		limits.Within("--velocity-sigma", f.whims.Sigma, 0, 10),
		limits.Within("--velocity-scale", f.whims.Scale, 1, 10),
	)
}

func (f *simulateFlags) run(c *cobra.Command, args []string) error {
	ctx := c.Context()
	if err := f.check(); err != nil {
		return err
	}
	var recording *sim.Recording
	if f.recording != "" {
		var err error
		if recording, err = sim.ReadRecording(f.recording); err != nil {
			return err
		}
	}
	stage, err := f.open(ctx, args[0])
	if err != nil {
		return err
	}
	var stranded error
	for number := 0; number < f.trips && ctx.Err() == nil; number++ {
		outcome, err := f.drive(ctx, stage, recording, number)
		if err != nil {
			return err
		}
		if !outcome.Arrived {
			stranded = noPathError{fmt.Errorf("trip %d did not arrive within %v s", number+1, f.longest)}
		}
	}
	return stranded
}

// open fails as plan does if there is no way on the empty map, since no trip could then arrive.
func (f *simulateFlags) open(ctx context.Context, path string) (*drive.Stage, error) {
	s, err := scene.Open(ctx, path, scene.Options{Progress: f.status.progress, Warn: f.status.warn})
	if err != nil {
		return nil, err
	}
	stage, err := drive.NewStage(s)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	pilot := stage.Pilot(f.whims)
	pilot.Request.Velocity, pilot.Request.Spin = [2]float64{}, 0
	switch _, err = pilot.Plan(ctx, nil, pilot.Request); {
	case errors.Is(err, planner.ErrNoPath) || errors.Is(err, roadmap.ErrOccupied):
		return nil, noPathError{fmt.Errorf("%s: %w", path, err)}
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return stage, nil
}

// drive makes one trip, prints it, and films it if it is the first.
func (f *simulateFlags) drive(ctx context.Context, stage *drive.Stage, recording *sim.Recording, number int) (o drive.Outcome, err error) {
	w, pilot := stage.World(f.delay, rand.New(rand.NewPCG(f.seed, uint64(number)))), stage.Pilot(f.whims)
	if recording != nil {
		w.Time += recording.Begins() + f.from
		recording.AddTo(w, sim.WarmUp, f.longest)
	}
	if err := stage.AddRoamers(ctx, w, f.people, !f.heedless); err != nil {
		return o, fmt.Errorf("--people is %d: %w", f.people, err)
	}
	var frames []figure.Frame
	if number == 0 && f.animation != "" {
		pilot.Watch = func(m drive.Moment) { frames = append(frames, frameOf(w, m, frames)) }
	}
	f.status.progress("trips", number, f.trips)
	if o, err = drive.Run(ctx, w, pilot, f.longest); err != nil || ctx.Err() != nil {
		return o, err
	}
	if err = f.write(f.describe(number, o)); err == nil && frames != nil {
		err = figure.Film(f.animation, w.Floor, plane.Point(stage.Request.Goal), frames, drive.Period)
	}
	return o, err
}

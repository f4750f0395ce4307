//go:build ros

package node

import (
	"context"
	"path"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/ros/lifecycle"
	"github.com/shadowplan/shadowplan/node/internal/ros/param"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/server"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// Run serves until ctx ends. args is the command line without the program's name.
func Run(ctx context.Context, args []string) error {
	program := rcl.Program{Executable: "planner_node", Node: "shadow_planner"}
	return run(ctx, args, program, config.Load, setUpPlanner)
}

// A loader makes a node's parameters from the overrides that it was started with.
type loader func(node string, overrides []param.Override) (values config.Values, warnings []string, err error)

// run loads a program's parameters, sets its node up with them, and serves until ctx ends.
func run(ctx context.Context, args []string, program rcl.Program, load loader, setUp func(*rcl.Node, config.Values) error) error {
	args, overrides := param.Split(args)
	return program.Run(ctx, args, func(n *rcl.Node) error {
		values, warnings, err := load(n.FullName(), overrides)
		if err != nil {
			return err
		}
		if err := setUp(n, values); err != nil {
			return err
		}
		for _, warning := range warnings {
			n.Log.Printf(rosout.Warning, "%s", warning)
		}
		return nil
	})
}

func setUpPlanner(n *rcl.Node, values config.Values) error {
	w, err := world.New(values, n.Log)
	if err != nil {
		return err
	}
	s := server.New(w, newOutputs(n), n.Log)
	s.KeepHoldsIn(server.HoldFileOf(path.Dir(n.FullName())))

	w.Clock.Listen(n)
	w.Frames.Listen(n)
	subscribe(n, w)
	param.Serve(n, w.Clock, values, (*config.Values).Table, w.Configure)
	lifecycle.Serve(n, w.Clock, values.Autostart, w.SetActive)
	serveNav2(n, w, s)
	servePlans(n, s)

	n.Go("keeping the world", func() { w.Run(n.Context) })
	n.Go("serving", func() { s.Run(n.Context) })
	return nil
}

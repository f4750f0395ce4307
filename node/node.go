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
	args, overrides := param.Split(args)
	program := rcl.Program{Executable: "planner_node", Node: "shadow_planner"}
	return program.Run(ctx, args, func(n *rcl.Node) error { return setUp(n, overrides) })
}

func setUp(n *rcl.Node, overrides []param.Override) error {
	values, warnings, err := config.Load(n.FullName(), overrides)
	if err != nil {
		return err
	}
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

	for _, warning := range warnings {
		n.Log.Printf(rosout.Warning, "%s", warning)
	}
	n.Go("keeping the world", func() { w.Run(n.Context) })
	n.Go("serving", func() { s.Run(n.Context) })
	return nil
}

//go:build ros

package node

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	"github.com/shadowplan/shadowplan/node/internal/core"
	"github.com/shadowplan/shadowplan/node/internal/params"
	"github.com/shadowplan/shadowplan/node/internal/transport"
)

// server holds the node's ROS entities. All are made before it spins, since rclgo serves no others.
type server struct {
	ctx   context.Context
	ros   *rclgo.Node
	core  *core.Node
	out   *outputs
	tasks sync.WaitGroup
	err   error // of making the entities
}

// Run serves until ctx ends. args is the command line without the program's name.
func Run(ctx context.Context, args []string) (err error) {
	args, overrides := params.Split(args)
	rosArgs, rest, err := rclgo.ParseArgs(args)
	if err != nil {
		return fmt.Errorf("bad ROS arguments: %w", err)
	}
	if len(rest) > 0 {
		return fmt.Errorf("unknown argument %q; usage: planner_node [--ros-args [--params-file FILE] [-p NAME:=VALUE] [-r FROM:=TO]]", rest[0])
	}
	cleanUp, err := transport.AvoidSharedMemory(middleware())
	defer cleanUp()
	if err != nil {
		return err
	}
	rcl, err := rclgo.NewContext(0, rosArgs)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rcl.Close()) }()
	ctx, stop := context.WithCancel(ctx)
	s := &server{ctx: ctx}
	defer s.tasks.Wait() // nothing may publish once rcl has closed
	defer stop()
	if s.ros, err = rcl.NewNode("shadow_planner", ""); err != nil {
		return err
	}
	cleanUp() // the middleware has read its settings
	values, warnings, err := params.Load(s.ros.FullyQualifiedName(), overrides)
	if err != nil {
		return err
	}
	s.out = s.newOutputs()
	if s.core, err = core.New(values, s.out); err != nil {
		return err
	}
	s.subscribeAll()
	s.serveParameters()
	s.serveActions(args)
	s.servePlans()
	if s.err != nil {
		return s.err
	}
	for _, warning := range warnings {
		s.out.Log(core.Warning, warning)
	}
	s.tasks.Go(func() { s.core.Run(ctx) })
	if err := s.ros.Spin(ctx); ctx.Err() == nil {
		return err
	}
	return nil
}

// later runs work off rclgo's one goroutine for callbacks.
func (s *server) later(what string, work func()) { s.tasks.Go(func() { s.core.Guard(what, work) }) }

func quality(depth int, reliability rclgo.ReliabilityPolicy, durability rclgo.DurabilityPolicy) rclgo.QosProfile {
	q := rclgo.NewDefaultQosProfile()
	q.Depth, q.Reliability, q.Durability = depth, reliability, durability
	return q
}

func reliable(depth int) rclgo.QosProfile {
	return quality(depth, rclgo.ReliabilityReliable, rclgo.DurabilityVolatile)
}

func latched(depth int) rclgo.QosProfile {
	return quality(depth, rclgo.ReliabilityReliable, rclgo.DurabilityTransientLocal)
}

func bestEffort(depth int) rclgo.QosProfile {
	return quality(depth, rclgo.ReliabilityBestEffort, rclgo.DurabilityVolatile)
}

// serviceDepth is above the limit on waiting requests, so that a burst is refused and not lost.
const serviceDepth = 256

// serve answers each request on a goroutine of its own.
func serve[Request, Response types.Message](s *server, name string, ts types.ServiceTypeSupport, answer func(Request) Response) {
	serveInTurn(s, name, ts, func(r Request) func() Response { return func() Response { return answer(r) } })
}

// serveInTurn calls begin in the order of the requests, and what it returns on a goroutine of its own.
func serveInTurn[Request, Response types.Message](s *server, name string, ts types.ServiceTypeSupport, begin func(Request) func() Response) {
	_, err := s.ros.NewService(name, outgoingService{ts}, &rclgo.ServiceOptions{Qos: reliable(serviceDepth)},
		func(_ *rclgo.ServiceInfo, request types.Message, sender rclgo.ServiceResponseSender) {
			s.core.Guard("serving "+name, func() {
				finish := begin(request.(Request))
				s.later("serving "+name, func() {
					if err := sender.SendResponse(finish()); err != nil {
						s.out.Log(core.Warning, fmt.Sprintf("could not answer on %s; the client may have gone: %v", name, err))
					}
				})
			})
		})
	s.err = errors.Join(s.err, err)
}

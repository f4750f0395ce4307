//go:build ros

package rcl

import (
	"github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

// serviceDepth is large, so that a burst of requests reaches the server, which can refuse what it
// cannot serve. A request that overflows the queue is lost without a word.
const serviceDepth = 256

// Serve answers each request on a goroutine of its own.
func Serve[Request, Response types.Message](n *Node, name string, ts types.ServiceTypeSupport, answer func(Request) Response) {
	ServeAtOnce(n, name, ts, func(r Request, reply func(Response)) {
		n.Go("serving "+name, func() { reply(answer(r)) })
	})
}

// ServeAtOnce calls serve in the order of the requests, while no other callback runs. So it must
// not wait for anything.
func ServeAtOnce[Request, Response types.Message](n *Node, name string, ts types.ServiceTypeSupport, serve func(r Request, reply func(Response))) {
	handle := func(_ *rclgo.ServiceInfo, request types.Message, sender rclgo.ServiceResponseSender) {
		reply := func(response Response) {
			if err := sender.SendResponse(response); err != nil {
				n.Log.Printf(rosout.Warning, "could not answer on %s; the client may have gone: %v", name, err)
			}
		}
		n.inbox.after(func() { n.Log.Guard("serving "+name, func() { serve(request.(Request), reply) }) })
	}
	options := &rclgo.ServiceOptions{Qos: wire.Reliable(serviceDepth)}
	service, err := n.ros.NewService(name, wire.Served{ServiceTypeSupport: ts}, options, handle)
	n.services = append(n.services, service)
	n.fail(err)
}

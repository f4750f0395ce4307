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
	ServeInOrder(n, name, ts, func(r Request) func() Response {
		return func() Response { return answer(r) }
	})
}

// ServeInOrder calls begin in the order of the requests, and what it returns on a goroutine of its own.
func ServeInOrder[Request, Response types.Message](n *Node, name string, ts types.ServiceTypeSupport, begin func(Request) func() Response) {
	what := "serving " + name
	handle := func(_ *rclgo.ServiceInfo, request types.Message, sender rclgo.ServiceResponseSender) {
		var finish func() Response
		if !n.Log.Guard(what, func() { finish = begin(request.(Request)) }) {
			return
		}
		n.Go(what, func() {
			if err := sender.SendResponse(finish()); err != nil {
				n.Log.Printf(rosout.Warning, "could not answer on %s; the client may have gone: %v", name, err)
			}
		})
	}
	options := &rclgo.ServiceOptions{Qos: wire.Reliable(serviceDepth)}
	_, err := n.ros.NewService(name, wire.Served{ServiceTypeSupport: ts}, options, handle)
	n.fail(err)
}

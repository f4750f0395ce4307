//go:build ros

package wire

import (
	"unsafe"

	"github.com/tiiuae/rclgo/pkg/rclgo/types"
)

// Outgoing is the type of a message that is only sent. rclgo fills in a freshly initialised message
// without freeing its strings, which leaks them at every send. This gives it one that holds none.
type Outgoing struct{ types.MessageTypeSupport }

// PrepareMemory calls the method that scripts/build-node.sh adds to the bindings.
func (o Outgoing) PrepareMemory() unsafe.Pointer {
	return o.MessageTypeSupport.(interface{ EmptyMemory() unsafe.Pointer }).EmptyMemory()
}

// Served is the type of a service whose responses are only sent.
type Served struct{ types.ServiceTypeSupport }

// Response returns an Outgoing type.
func (s Served) Response() types.MessageTypeSupport {
	return Outgoing{s.ServiceTypeSupport.Response()}
}

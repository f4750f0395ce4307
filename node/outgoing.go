//go:build ros

package node

import (
	"unsafe"

	"github.com/tiiuae/rclgo/pkg/rclgo/types"
)

// outgoing is the type of a message that is only sent. rclgo fills in a freshly initialised message
// without freeing its strings, which leaks them at every send; this gives it one that holds none.
type outgoing struct{ types.MessageTypeSupport }

func (o outgoing) PrepareMemory() unsafe.Pointer {
	return o.MessageTypeSupport.(interface{ EmptyMemory() unsafe.Pointer }).EmptyMemory()
}

type outgoingService struct{ types.ServiceTypeSupport }

func (o outgoingService) Response() types.MessageTypeSupport {
	return outgoing{o.ServiceTypeSupport.Response()}
}

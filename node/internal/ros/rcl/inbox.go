//go:build ros

package rcl

/*
#include <stdlib.h>
#include <unistd.h>
#include <rcl/subscription.h>

typedef struct {
	uint32_t ready; // the subscription may have a message
	int bell;
} slot;

static void ring_bell(int bell) {
	uint64_t one = 1;
	(void)!write(bell, &one, sizeof one); // it fails only if it is still ringing
}

// ring runs on a thread of the middleware.
static void ring(const void *own, size_t count) {
	slot *s = (slot *)own;
	if (!__atomic_exchange_n(&s->ready, 1, __ATOMIC_SEQ_CST)) {
		ring_bell(s->bell);
	}
}

static rcl_ret_t ring_for(rcl_subscription_t *subscription, slot *s) {
	return rcl_subscription_set_on_new_message_callback(subscription, s ? ring : NULL, s);
}
*/
import "C"

import (
	"context"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/tiiuae/rclgo/pkg/rclgo"
	"golang.org/x/sys/unix"
)

// inbox serves the subscriptions. The middleware rings its bell when one has a message.
//
// rclgo would wait for them in C. Go's runtime watches such a call closely for its first 10 ms, so at 50 messages a second that alone takes
// several per cent of a core.
type inbox struct {
	// turn is held by whoever handles a message or a request, so that no two handlers run at once.
	turn     sync.Mutex
	bell     *os.File
	bellsFD  C.int
	channels []channel
}

type channel struct {
	subscription *rclgo.Subscription
	slot         *C.slot
	take         func() (found bool)
}

func (c *channel) ready() *uint32 { return (*uint32)(unsafe.Pointer(&c.slot.ready)) }

func newInbox() (*inbox, error) {
	fd, err := unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK)
	if err != nil {
		return nil, fmt.Errorf("cannot wait for messages: %w", err)
	}
	return &inbox{bell: os.NewFile(uintptr(fd), "inbox"), bellsFD: C.int(fd)}, nil
}

// add must be called before serve. take handles the subscription's next message, if it has one.
func (b *inbox) add(s *rclgo.Subscription, take func() (found bool)) error {
	slot := (*C.slot)(C.malloc(C.sizeof_slot))
	slot.ready, slot.bell = 1, b.bellsFD
	b.channels = append(b.channels, channel{s, slot, take})
	if ret := C.ring_for(subscriptionHandle(s), slot); ret != C.RCL_RET_OK {
		return fmt.Errorf("the middleware cannot announce the messages on %s: rcl error %d", s.TopicName, ret)
	}
	return nil
}

// serve handles messages until ctx ends.
func (b *inbox) serve(ctx context.Context) {
	defer context.AfterFunc(ctx, func() { _ = b.bell.SetReadDeadline(time.Now()) })() // it can always be set on an eventfd
	for rings := make([]byte, 8); ctx.Err() == nil; {
		b.turn.Lock()
		found := b.takeRound()
		if b.turn.Unlock(); !found {
			_, _ = b.bell.Read(rings) // it fails only when ctx has ended
		}
	}
}

// takeRound handles one message of each subscription that has any, and reports whether there were any. The turn is held.
func (b *inbox) takeRound() (found bool) {
	for i := range b.channels {
		if c := &b.channels[i]; atomic.SwapUint32(c.ready(), 0) != 0 && c.take() {
			atomic.StoreUint32(c.ready(), 1) // it may have more
			found = true
		}
	}
	return found
}

// after does some work, once each subscription has had a turn. So a request comes after the messages that were there before it.
func (b *inbox) after(work func()) {
	b.turn.Lock()
	defer b.turn.Unlock()
	if b.takeRound() {
		C.ring_bell(b.bellsFD) // for what is left
	}
	work()
}

// close must be called before the subscriptions are closed.
func (b *inbox) close() {
	for _, c := range b.channels {
		C.ring_for(subscriptionHandle(c.subscription), nil)
		C.free(unsafe.Pointer(c.slot))
	}
	_ = b.bell.Close() // nothing was written through it
}

//go:build ros

package rcl

/*
#include <string.h>
#include <rcl/graph.h>
#include <rcl/subscription.h>

// is_gone reports whether the graph is known to have no publisher of this id on the subscription's topic.
static bool is_gone(rcl_node_t *node, rcl_subscription_t *subscription, uint8_t *id) {
	rcutils_allocator_t allocator = rcutils_get_default_allocator();
	rcl_topic_endpoint_info_array_t all = rcl_get_zero_initialized_topic_endpoint_info_array();
	const char *topic = rcl_subscription_get_topic_name(subscription);
	if (rcl_get_publishers_info_by_topic(node, &allocator, topic, false, &all) != RCL_RET_OK) {
		return false;
	}
	bool found = false;
	for (size_t i = 0; i < all.size; i++) {
		found = found || memcmp(all.info_array[i].endpoint_gid, id, RMW_GID_STORAGE_SIZE) == 0;
	}
	return rcl_topic_endpoint_info_array_fini(&all, &allocator) == RMW_RET_OK && !found;
}
*/
import "C"

import (
	"reflect"
	"unsafe"

	"github.com/tiiuae/rclgo/pkg/rclgo"
)

// Sender is the publisher of a message. Two are equal if they are the same publisher.
type Sender struct {
	id    [C.RMW_GID_STORAGE_SIZE]C.uint8_t
	topic *heardTopic
}

// heardTopic is a topic that the node subscribes to.
type heardTopic struct {
	node         *C.rcl_node_t
	subscription *C.rcl_subscription_t // any one of those to it
}

// Gone reports whether the publisher has left the graph. One that was killed stays there for a while. Cyclone DDS has one id for a
// publisher in its messages and another in the graph, so there all seem to have left: see input.Replaces.
func (s Sender) Gone() bool {
	id := s.id
	return bool(C.is_gone(s.topic.node, s.topic.subscription, &id[0]))
}

// handle returns the C object in a private field of one of rclgo's. rclgo does not say who sent a message, so
// rcl is asked directly. go.mod pins the version that has these fields.
func handle(object any, field string) unsafe.Pointer {
	return reflect.ValueOf(object).Elem().FieldByName(field).UnsafePointer()
}

func subscriptionHandle(s *rclgo.Subscription) *C.rcl_subscription_t {
	return (*C.rcl_subscription_t)(handle(s, "rcl_subscription_t"))
}

func heardThrough(n *rclgo.Node, s *rclgo.Subscription) *heardTopic {
	return &heardTopic{(*C.rcl_node_t)(handle(n, "rcl_node_t")), subscriptionHandle(s)}
}

//go:build ros

package rcl

/*
#include <stdlib.h>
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
	"github.com/tiiuae/rclgo/pkg/rclgo/types"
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

// Gone reports whether the publisher has left the graph. One that was killed stays there for a while.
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

// take returns a subscription's next message, with its sender and the time of sending. The message is nil
// if there is none.
func (t *heardTopic) take(s *rclgo.Subscription) (message types.Message, from Sender, sent int64) {
	buffer := s.Ros2MsgType.PrepareMemory()
	defer s.Ros2MsgType.ReleaseMemory(buffer)
	info := C.rmw_get_zero_initialized_message_info()
	//nolint:gocritic // it flags a comparison in the pointer check that cgo generates
	if C.rcl_take(subscriptionHandle(s), buffer, &info, nil) != C.RCL_RET_OK {
		return nil, from, 0
	}
	message = s.Ros2MsgType.New()
	s.Ros2MsgType.AsGoStruct(message, buffer)
	return message, Sender{info.publisher_gid.data, t}, int64(info.source_timestamp)
}

// takeEncoded is take for a message as it was sent.
func takeEncoded(s *rclgo.Subscription) (encoded []byte, sent int64) {
	buffer, info := C.rcutils_uint8_array_t{allocator: C.rcutils_get_default_allocator()}, C.rmw_get_zero_initialized_message_info()
	defer func() { C.free(unsafe.Pointer(buffer.buffer)) }()
	//nolint:gocritic // as above
	if C.rcl_take_serialized_message(subscriptionHandle(s), &buffer, &info, nil) != C.RCL_RET_OK {
		return nil, 0
	}
	return C.GoBytes(unsafe.Pointer(buffer.buffer), C.int(buffer.buffer_length)), int64(info.source_timestamp)
}

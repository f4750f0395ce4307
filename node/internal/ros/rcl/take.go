//go:build ros

package rcl

/*
#include <malloc.h>
#include <stdlib.h>
#include <rcl/subscription.h>
#include <rcutils/error_handling.h>
#include <rmw/rmw.h>

static bool decode(uint8_t *bytes, size_t count, const void *type, void *message) {
	rmw_serialized_message_t encoded = {.buffer = bytes, .buffer_length = count, .buffer_capacity = count, .allocator = rcutils_get_default_allocator()};
	bool decoded = rmw_deserialize(&encoded, type, message) == RMW_RET_OK;
	rcutils_reset_error();
	return decoded;
}
*/
import "C"

import (
	"errors"
	"unsafe"

	"github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"
)

// returnLargeBuffers makes malloc give a map's memory back once it is freed. It would otherwise keep a copy for each thread that has held one.
func returnLargeBuffers() { C.mallopt(C.M_MMAP_THRESHOLD, 512<<10) }

// take gives a subscription's next message to a handler as it was sent, with the time of that. The bytes are good until the handler returns.
// It reports whether there was a message.
func (t *heardTopic) take(s *rclgo.Subscription, handle func(encoded []byte, from Sender, sent int64)) bool {
	buffer, info := C.rcutils_uint8_array_t{allocator: C.rcutils_get_default_allocator()}, C.rmw_get_zero_initialized_message_info()
	defer func() { C.free(unsafe.Pointer(buffer.buffer)) }()
	//nolint:gocritic // it flags a comparison in the pointer check that cgo generates
	if C.rcl_take_serialized_message(subscriptionHandle(s), &buffer, &info, nil) != C.RCL_RET_OK {
		return false
	}
	encoded := unsafe.Slice((*byte)(buffer.buffer), buffer.buffer_length)
	handle(encoded, Sender{info.publisher_gid.data, t}, int64(info.source_timestamp))
	return true
}

var errMalformed = errors.New("its bytes are not a message of the topic's type")

func decode[M types.Message](encoded []byte, ts types.MessageTypeSupport) (none M, _ error) {
	buffer := ts.PrepareMemory()
	defer ts.ReleaseMemory(buffer)
	if !C.decode((*C.uint8_t)(unsafe.SliceData(encoded)), C.size_t(len(encoded)), ts.TypeSupport(), buffer) {
		return none, errMalformed
	}
	message := ts.New()
	ts.AsGoStruct(message, buffer)
	return message.(M), nil
}

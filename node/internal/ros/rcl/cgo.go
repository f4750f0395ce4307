//go:build ros

package rcl

/*
#include <stdlib.h>
#include <rcl/arguments.h>
#include <rcl/remap.h>
#include <rmw/rmw.h>

// remap leaves *result NULL if no rule matches.
static rcl_ret_t remap(int argc, char **argv, char *name, char *node, char *ns, char **result) {
	rcl_allocator_t allocator = rcl_get_default_allocator();
	rcl_arguments_t parsed = rcl_get_zero_initialized_arguments();
	rcl_ret_t ret = rcl_parse_arguments(argc, (const char *const *)argv, allocator, &parsed);
	if (ret != RCL_RET_OK) {
		return ret;
	}
	ret = rcl_remap_topic_name(NULL, &parsed, name, node, ns, allocator, result);
	rcl_ret_t freed = rcl_arguments_fini(&parsed);
	return ret != RCL_RET_OK ? ret : freed;
}
*/
import "C"

import (
	"fmt"
	"path"
	"unsafe"

	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

// middleware returns the name of the RMW implementation.
func middleware() string { return C.GoString(C.rmw_get_implementation_identifier()) }

// Remapped applies the command line's rules to an action's name. rcl would apply them only to the five
// names under it, one by one.
func (n *Node) Remapped(name string) string {
	var allocated []*C.char
	cString := func(s string) *C.char {
		allocated = append(allocated, C.CString(s))
		return allocated[len(allocated)-1]
	}
	argv := wire.Each(n.args, cString)
	fullName := cString(path.Join(n.ros.Namespace(), name))
	node := cString(n.ros.Name())
	namespace := cString(n.ros.Namespace())
	var result *C.char
	//nolint:gocritic // it flags a comparison in the pointer check that cgo generates
	ret := C.remap(C.int(len(argv)), &argv[0], fullName, node, namespace, &result)
	if result != nil {
		name = C.GoString(result)
	}
	for _, text := range append(allocated, result) {
		C.free(unsafe.Pointer(text))
	}
	if ret != C.RCL_RET_OK {
		n.fail(fmt.Errorf("cannot apply the remapping rules to %s: rcl error %d", name, ret))
	}
	return name
}

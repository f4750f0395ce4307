//go:build ros

package node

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

	"github.com/tiiuae/rclgo/pkg/rclgo"
)

// middleware returns the name of the RMW implementation.
func middleware() string { return C.GoString(C.rmw_get_implementation_identifier()) }

// remapped applies the command line's rules to an action's name. rcl would apply them only to the
// five names under it, one by one.
func remapped(args []string, name string, node *rclgo.Node) (string, error) {
	texts := each(append([]string{path.Join(node.Namespace(), name), node.Name(), node.Namespace(), "planner_node"}, args...),
		func(s string) *C.char { return C.CString(s) })
	var result *C.char
	//nolint:gocritic // it flags a comparison in the pointer check that cgo generates
	ret := C.remap(C.int(len(args)+1), &texts[3], texts[0], texts[1], texts[2], &result)
	if result != nil {
		name = C.GoString(result)
	}
	for _, text := range append(texts, result) {
		C.free(unsafe.Pointer(text))
	}
	if ret != C.RCL_RET_OK {
		return name, fmt.Errorf("cannot apply the remapping rules to %s: rcl error %d", name, ret)
	}
	return name, nil
}

//go:build ros

package rcl

/*
#include <stdlib.h>
#include <string.h>
#include <rcl/graph.h>

// namesakes returns how many nodes in the graph have the name and the namespace of this one, which counts too.
static int namesakes(rcl_node_t *node) {
	rcutils_string_array_t names = rcutils_get_zero_initialized_string_array(), spaces = names;
	if (rcl_get_node_names(node, rcl_get_default_allocator(), &names, &spaces) != RCL_RET_OK) {
		return 1;
	}
	int count = 0;
	for (size_t i = 0; i < names.size; i++) {
		count += strcmp(names.data[i], rcl_node_get_name(node)) == 0 && strcmp(spaces.data[i], rcl_node_get_namespace(node)) == 0;
	}
	return rcutils_string_array_fini(&names) + rcutils_string_array_fini(&spaces) == RCUTILS_RET_OK ? count : 1;
}
*/
import "C"

import (
	"path"
	"unsafe"
)

// HasNamesake reports whether another node in the graph has the same full name. One that was killed stays there for a while.
func (n *Node) HasNamesake() bool {
	return C.namesakes((*C.rcl_node_t)(handle(n.ros, "rcl_node_t"))) > 1
}

// OtherPublishers returns the function that lists the nodes which publish on a topic, but for those of this one's name.
func (n *Node) OtherPublishers(topic string) func() []string {
	if topic = n.Remapped(topic); !path.IsAbs(topic) {
		topic = path.Join(n.ros.Namespace(), topic)
	}
	return func() []string { return n.otherPublishers(topic) }
}

func (n *Node) otherPublishers(topic string) (nodes []string) {
	name, allocator := C.CString(topic), C.rcutils_get_default_allocator()
	defer C.free(unsafe.Pointer(name))
	all := C.rmw_get_zero_initialized_topic_endpoint_info_array()
	//nolint:gocritic // it flags a comparison in the pointer check that cgo generates
	if C.rcl_get_publishers_info_by_topic((*C.rcl_node_t)(handle(n.ros, "rcl_node_t")), &allocator, name, false, &all) != C.RCL_RET_OK {
		return nil
	}
	for _, publisher := range unsafe.Slice(all.info_array, all.size) {
		if node := C.GoString(publisher.node_name); node != n.Name() {
			nodes = append(nodes, node)
		}
	}
	C.rmw_topic_endpoint_info_array_fini(&all, &allocator) //nolint:gocritic // as above
	return nodes
}

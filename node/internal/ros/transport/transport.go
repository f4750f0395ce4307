// Package transport picks the middleware's transport, where the user has not.
package transport

import (
	_ "embed"
	"errors"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
)

//go:embed loopback.xml
var loopbackProfile []byte

const (
	rangeVariable     = "ROS_AUTOMATIC_DISCOVERY_RANGE"
	transportVariable = "FASTDDS_BUILTIN_TRANSPORTS"
	profileVariable   = "FASTRTPS_DEFAULT_PROFILES_FILE"
)

// configured reports whether the user has settings that ours could undo.
func configured() bool {
	_, err := os.Stat("DEFAULT_FASTRTPS_PROFILES.xml")
	return err == nil || slices.ContainsFunc([]string{
		transportVariable, profileVariable, "FASTDDS_DEFAULT_PROFILES_FILE", "FASTDDS_ENVIRONMENT_FILE",
		"ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOCALHOST_ONLY",
	}, func(name string) bool { return os.Getenv(name) != "" })
}

// SocketLimit returns the most bytes that the kernel lets a socket hold. A larger message loses datagrams if its reader is slow to
// wake. If the last is lost, the sender hears of that only after its next heartbeat, up to 3 s later.
func SocketLimit() int {
	text, _ := os.ReadFile("/proc/sys/net/core/rmem_max") // then the limit is unknown
	if limit, err := strconv.Atoi(strings.TrimSpace(string(text))); err == nil {
		return limit
	}
	return math.MaxInt
}

// AvoidSharedMemory sets the environment so that Fast DDS uses only UDP. With shared memory, a client
// that is killed keeps the buffers that were sent to it, and answers to all the others are lost for
// seconds at a time. It also asks for sockets that hold a whole map: see [SocketLimit].
// rmw is the middleware in use. Call cleanUp, even after an error, once the node exists.
func AvoidSharedMemory(rmw string) (cleanUp func(), err error) {
	cleanUp = func() {}
	if rmw != "rmw_fastrtps_cpp" || configured() {
		return cleanUp, nil
	}
	switch os.Getenv(rangeVariable) {
	case "", "SUBNET":
		return cleanUp, os.Setenv(transportVariable, "UDPv4?sockets_size=16MB")
	case "LOCALHOST": // this range brings its own transports, so a profile must take its place
	default:
		return cleanUp, nil
	}
	f, err := os.CreateTemp("", "shadow_planner-*.xml")
	if err != nil {
		return cleanUp, nil // the range stays as it is
	}
	cleanUp = func() { _ = os.Remove(f.Name()) }
	_, err = f.Write(loopbackProfile)
	if err = errors.Join(err, f.Close()); err != nil {
		return cleanUp, err
	}
	return cleanUp, errors.Join(os.Setenv(profileVariable, f.Name()), os.Setenv(rangeVariable, "SYSTEM_DEFAULT"))
}

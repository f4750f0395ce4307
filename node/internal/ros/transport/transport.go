// Package transport picks the middleware's transport, where the user has not.
package transport

import (
	"bytes"
	_ "embed"
	"errors"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/template"
)

//go:embed profile.xml
var profile string

// SocketSize is how many bytes a socket asks to hold, which is a whole map.
const SocketSize = 16_000_000

const (
	rangeVariable     = "ROS_AUTOMATIC_DISCOVERY_RANGE"
	transportVariable = "FASTDDS_BUILTIN_TRANSPORTS"
	// Fast DDS renamed these in version 3, which Kilted has.
	oldProfileVariable, profileVariable = "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"
	oldProfileFile, profileFile         = "DEFAULT_FASTRTPS_PROFILES.xml", "DEFAULT_FASTDDS_PROFILES.xml"
	library                             = "/libfastdds"
)

// configured reports whether the user has settings that ours could undo. Humble's setup sets ROS_LOCALHOST_ONLY to 0.
func configured() bool {
	exists := func(file string) bool { _, err := os.Stat(file); return err == nil }
	isSet := func(name string) bool { return os.Getenv(name) != "" }
	return exists(oldProfileFile) || exists(profileFile) || os.Getenv("ROS_LOCALHOST_ONLY") == "1" || slices.ContainsFunc([]string{
		oldProfileVariable, profileVariable, transportVariable, "FASTDDS_ENVIRONMENT_FILE",
		"ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS2_EASY_MODE",
	}, isSet)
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

// AvoidSharedMemory sets the environment so that Fast DDS uses only UDP, with large sockets. With shared memory, a client
// that is killed keeps the buffers that were sent to it, and answers to all the others are lost for
// seconds at a time. rmw is the middleware in use, which must have been loaded. Call cleanUp, even after an error, once the node exists.
func AvoidSharedMemory(rmw string) (cleanUp func(), err error) {
	cleanUp = func() {}
	reach := os.Getenv(rangeVariable)
	if rmw != "rmw_fastrtps_cpp" || configured() || !slices.Contains([]string{"", "SUBNET", "LOCALHOST"}, reach) {
		return cleanUp, nil
	}
	loopback := reach == "LOCALHOST"
	f, err := os.CreateTemp("", "shadow_planner-*.xml")
	if err != nil { // then the sockets stay small, and the range stays as it is
		return cleanUp, os.Setenv(transportVariable, "UDPv4")
	}
	cleanUp = func() { _ = os.Remove(f.Name()) }
	err = template.Must(template.New("").Parse(profile)).Execute(f, map[string]any{"SocketSize": SocketSize, "Loopback": loopback})
	if err = errors.Join(err, f.Close()); err != nil {
		return cleanUp, err
	}
	if loopback { // this range brings its own transports, so the profile must take its place
		err = os.Setenv(rangeVariable, "SYSTEM_DEFAULT")
	}
	libraries, _ := os.ReadFile("/proc/self/maps")
	if !bytes.Contains(libraries, []byte(library)) { // the new version reads the old name too, with a warning
		err = errors.Join(err, os.Setenv(oldProfileVariable, f.Name()))
	}
	return cleanUp, errors.Join(err, os.Setenv(profileVariable, f.Name()))
}

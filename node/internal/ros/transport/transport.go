//go:build ros

// Package transport picks the middleware's transport, where the user has not.
package transport

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"golang.org/x/sys/unix"
)

//go:embed profile.xml
var profile string

// SocketSize is how many bytes a socket asks to hold, which is a whole map.
const SocketSize = 16_000_000

const (
	rangeVariable = "ROS_AUTOMATIC_DISCOVERY_RANGE"
	// Fast DDS renamed these in version 3, which Kilted has.
	oldProfileVariable, profileVariable = "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"
	oldProfileFile, profileFile         = "DEFAULT_FASTRTPS_PROFILES.xml", "DEFAULT_FASTDDS_PROFILES.xml"
	oldLibrary                          = "/libfastrtps"
)

// configured reports whether the user has settings that ours could undo. Humble's setup sets ROS_LOCALHOST_ONLY to 0.
func configured() bool {
	exists := func(file string) bool { _, err := os.Stat(file); return err == nil }
	isSet := func(name string) bool { return os.Getenv(name) != "" }
	return exists(oldProfileFile) || exists(profileFile) || os.Getenv("ROS_LOCALHOST_ONLY") == "1" || slices.ContainsFunc([]string{
		oldProfileVariable, profileVariable, "FASTDDS_BUILTIN_TRANSPORTS", "FASTDDS_ENVIRONMENT_FILE",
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
// seconds at a time. rmw is the middleware in use, which must have been loaded.
func AvoidSharedMemory(rmw string) error {
	reach := os.Getenv(rangeVariable)
	if rmw != "rmw_fastrtps_cpp" || configured() || !slices.Contains([]string{"", "SUBNET", "LOCALHOST"}, reach) {
		return nil
	}
	var text bytes.Buffer
	loopback := reach == "LOCALHOST"
	if err := template.Must(template.New("").Parse(profile)).Execute(&text, map[string]any{"SocketSize": SocketSize, "Loopback": loopback}); err != nil {
		return err
	}
	file, err := inMemory(text.Bytes())
	libraries, unreadable := os.ReadFile("/proc/self/maps")
	if err := errors.Join(err, unreadable); err != nil {
		return fmt.Errorf("cannot give Fast DDS its profile; set FASTDDS_BUILTIN_TRANSPORTS to do without: %w", err)
	}
	variable := profileVariable
	if bytes.Contains(libraries, []byte(oldLibrary)) {
		variable = oldProfileVariable
	}
	if loopback { // this range brings its own transports, so the profile must take its place
		err = os.Setenv(rangeVariable, "SYSTEM_DEFAULT")
	}
	return errors.Join(err, os.Setenv(variable, file))
}

// inMemory returns the name of a file that lasts as long as the process, and needs no folder that may be written.
func inMemory(content []byte) (string, error) {
	fd, err := unix.MemfdCreate("profile.xml", unix.MFD_CLOEXEC)
	if err == nil {
		_, err = unix.Write(fd, content)
	}
	return fmt.Sprintf("/proc/self/fd/%d", fd), err
}

#!/usr/bin/env bash
# Builds the three nodes and the CLI into BUILD/go/bin, where BUILD is CMake's folder for this package, with
# its interfaces already compiled. The bindings are generated into a copy of the module, so the source
# stays untouched. Source BUILD/go/env.sh to run other Go tools in that copy, BUILD/go/src.
set -euo pipefail
build=$(realpath "$1")
source=$(realpath "$(dirname "$0")/..")
work=$build/go
go=${GO:-go}
IFS=: read -ra prefixes <<<"${AMENT_PREFIX_PATH:?source ROS 2 first}"

rm -rf "$work/src" "$work/interfaces"
mkdir -p "$work/src" "$work/interfaces/share/shadow_planner"
(cd "$source" && cp -r --no-preserve=mode go.mod go.sum cmd internal inspection node planner roadmap roads robot scene search shadows tests tracking "$work/src")
cp -r --no-preserve=mode "$source/msgs/msg" "$source/msgs/srv" "$work/interfaces/share/shadow_planner"

# take PACKAGE PATTERN... copies the definitions that need bindings from the first prefix that has them.
# A pattern with a wildcard may match nothing, which is for a definition that only some distributions have.
take() {
  local package=$1 prefix
  shift
  for prefix in "${prefixes[@]}"; do
    if [[ -d $prefix/share/$package ]]; then
      mkdir "$work/interfaces/share/$package"
      # shellcheck disable=SC2048,SC2086 # the patterns are meant to expand here
      (cd "$prefix/share/$package" && shopt -s nullglob && cp -L --no-preserve=mode --parents $* "$work/interfaces/share/$package")
      return
    fi
  done
  echo "error: the ROS package $package is not installed" >&2
  return 1
}
for package in builtin_interfaces diagnostic_msgs geometry_msgs unique_identifier_msgs; do take $package 'msg/*.msg'; done
take action_msgs 'msg/*.msg' srv/CancelGoal.srv
take bond msg/Status.msg
take lifecycle_msgs 'msg/*.msg' 'srv/*.srv'
take map_msgs msg/OccupancyGridUpdate.msg
take nav2_msgs action/{ComputePathToPose,ComputePathThroughPoses,FollowPath}.action msg/SpeedLimit.msg 'msg/Tracking[F]eedback.msg' \
  srv/{ClearEntireCostmap,IsPathValid}.srv
take nav_msgs msg/{MapMetaData,OccupancyGrid,Odometry,Path}.msg 'msg/[G]oals.msg' srv/GetPlan.srv
take rcl_interfaces 'msg/*.msg' 'srv/*Parameter*.srv'
take rosgraph_msgs msg/Clock.msg
take sensor_msgs msg/{CompressedImage,LaserScan}.msg
take std_msgs msg/{ColorRGBA,Empty,Header}.msg
take tf2_msgs msg/TFMessage.msg
take vision_msgs msg/{BoundingBox3D,Detection3D,Detection3DArray,ObjectHypothesis,ObjectHypothesisWithPose}.msg
take visualization_msgs msg/{Marker,MarkerArray,MeshFile,UVCoordinate}.msg

cd "$work/src"
"$go" tool rclgo-gen generate -r "$work/interfaces" --dest-path msgs/_gen --ignore-ros-distro-mismatch --cgo-flags-path '' \
  --message-module-prefix github.com/shadowplan/shadowplan/msgs/_gen >"$work/generate.log" 2>&1 ||
  { cat "$work/generate.log" >&2; exit 1; }
# The generator's search paths are wrong for this layout, and would be baked into the program. And its
# fresh messages hold empty strings that sending overwrites and leaks, so each type gains a way to make
# one that holds nothing: see node/internal/ros/wire/outgoing.go. Its sequences are zeroed, since Lyrical's
# have flags that it does not know of.
find msgs/_gen -name '*.go' -exec sed -i -E -e '/^#cgo .*"-[IL]/d' -e 's/C\.malloc\(C\.sizeof_/C.calloc(1, C.sizeof_/' \
  -e '/^func \(t _\w+TypeSupport\) PrepareMemory/{N;N;s/^(func \(t \w+\)).*C\.(\w+)__create.*/&\n\n\1 EmptyMemory() unsafe.Pointer {\n\tm := C.\2__create()\n\tC.\2__fini(m)\n\treturn unsafe.Pointer(m)\n}/}' {} +

cflags="-O2 -Wno-deprecated-declarations -I$build/rosidl_generator_c"
ldflags="-L$build -Wl,-rpath-link,$build -Wl,--as-needed"
for prefix in "${prefixes[@]}"; do
  timers=$prefix/include/rcl/rcl/timer.h
  if [[ -f $timers ]] && ! grep -q '^rcl_timer_init(' "$timers"; then cflags="-I$work/src/node/internal/ros/distro/include $cflags"; fi
  ldflags+=" -L$prefix/lib -Wl,-rpath-link,$prefix/lib"
  # Only a ROS package has its name twice. Cyclone DDS's folder would hide the C library's features.h.
  for include in "$prefix"/include/*; do
    if [[ -d $include/${include##*/} ]]; then cflags+=" -I$include"; fi
  done
done
printf 'export CGO_ENABLED=1 CGO_CFLAGS=%q CGO_LDFLAGS=%q\n' "$cflags" "$ldflags" >"$work/env.sh"
CGO_ENABLED=0 "$go" build -buildvcs=false -o "$work/bin/" ./cmd/shadowplan
# shellcheck source=/dev/null
. "$work/env.sh"
# Go does not see C headers change, so a digest of the definitions goes into the flags.
CGO_CFLAGS+=" -DINTERFACES_$(find "$work/interfaces" -type f | LC_ALL=C sort | xargs -d '\n' cat | cksum | tr ' ' _)"
printf 'export CGO_CFLAGS=%q\n' "$CGO_CFLAGS" >>"$work/env.sh"
"$go" build -buildvcs=false -tags ros -o "$work/bin/" ./cmd/planner_node ./cmd/tracker_node ./cmd/controller_node

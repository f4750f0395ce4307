#!/usr/bin/env bash
# Builds the package in the folder OUT, on the sourced ROS 2 with the fields of DISTRO's Nav2, and runs the tests that those bear on.
set -eo pipefail
cd "$(dirname "$0")/.."
distro=$1 out=$2
echo "== The fields of $distro's Nav2, on $ROS_DISTRO"
if [[ $distro != "$ROS_DISTRO" ]]; then
  # The wheels' Python reorders the paths, so it is not enough that the new nav2_msgs comes first.
  for name in AMENT_PREFIX_PATH CMAKE_PREFIX_PATH LD_LIBRARY_PATH PYTHONPATH; do
    export "$name=$(tr : '\n' <<<"${!name}" | grep -v /install/nav2_msgs | paste -sd:)"
  done
  bash scripts/build-standins.sh "$out/standins" "$distro" nav2_msgs
  # shellcheck source=/dev/null
  . "$out/standins/setup.sh"
fi
colcon --log-base "$out/log" build --paths . --build-base "$out/build" --install-base "$out/install" --cmake-args -Wno-dev
# shellcheck source=/dev/null
. "$out/install/local_setup.bash"
NAV2_DISTRO=$distro ROS_LOG_DIR=$out/log python3 -m pytest tests/test_{distro,actions,drop_in,bringup,controller,network}.py -k 'not a_door and not a_cut_link'

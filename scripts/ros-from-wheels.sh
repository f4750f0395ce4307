#!/usr/bin/env bash
# Installs the ROS 2 DISTRO, jazzy or kilted, from wheels into the virtual environment PREFIX,
# and makes it fit to build on. It writes PREFIX/ros.sh, which takes the place of /opt/ros/DISTRO/setup.sh.
set -euo pipefail
distro=$1 prefix=$2
python3 -m venv "$prefix"
"$prefix/bin/pip" install --quiet --disable-pip-version-check -r "$(dirname "$0")/requirements-$distro.txt" -r "$(dirname "$0")/requirements-wheels.txt"

# The CMake files name the Python of the machine that built the wheels.
find "$prefix"/share/*/cmake -type f -exec sed -i 's|"/opt/python[^"]*"|""|g' {} +
# rclgo links the library that picks a middleware at run time. The wheels have only Fast DDS.
echo 'INPUT(-lrmw_fastrtps_cpp)' >"$prefix/lib/librmw_implementation.so"
# Some C libraries claim to need Python's bindings, which cannot be linked without Python.
for library in "$prefix"/lib/*.so; do
  [[ $library != *_generator_py.so ]] || continue
  for needed in $("$prefix/bin/patchelf" --print-needed "$library" 2>/dev/null | grep '_generator_py\.so' || true); do
    "$prefix/bin/patchelf" --remove-needed "$needed" "$library"
  done
done

libraries=$(printf '%s:' "$prefix/lib" "$prefix"/lib/python3*/site-packages/ros_*.libs)
cat >"$prefix/ros.sh" <<EOF
export ROS_DISTRO=$distro ROS_VERSION=2 ROS_PYTHON_VERSION=3
export PATH="$prefix/bin:\$PATH"
export AMENT_PREFIX_PATH="$prefix" CMAKE_PREFIX_PATH="$prefix"
export LD_LIBRARY_PATH="${libraries%:}\${LD_LIBRARY_PATH:+:\$LD_LIBRARY_PATH}"
EOF

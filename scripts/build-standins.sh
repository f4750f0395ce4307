#!/usr/bin/env bash
# Builds stand-ins for some interface PACKAGES in the folder OUT, with the fields that they have in DISTRO, and writes OUT/setup.sh.
# Usage: build-standins.sh OUT DISTRO PACKAGE...
set -euo pipefail
standins=$(realpath "$(dirname "$0")/standins")
out=$1 distro=$2
shift 2
# The definitions are Jazzy's, and a distribution's folder holds those that differ from the one before.
layers=("$distro")
[[ $distro != lyrical ]] || layers=(kilted lyrical)

echo "Building stand-ins for $*"
rm -rf "$out"
mkdir -p "$out/src"
for package; do
  for layer in . "${layers[@]}"; do
    if [[ -d $standins/$layer/$package ]]; then cp -r "$standins/$layer/$package" "$out/src"; fi
  done
  cp "$standins/CMakeLists.txt" "$out/src/$package"
  sed "s/@NAME@/$package/" "$standins/package.xml.in" >"$out/src/$package/package.xml"
done
(cd "$out" && colcon --log-level error build --cmake-args -DBUILD_TESTING=OFF -Wno-dev)
printf 'COLCON_CURRENT_PREFIX=%q\n. "$COLCON_CURRENT_PREFIX/local_setup.sh"\nunset COLCON_CURRENT_PREFIX\n' "$out/install" >"$out/setup.sh"

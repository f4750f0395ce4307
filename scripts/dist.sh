#!/usr/bin/env bash
# Packs the CLI for two architectures, and the node as built by `make build`, into dist/.
set -euo pipefail
cd "$(dirname "$0")/.."
version=$(sed -n 's|.*<version>\(.*\)</version>.*|\1|p' package.xml)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p dist

pack() {
  cp -r LICENSE README.md docs "$stage/$1"
  tar -C "$stage" --owner=0 --group=0 --exclude=__pycache__ -czf "dist/.$1.part" "$1"
  mv "dist/.$1.part" "dist/$1.tar.gz"
  echo "dist/$1.tar.gz"
}

for arch in amd64 arm64; do
  name=shadowplan-$version-linux-$arch
  CGO_ENABLED=0 GOOS=linux GOARCH=$arch go build -buildvcs=false -trimpath -ldflags=-s -o "$stage/$name/shadowplan" ./cmd/shadowplan
  cp -r examples "$stage/$name"
  pack "$name"
done

name=shadow_planner-$version-${ROS_DISTRO:?source ROS 2 first}-$(go env GOARCH)
cp -r .build/install/shadow_planner "$stage/$name"
cat >"$stage/$name/setup.bash" <<'EOF'
# Source this after the ROS 2 in the name of the folder. It works wherever the folder is.
_prefix=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
export AMENT_PREFIX_PATH=$_prefix${AMENT_PREFIX_PATH:+:$AMENT_PREFIX_PATH}
export CMAKE_PREFIX_PATH=$_prefix${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
export LD_LIBRARY_PATH=$_prefix/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
PYTHONPATH=$(find "$_prefix" -type d -path '*/lib/python3*/*-packages' -print -quit)${PYTHONPATH:+:$PYTHONPATH}
export PYTHONPATH PATH=$_prefix/bin:$PATH
unset _prefix
EOF
pack "$name"

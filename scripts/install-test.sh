#!/usr/bin/env bash
# Installs the last commit, and the archives in dist/, outside the checkout, and runs each as a new user
# would. It needs ROS 2 sourced without this package, and qemu-user.
set -eo pipefail
repo=$(realpath "$(dirname "$0")/..")
data=${SHADOWPLAN_DATA:-$repo/../shared/data}
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT
export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST ROS_LOG_DIR=$away/log
mkdir -p "$away/client/.build"
cp -r "$repo/demo" "$away/client"
cp "$repo/.build/simulator" "$away/client/.build"

# drive SETUP runs the demo's client against the node in the prefix that SETUP adds.
drive() (
  # shellcheck source=/dev/null
  . "$1"
  cd "$away/client"
  python3 -c 'from demo.session import installed; print(installed("lib/shadow_planner/planner_node"))' | grep "^$away/"
  python3 -m demo | grep '^Arrived'
)

echo "== An unknown distribution"
if ROS_DISTRO=foxy cmake -S "$repo" -B "$away/foxy" >"$away/refusal" 2>&1; then exit 1; fi
tr -s ' \n' ' ' <"$away/refusal" | grep -o "ROS_DISTRO is 'foxy'"

echo "== A colcon workspace, with its source deleted"
git clone --quiet "file://$repo" "$away/workspace/src/shadowplan"
(cd "$away/workspace" && colcon build --cmake-args -Wno-dev && rm -rf src build)
drive "$away/workspace/install/local_setup.bash"

echo "== The archives"
for archive in "$repo"/dist/*.tar.gz; do tar -C "$away" -xzf "$archive"; done
drive "$away"/shadow_planner-*-"$ROS_DISTRO"-*/setup.bash
for arch in amd64 arm64; do
  emulator=()
  [[ $arch == "$(go env GOARCH)" ]] || emulator=("qemu-$(sed 's/amd64/x86_64/; s/arm64/aarch64/' <<<$arch)")
  (
    cd "$away"/shadowplan-*-linux-$arch
    run() { env -i "PATH=$PATH" "${emulator[@]}" ./shadowplan "$@" --json; }
    run plan examples/warehouse.yaml --eps-risk 0 --eps-length 0 --no-shortcut
    run graph examples/ferry.gr --eps 0 --start 1 --goal 6
    if [[ -d $data || $SHADOWPLAN_REQUIRE_DATA ]]; then
      paper=$data/point_robot
      run plan --shadows "$paper/shadows_12.txt" --vertices "$paper/vertex_positions.txt" --edges "$paper/edges.txt" \
        --queries "$paper/queries.csv" --eps-risk 0 --eps-length 0
    fi
  ) >"$away/$arch.json"
done
python3 "$repo/tests/same_fronts.py" "$away/amd64.json" "$away/arm64.json"

module=github.com/shadowplan/shadowplan
commit=$(git -C "$repo" rev-parse HEAD)
# git is told to find the module's address in the checkout.
export GOPRIVATE=$module GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$repo.insteadOf" GIT_CONFIG_VALUE_0=https://$module

echo "== The command line by the module's address, with and without cgo"
cd "$away"
for cgo in 0 1; do
  CGO_ENABLED=$cgo GOBIN=$away/cgo$cgo go install "$module/cmd/shadowplan@$commit"
  "cgo$cgo/shadowplan" route "$repo/examples/valley.osm" --from 46,9 --to 46,9.04
  if [[ -d $data || $SHADOWPLAN_REQUIRE_DATA ]]; then
    "cgo$cgo/shadowplan" route "$data/roads/liechtenstein.osm.pbf" --from 47.066,9.503 --to 47.19,9.49
  fi
done
# This machine may have a C library that a user's lacks, so a build that works is not proof enough.
with_c=$(CGO_ENABLED=1 go list -C "$repo" -deps -f '{{if and .CgoFiles (not .Standard)}}{{.ImportPath}}{{end}}' ./cmd/shadowplan)
[[ -z $with_c ]] || { echo "These packages need C: $with_c"; exit 1; }

echo "== A separate Go module, without cgo or ROS"
mkdir "$away/module"
cp "$repo"/planner/example_test.go "$away/module/planner_test.go"
sed 's/^package search_test/package planner_test/' "$repo"/search/example_test.go >"$away/module/search_test.go"
cd "$away/module"
export CGO_ENABLED=0
go mod init example.com/user
go get -t "$module@$commit" .
go test -v . | tee results
[[ $(grep -c '^--- PASS: Example' results) == $(cat ./*_test.go | grep -c '^func Example') ]]
echo "All ways of installing work."

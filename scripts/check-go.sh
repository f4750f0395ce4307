#!/usr/bin/env bash
# Fails, before anything slow has begun, if the Go on PATH or in $GO is older than go.mod asks for.
set -euo pipefail
cd "$(dirname "$0")/.."
go=${GO:-go}
needed=$(sed -n 's/^go //p' go.mod)
# Within the module, a Go that can fetch a newer toolchain does so, and names that one.
found=$("$go" env GOVERSION || GOTOOLCHAIN=local "$go" env GOVERSION || true)
found=${found#go}
if [[ $(printf '%s\n' "$needed" "$found" | sort -V | head -1) != "$needed" ]]; then
  echo "error: Go $needed or later is needed, but $(command -v "$go") is ${found:-older}; get it from go.dev/dl" >&2
  exit 1
fi

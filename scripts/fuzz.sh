#!/usr/bin/env bash
# Runs each fuzz test for a while: scripts/fuzz.sh [30s]. What fails is saved under testdata/fuzz, where
# go test then runs it every time.
set -euo pipefail
cd "$(dirname "$0")/.."
failed=0
while IFS=: read -r file declaration; do
  echo "== $(dirname "$file") ${declaration#func }"
  go test "./$(dirname "$file")" -run '^$' -fuzz "^${declaration#func }\$" -fuzztime "${1:-30s}" -fuzzminimizetime 2s | tail -n 25 | grep -v '^fuzz: ' || failed=1
done < <(git grep -o '^func Fuzz\w*' -- '*_test.go')
exit $failed

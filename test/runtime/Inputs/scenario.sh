#!/usr/bin/env bash
# Usage: scenario.sh TEST PROGRAM NAME STATUS
# SCHEDULES may list the settings to run under.
set -euo pipefail
test=$1 program=$2 name=$3 expected=$4

for setting in ${SCHEDULES:-RECANT_THREADS=1 RECANT_THREADS=4 RECANT_SEED=1 RECANT_SEED=2 RECANT_SEED=3}; do
  status=0
  output=$(env "$setting" timeout --kill-after=5 120 "$program" "$name" 2>&1) || status=$?
  if ((status != expected)); then
    printf '%s\n%s with %s exits with %d, not %d\n' "$output" "$name" "$setting" "$status" "$expected"
    exit 1
  fi
  FileCheck "$test" --check-prefix="${name^^}" --match-full-lines --implicit-check-not='{{.}}' <<<"$output" ||
    { echo "$name fails with $setting"; exit 1; }
done

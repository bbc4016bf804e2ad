#!/usr/bin/env bash
# Usage: sanitized_driver.sh RECANT_CXX
#
# Signals, threads and calls that block go round the scheduler. Programs that use them must still run clean when a
# sanitized build's recant-c++ compiles them. A sanitizer's report changes the exit status.
set -euo pipefail
tests=$(dirname "$0")/..
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export RECANT_THREADS=2

"$1" -O1 "$tests/faults/Inputs/faults.cpp" -o "$scratch/faults"
"$scratch/faults" | diff - "$tests/faults/Inputs/faults.expected"

"$1" -O1 "$tests/border/threads.cpp" -o "$scratch/threads"
for scenario in async_result readers; do "$scratch/threads" "$scenario"; done
"$scratch/threads" quit_past_reader && status=0 || status=$?
((status == 3))

#!/usr/bin/env bash
# Usage: check.sh PROGRAM SCRATCH_FOLDER BUILD_FOLDER COMPILER...
#
# Builds PROGRAM.cpp with an installed recant-c++, at -O0 and -O2 with each compiler, and compares its output
# with PROGRAM.expected under 1, 2 and 8 threads and under many seeds. ACCEPTANCE_SEEDS says how many seeds, and
# ACCEPTANCE_RUNS how many runs for each thread count. Actors stay spread over the threads.
set -euo pipefail
program=$1 scratch=$2 build=$3
shift 3

rm -rf "$scratch"
mkdir -p "$scratch"
cd "$scratch"
cmake --install "$build" --prefix "$scratch/prefix" >/dev/null

settings=()
for seed in $(seq "${ACCEPTANCE_SEEDS:-20}"); do settings+=("RECANT_SEED=$seed"); done
for _ in $(seq "${ACCEPTANCE_RUNS:-2}"); do settings+=(RECANT_THREADS={1,2,8}); done

for compiler in "$@"; do
  for level in -O0 -O2; do
    RECANT_CXX=$compiler prefix/bin/recant-c++ "$level" -Wall -Wextra -Werror "$program.cpp" -o program
    for setting in "${settings[@]}"; do
      if ! env RECANT_PLACEMENT=spread "$setting" timeout 60 ./program >output 2>&1 || ! cmp -s "$program.expected" output; then
        echo "built by $compiler $level, it fails with $setting:"
        diff "$program.expected" output
        exit 1
      fi
    done
  done
done
rm -rf prefix

#!/usr/bin/env bash
# Installs what is missing, builds Recant, and measures it across nodes. Use a quiet machine.
set -euo pipefail
cd "$(dirname "$0")/../.."

scripts/install-packages scripts/packages/{build,mpi}.txt
scripts/configure build -DBUILD_TESTING=ON >/dev/null
cmake --build build --parallel "$(nproc)" --target mpi_round_trip mpi_transactions >/dev/null
exec python3 bench/mpi/measure.py build/bench/mpi

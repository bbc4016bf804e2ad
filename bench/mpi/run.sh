#!/usr/bin/env bash
# Installs what is missing, builds Recant, and measures it across nodes. Use a quiet machine.
set -euo pipefail
cd "$(dirname "$0")/../.."

scripts/install-packages scripts/packages/{build,mpi}.txt
scripts/build-for-benchmarks mpi_round_trip mpi_transactions
exec python3 bench/mpi/measure.py build-bench/bench/mpi

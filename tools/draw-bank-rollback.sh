#!/usr/bin/env bash
# Usage: tools/draw-bank-rollback.sh [BUILD_FOLDER]
#
# Makes docs/bank-rollback.png from a trace of the bank sample. Needs Chromium.
set -euo pipefail
commands=$(realpath "${1:-$(dirname "$0")/../build}")/bin
cd "$(dirname "$0")/../samples/bank"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$commands/recant-c++" bank.cpp -o "$scratch/bank"
RECANT_SEED=1 RECANT_TRACE="$scratch/bank.json" "$scratch/bank" >/dev/null
"$commands/recant-trace" "$scratch/bank.json" -o "$scratch/bank.html"

flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
  --disable-component-update --disable-sync --hide-scrollbars --user-data-dir="$scratch/profile")
((EUID != 0)) || flags+=(--no-sandbox)
chromium "${flags[@]}" --window-size=1240,640 --screenshot=../../docs/bank-rollback.png \
  "file://$scratch/bank.html"

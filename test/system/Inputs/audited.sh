#!/usr/bin/env bash
# Usage: audited.sh PYTHON PROGRAM FIRST_SEED COUNT
set -euo pipefail

timeout --kill-after=5 120 "$2" "$3" "$4" | "$1" "$(dirname "$0")/audit.py" "$4"

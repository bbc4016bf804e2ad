#!/usr/bin/env bash
# Usage: namespaces.sh DELAY_MS PYTHON PROGRAM...
#        namespaces.sh --probe
#
# Runs PROGRAM on three hosts, each a network namespace, that delayed_network.py connects. All namespaces are
# anonymous and have no way out, and every process is in a PID namespace: when this script ends, nothing is left.
set -euo pipefail
isolated=(unshare --net --uts --pid --mount-proc --fork --kill-child)

if [[ $1 == --probe ]]; then
  if "${isolated[@]}" ip tuntap add mode tap; then exit; fi
  echo "it needs iproute2, /dev/net/tun and the right to make namespaces" >&2
  exit 1
fi
exec "${isolated[@]}" "$2" "$(dirname "$0")/delayed_network.py" "$1" "${@:3}"

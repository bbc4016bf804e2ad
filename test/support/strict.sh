# shellcheck shell=bash
# Bash reads this, as BASH_ENV, before the RUN lines of a test and before each helper script. From then on a
# command that fails ends the script. shell_rules.py refuses the forms in which Bash would not notice.

# Scripts of the product and of the system run as they would for a user.
case $(realpath -- "$0") in
  "$RECANT_TEST_SOURCES"/* | "$RECANT_TEST_OUTPUTS"/*) ;;
  *) return 0 ;;
esac

set -o errexit -o errtrace -o nounset -o pipefail
shopt -s inherit_errexit

# Nobody reads the status of `<(...)`, or of `$(...)` in an argument, so a subshell tells the script itself.
trap 'exit 1' USR1
trap 'strict_failure $? "$BASH_COMMAND"' ERR
strict_failure() {
  echo "failed with status $1: $2" >&2
  ((BASHPID == $$)) || kill -USR1 $$
  exit "$1"
}

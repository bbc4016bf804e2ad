"""Usage: peak.py FILE COMMAND...

Runs COMMAND, and appends its peak resident memory in KiB to FILE.
"""

import resource
import subprocess
import sys

status = subprocess.call(sys.argv[2:], close_fds=False)
with open(sys.argv[1], "a") as peaks:
    print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=peaks)
sys.exit(status)

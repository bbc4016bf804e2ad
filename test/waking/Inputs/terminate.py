"""Usage: terminate.py COMMAND...

Sends the command SIGTERM once it has printed a line, and passes on the rest of its output and its status.
"""

import subprocess
import sys

with subprocess.Popen(sys.argv[1:], stdout=subprocess.PIPE, text=True) as process:
    assert process.stdout is not None
    process.stdout.readline()
    process.terminate()
    print(process.stdout.read(), end="")
sys.exit(process.returncode)

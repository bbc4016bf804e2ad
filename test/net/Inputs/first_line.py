"""Usage: first_line.py COMMAND...

Prints the first line that the command writes to standard error, and then kills it.
"""

import subprocess
import sys

with subprocess.Popen(sys.argv[1:], stderr=subprocess.PIPE, text=True) as process:
    assert process.stderr is not None
    print(process.stderr.readline(), end="")
    process.kill()

"""Usage: try_store.py STORE

Counts with redis-cli across a kill and a restart.
"""

import subprocess
import sys

for count in "1\n", "2\n":
    command = [sys.argv[1], "--port", "0", "--file", "store.db"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as store:
        try:
            assert store.stdout is not None
            port = store.stdout.readline().split(":")[1].strip()
            reply = subprocess.check_output(["redis-cli", "-p", port, "incr", "visits"], text=True)
            assert reply == count, reply
        finally:
            store.kill()

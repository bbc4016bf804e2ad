"""Usage: conversation.py PAGE SERVER...

Has the conversation in the page's text block with that server. A line in brackets kills and restarts it.
"""

import re
import socket
import subprocess
import sys
from pathlib import Path

[conversation] = re.findall(r"^```text\n(.*?)^```", Path(sys.argv[1]).read_text(), re.M | re.S)
parts = re.split(r"^\(.*\)\n", conversation, flags=re.MULTILINE)
assert len(parts) > 1
for part in parts:
    with subprocess.Popen(sys.argv[2:], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            port = int(server.stdout.readline().split(":")[1])
            with socket.create_connection(("127.0.0.1", port)) as client, client.makefile("rw") as stream:
                for request, expected in re.findall(r"> (.*\n)(.*\n)", part):
                    stream.write(request)
                    stream.flush()
                    reply = stream.readline()
                    assert reply == expected, (request, reply)
        finally:
            server.kill()

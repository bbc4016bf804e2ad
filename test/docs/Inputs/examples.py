"""Usage: examples.py PAGE

Works through a page, in the current folder. A C++ or CMake block is saved under the name in its first line.
In a console block each `$` line is run, and must print what follows it. There `...` stands for anything.
"""

import re
import subprocess
import sys
from pathlib import Path


def run_session(session: str) -> None:
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE):
        result = subprocess.run(["bash", "-c", command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                text=True, timeout=300)
        pattern = ".*".join(map(re.escape, expected.split("...\n")))
        if result.returncode != 0 or not re.fullmatch(pattern, result.stdout, re.DOTALL):
            sys.exit(f"$ {command}\nexits with {result.returncode}, and prints:\n{result.stdout}")


blocks = re.findall(r"^```(cpp|cmake|console)\n(.*?)^```", Path(sys.argv[1]).read_text(), re.M | re.S)
assert blocks, "the page has no example"
for language, text in blocks:
    if language == "console":
        run_session(text)
    else:
        name = re.match(r"(?://|#) ([\w.]+)\n", text)
        assert name, f"this block does not name its file:\n{text}"
        Path(name[1]).write_text(text)

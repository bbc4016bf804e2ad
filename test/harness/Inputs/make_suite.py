"""Usage: make_suite.py LINES FOLDER BUILD_DIR WORD...

Makes a lit suite with this project's configuration. It has a test for each line of LINES and each WORD, which
takes the place of CHECKED.
"""

import shutil
import sys
from pathlib import Path

lines, folder, build = map(Path, sys.argv[1:4])
shutil.rmtree(folder, ignore_errors=True)
folder.mkdir(parents=True)
(folder / "lit.cfg.py").write_text(f"""
lit_config.load_config(config, {str(build / "test" / "lit.site.cfg.py")!r})
config.test_source_root = config.test_exec_root = {str(folder)!r}
""")
(folder / "helper.sh").write_text('#!/usr/bin/env bash\necho "$("$1")"\ntrue\n')
(folder / "helper.sh").chmod(0o755)
for number, line in enumerate(lines.read_text().splitlines(), 1):
    for word in sys.argv[4:]:
        (folder / f"{number}-{word}.test").write_text(f"RUN: {line.replace('CHECKED', word)}\n")

"""Usage: links.py ROOT

Fails if a link in the manual names a file or a heading that is not there, or no link leads to a page.
"""

import re
import sys
from pathlib import Path


def prose_of(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors_of(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


root = Path(sys.argv[1]).resolve()
pages = [*root.glob("*.md"), *root.glob("docs/*.md")]
reached = {root / "README.md"}
problems = []
for page in pages:
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose_of(page))):
        name, _, anchor = link.partition("#")
        target = (page.parent / name).resolve() if name else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            problems.append(f"{page.name}: the link to {link} is dead")
        if target != page:
            reached.add(target)
problems += [f"no link leads to {page.name}" for page in pages if page not in reached]
sys.exit("\n".join(problems) or None)

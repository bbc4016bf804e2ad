"""Usage: reference.py ROOT CLANG

Fails if a public name, a flag, a variable or a CMake name appears in no code of the reference pages.
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, Iterator

ROOT = Path(sys.argv[1])
NO_REFERENCE = {"tutorial", "recipes", "concepts", "architecture", "protocol", "performance"}
KINDS = {"FunctionDecl", "FunctionTemplateDecl", "CXXRecordDecl", "ClassTemplateDecl", "VarDecl",
         "CXXMethodDecl", "FieldDecl"}
# These are public only for the rewriter and the runtime.
INTERNAL = re.compile(r"operator.*|recant_.*|.*_|Site|bits|from_bits|ticket")


def output_of(*command: str, given: str = "") -> str:
    return subprocess.run(command, input=given, check=True, text=True, stdout=subprocess.PIPE).stdout


def names_in(scope: dict[str, Any]) -> Iterator[str]:
    is_public = scope.get("tagUsed") != "class"
    for node in scope.get("inner", []):
        kind, name = node["kind"], node.get("name", "")
        if kind == "AccessSpecDecl":
            is_public = node["access"] == "public"
        elif kind == "NamespaceDecl" and name == "net":
            yield from names_in(node)
        elif kind in KINDS and is_public and not node.get("isImplicit") and not INTERNAL.fullmatch(name):
            if "parentDeclContextId" not in node:
                yield re.sub("<.*", "", name)
            if kind in ("CXXRecordDecl", "ClassTemplateDecl"):
                yield from names_in(node)


def public_names() -> Iterator[str]:
    includes = "".join(f"#include <recant/{header.name}>\n" for header in ROOT.glob("include/recant/*.hpp"))
    dump = output_of(sys.argv[2], "-std=c++20", "-DRECANT_INSTRUMENTED", f"-I{ROOT}/include", "-fsyntax-only",
                     "-Xclang", "-ast-dump=json", "-Xclang", "-ast-dump-filter=recant", "-xc++", "-",
                     given=includes)
    for text in re.findall(r"^\{.*?^\}", dump, re.M | re.S):
        if '"name": "recant"' in text and (node := json.loads(text)).get("name") == "recant":
            yield from names_in(node)


def found_in(pattern: str, *globs: str) -> set[str]:
    paths = [path for glob in globs for path in ROOT.glob(glob)]
    return {name for path in paths for name in re.findall(pattern, path.read_text(), re.MULTILINE)}


def flags() -> set[str]:
    commands = "recant-c++", "recant-instrument", "recant-trace", "recant-seeds"
    texts = [output_of(command, "--help") for command in commands]
    return {flag for text in texts for flag in re.findall(r"(?<![\w-])--[a-z][a-z-]*", text)}


pages = [page.read_text() for page in ROOT.glob("docs/*.md") if page.stem not in NO_REFERENCE]
code = " ".join(part for page in pages for part in re.findall(r"```.*?```|`[^`]+`", page, re.DOTALL))
documented = set(re.findall(r"--[a-z][a-z-]*|\w+", code.replace("-DRECANT", "RECANT")))
groups = {
    "ask": set(public_names()),
    "--mpi": flags(),
    "RECANT_SEED": found_in(r'"(RECANT_[A-Z_]+)"', "runtime/**/*.cpp"),
    "RECANT_WERROR": found_in(r"^(?:option\((RECANT_\w+))", "cmake/*.cmake"),
    "RECANT_SANITIZE": found_in(r"^set\((RECANT_\w+) .*CACHE", "cmake/*.cmake"),
    "recant_instrument": found_in(r"^function\((recant_\w+)", "cmake/Recant*.cmake"),
}
for example, names in groups.items():
    assert example in names, f"the search has missed {example}"
missing = sorted(set().union(*groups.values()) - documented)
sys.exit(f"the reference lacks {', '.join(missing)}" if missing else None)

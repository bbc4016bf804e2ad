"""Configures lit. Run one test with `BUILD/test/lit BUILD/test/FOLDER/FILE`.

A test is a .cpp or .test file outside any folder called Inputs. A folder of GoogleTest sources, or one
that needs more, says so in its lit.local.cfg.
"""

import importlib.util
import os
import shlex
import shutil
import sys
from typing import Any

import lit.formats

config: Any = globals()["config"]
lit_config: Any = globals()["lit_config"]

config.name = "recant"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".cpp", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.join(config.recant_source, "test")
config.test_exec_root = os.path.join(config.recant_build, "test")

if importlib.util.find_spec("psutil"):
    lit_config.maxIndividualTestTime = 600

commands = os.path.join(config.recant_build, "bin")
config.environment["PATH"] = os.pathsep.join(
    [commands, config.llvm_tools, os.path.dirname(config.cmake), config.environment["PATH"]]
)
config.environment["RECANT_CXX"] = config.compiler
config.environment["LC_ALL"] = "C"


def command(name: str) -> str:
    return shlex.quote(os.path.join(commands, name))


config.substitutions += [
    ("%instrument", command("recant-instrument")),
    ("%cxx", command("recant-c++")),
    ("%plain", command("recant-c++") + " --plain"),
    ("%run", "timeout --kill-after=5 60"),
    ("%{build}", shlex.quote(config.recant_build)),
    ("%{source}", shlex.quote(config.recant_source)),
    ("%{include}", shlex.quote(os.path.join(config.recant_source, "include"))),
    ("%{version}", config.recant_version),
    ("%{python}", shlex.quote(sys.executable)),
    ("%{cmake}", shlex.quote(config.cmake)),
]

# An optional program is a feature for REQUIRES lines, and a substitution: %{gcc}, %{clang}.
OPTIONAL_PROGRAMS = {
    "gcc": ["g++"],
    "clang": [f"clang++-{major}" for major in range(19, 31)],
    "ccache": ["ccache"],
    "chromium": ["chromium", "chromium-browser"],
    "dpkg": ["dpkg-shlibdeps"],
    "gdb": ["gdb"],
    "make": ["make"],
    "mpirun": ["mpirun"],
    "ninja": ["ninja"],
}
for feature, names in OPTIONAL_PROGRAMS.items():
    found = next((path for name in names if (path := shutil.which(name))), None)
    if found:
        config.available_features.add(feature)
        config.substitutions.append((f"%{{{feature}}}", shlex.quote(found)))

if os.path.exists(os.path.join(config.recant_build, "lib", "librecant-mpi.a")):
    config.available_features.add("mpi")

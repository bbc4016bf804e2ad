"""Configures lit. Run one test with `BUILD/test/lit BUILD/test/FOLDER/FILE`.

A test is a .cpp or .test file outside any folder called Inputs. A folder of GoogleTest sources, or one
that needs more, says so in its lit.local.cfg. support/ holds what makes every failure count.
"""

import importlib
import os
import shlex
import shutil
import sys
from typing import Any

config: Any = globals()["config"]
lit_config: Any = globals()["lit_config"]

config.name = "recant"
config.suffixes = [".cpp", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.join(config.recant_source, "test")
config.test_exec_root = os.path.join(config.recant_build, "test")

support = os.path.join(config.test_source_root, "support")
sys.path.insert(0, support)
sys.dont_write_bytecode = True
config.test_format = importlib.import_module("strict_format").StrictShellTest()
config.environment.update(BASH_ENV=os.path.join(support, "strict.sh"),
                          RECANT_TEST_SOURCES=os.path.realpath(config.test_source_root),
                          RECANT_TEST_OUTPUTS=os.path.realpath(config.test_exec_root))

# lit refuses this, and so every test, if Python lacks psutil.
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
    ("%exits", shlex.quote(os.path.join(support, "exits"))),
    ("%{build}", shlex.quote(config.recant_build)),
    ("%{source}", shlex.quote(config.recant_source)),
    ("%{include}", shlex.quote(os.path.join(config.recant_source, "include"))),
    ("%{version}", config.recant_version),
    ("%{python}", shlex.quote(sys.executable)),
    ("%{cmake}", shlex.quote(config.cmake)),
]

# Each of these programs is a feature for REQUIRES lines, and a substitution: %{gcc}, %{clang}.
PROGRAMS = {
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
for feature, names in PROGRAMS.items():
    found = next((path for name in names if (path := shutil.which(name))), None)
    if found:
        config.available_features.add(feature)
        config.substitutions.append((f"%{{{feature}}}", shlex.quote(found)))

if os.path.exists(os.path.join(config.recant_build, "lib", "librecant-mpi.a")):
    config.available_features.add("mpi")

# A test fails without what it requires, unless that is waived. A folder's lit.local.cfg may require more.
# No package can give the right to make namespaces.
config.required_features = ["gcc", "clang"]
config.waived_features = {"network-namespaces", *os.environ.get("RECANT_TEST_WITHOUT", "").split(",")}

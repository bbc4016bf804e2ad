"""A lit format in which no failure passes unseen.

lit's own joins the RUN lines with `&&`, which turns `set -e` off inside them, and it skips a test whose
REQUIRES line is not met. This one runs each line as a statement under strict.sh, after shell_rules.py has
accepted it, and fails a test that lacks something.
"""

import re
import shlex
from pathlib import Path
from typing import Any

import lit.formats
import lit.Test
import lit.TestRunner
import lit.util

from shell_rules import Checker


def result_without_features(test: Any) -> Any:
    """The result of a test that cannot run here, or None."""
    config = test.config
    test.requires += config.required_features
    if config.unsupported:
        return lit.Test.Result(lit.Test.FAIL, "Set config.required_features instead of config.unsupported.\n")
    missing = test.getMissingRequiredFeatures()
    if not missing:
        return None
    if set(missing) <= config.waived_features:
        return lit.Test.Result(lit.Test.UNSUPPORTED, f"Skipped for want of: {', '.join(missing)}\n")
    return lit.Test.Result(
        lit.Test.FAIL, f"This test needs: {', '.join(missing)}. scripts/test installs what the tests need.\n"
        f"To skip it instead, set RECANT_TEST_WITHOUT={','.join(missing)}\n")


def run_lines(test: Any, directives: list[Any]) -> list[tuple[str, str]]:
    """The place and the command of each RUN line."""
    folder, base = lit.TestRunner.getTempPaths(test)
    lines = lit.TestRunner.applySubstitutions(
        directives, lit.TestRunner.getDefaultSubstitutions(test, folder, base),
        dict.fromkeys(test.config.available_features, True), test.config.recursiveExpansionLimit)
    return [re.findall(lit.TestRunner.kPdbgRegex, line)[0] for line in lines]


def problems_of(lines: list[tuple[str, str]]) -> list[str]:
    checker = Checker()
    problems = [f"{place}: {problem}" for place, command in lines for problem in checker.check(command)]
    return problems + checker.check_end()


def script_of(lines: list[tuple[str, str]]) -> str:
    # `set -e` lets `a && b` pass when `a` fails, so the status of each line is tested too.
    return "".join(f"echo {shlex.quote(f'{place}: {command.strip()}')} >&2\n{command}\n(($? == 0))\n"
                   for place, command in lines)


def run_script(test: Any, script: str, seconds: int) -> Any:
    path = Path(lit.TestRunner.getTempPaths(test)[1] + ".script")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(script)
    try:
        out, err, status = lit.util.executeCommand(["bash", str(path)], cwd=Path(test.getExecPath()).parent,
                                                   env=test.config.environment, timeout=seconds)
        code = lit.Test.PASS if status == 0 else lit.Test.FAIL
    except lit.util.ExecuteCommandTimeoutException as timeout:
        out, err, status, code = timeout.out, timeout.err, timeout.exitCode, lit.Test.TIMEOUT
    return lit.Test.Result(code, f"Standard output:\n{out}\nStandard error:\n{err}\nExit status: {status}\n")


class StrictShellTest(lit.formats.FileBasedTest):  # type: ignore[misc]
    def execute(self, test: Any, lit_config: Any) -> Any:
        directives = lit.TestRunner.parseIntegratedTestScript(test)
        if result := result_without_features(test):
            return result
        if isinstance(directives, lit.Test.Result):
            return directives
        lines = run_lines(test, directives)
        if problems := problems_of(lines):
            return lit.Test.Result(lit.Test.FAIL, "\n".join(problems) + "\n")
        if lit_config.noExecute:
            return lit.Test.Result(lit.Test.PASS)
        return run_script(test, script_of(lines), lit_config.maxIndividualTestTime)

"""Usage: shell_rules.py SCRIPT...

Finds the forms of Bash in which a command can fail unnoticed, even with strict.sh.
"""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

LOOSE_AND = "`a && b` goes on when `a` fails. Write `a; b`"
NEGATION = "`! command` never stops a test. Write `not command`"
TESTED_GROUP = "failures inside a function, loop or group are lost before `&&` or `||`, and in a condition"
LOST_JOB = "the status of a background job is lost. Write `wait $pid`"
EARLY_READER = "`| grep -q` and `| head` stop reading early, so the writer may die of SIGPIPE or not"
BACKQUOTES = "backquotes are not checked. Write `$(...)`"
LOOSENING = "`set +e` and its kin turn the checks off"

HERE_DOCUMENT = re.compile(r"(?<!<)<<-? *['\"]?(\w+)['\"]?([^\n]*\n).*?^\t*\1$", re.DOTALL | re.MULTILINE)
SKIPPED = re.compile(r"(?:[ \t]|\\\n|#[^\n]*)*")
OPERATOR = re.compile(r"&&|\|\||\|&?|;;|&(?!>)|[;\n)]|\((?!\()")
FUNCTION = re.compile(r"([\w-]+) *\(\)")
# Text in which no command can hide.
INERT = re.compile(r"\\.|\$?\(\(.*?\)\)|\[\[ .*? \]\]|'[^']*'|[<>]&|&>|[^\s;&|()\"]", re.DOTALL)
SUBSTITUTION = re.compile(r"(?:\$|[<>=])\((?!\()")
CONDITIONS = {"if", "elif", "while", "until"}
OPENERS = {"if", "while", "until", "for", "case", "{", "("}
CLOSERS = {"fi", "done", "esac", "}", ")"}


@dataclass
class Level:
    """The list of commands that is being read, at one depth of nesting."""

    opener: str
    in_condition: bool = False
    last_operator: str = ""
    has_group: bool = False


class Checker:
    """Reads the RUN lines of one test, or one script, and remembers its functions and jobs."""

    def __init__(self) -> None:
        self.functions: set[str] = set()
        self.unawaited_jobs = 0
        self.problems: list[str] = []
        self.text = ""
        self.position = 0

    def check(self, text: str) -> list[str]:
        """The caller must test the status of `text`, which may therefore end in `a && b`."""
        self.text, self.position, self.problems = HERE_DOCUMENT.sub(r"\2", text), 0, []
        self.read_commands("")
        return list(dict.fromkeys(self.problems))

    def check_end(self) -> list[str]:
        return [LOST_JOB] if self.unawaited_jobs > 0 else []

    def take(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self.text, self.position)
        if not match:
            return ""
        self.position = match.end()
        return match.group()

    def read_word(self) -> str:
        start = self.position
        quoted = False
        while self.position < len(self.text):
            character = self.text[self.position]
            if character == "`":
                self.problems.append(BACKQUOTES)
            if (character == "$" or not quoted) and self.take(SUBSTITUTION):
                self.read_commands("$(")
            elif quoted or character == '"':
                quoted ^= character == '"'
                self.position += 2 if character == "\\" else 1
            elif not self.take(INERT):
                break
        return self.text[start:self.position]

    def read_commands(self, opener: str) -> None:
        """Reads to the end of the text, or of the substitution."""
        levels = [Level(opener)]
        words: list[str] = []
        previous = ""
        while True:
            self.take(SKIPPED)
            if self.position >= len(self.text):
                self.end_command(words, previous, levels[-1])
                return
            if not words and (definition := self.take(FUNCTION)):
                self.functions.add(definition.rstrip("() "))
                continue
            operator = self.take(OPERATOR)
            token = operator or self.read_word()
            if operator == "\n" and not words and previous in ("&&", "||", "|"):
                continue
            if operator:
                self.end_command(words, previous, levels[-1])
                words, previous = [], operator
            if token == ")" and len(levels) == 1:
                self.end_list(levels[0])
                return
            if words or not self.follow_grammar(token, levels):
                words.append(token)
            else:
                previous = token

    def follow_grammar(self, token: str, levels: list[Level]) -> bool:
        """Returns whether `token` is an operator or a keyword that a command may follow."""
        level = levels[-1]
        if token in OPENERS:
            self.note_group(level)
            levels.append(Level(token, in_condition=token in CONDITIONS))
            return token not in ("for", "case")
        if token in CLOSERS:
            self.end_list(level)
            ends_pattern = token == ")" and level.opener == "case"
            if not ends_pattern and len(levels) > 1:
                levels.pop()
        elif token in ("then", "do", "else", "elif"):
            level.in_condition = token == "elif"
        elif token in ("&&", "||"):
            if level.has_group:
                self.problems.append(TESTED_GROUP)
            level.last_operator = token
        elif token in (";", ";;", "\n", "&"):
            self.unawaited_jobs += token == "&"
            self.end_list(level)
        elif token == "!":
            if not level.in_condition:
                self.problems.append(NEGATION)
        else:
            return token in ("|", "|&", "time")
        return True

    def note_group(self, level: Level) -> None:
        level.has_group = True
        if level.in_condition:
            self.problems.append(TESTED_GROUP)

    def end_command(self, words: list[str], previous: str, level: Level) -> None:
        command = re.sub(r"^(\w+=\S* )+", "", " ".join(words))
        if command.partition(" ")[0] in self.functions:
            self.note_group(level)
        if re.match(r"wait \S", command):
            self.unawaited_jobs -= len(words) - 1
        if re.match(r"set .*\+(\w*[eE]|o (errexit|errtrace|pipefail))", command):
            self.problems.append(LOOSENING)
        if previous in ("|", "|&") and re.match(r"(not )?grep( \S+)* -[a-zA-Z]*q|head(?! -[nc] -)", command):
            self.problems.append(EARLY_READER)

    def end_list(self, level: Level) -> None:
        if level.last_operator == "&&" and not level.in_condition:
            self.problems.append(LOOSE_AND)
        level.last_operator, level.has_group = "", False


def problems_of_script(text: str) -> list[str]:
    if not re.match(r"#!.*\bbash\b", text):
        return ["a helper script must start with `#!/usr/bin/env bash`, or strict.sh does not apply"]
    checker = Checker()
    return checker.check(text + "\n") + checker.check_end()


if __name__ == "__main__":
    found = [f"{name}: {problem}" for name in sys.argv[1:]
             for problem in problems_of_script(Path(name).read_text())]
    sys.exit("\n".join(found) or 0)

"""The command line."""

import argparse
import gc
import os
import signal
import sys

from . import mermaid, page
from .analysis import analyse
from .reader import TraceError, read


def main(version: str) -> int:
    options = _parse(version)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    gc.disable()  # All that is allocated lives to the end, so collecting only takes time.
    try:
        _draw(options)
    except TraceError as error:
        print(f"recant-trace: error: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        name = error.filename or options.output or "standard output"
        print(f"recant-trace: error: {name}: {error.strerror}", file=sys.stderr)
        return 1
    return 0


def _draw(options: argparse.Namespace) -> None:
    recording = read(options.file)
    if options.output and os.path.exists(options.output):
        if any(os.path.samefile(options.output, file) for file in recording.files):
            raise TraceError(f"{options.output} is the trace itself; choose another name for the output")
    trace = analyse(recording, os.path.basename(options.file))
    for warning in trace.warnings:
        print(f"recant-trace: warning: {warning}", file=sys.stderr)
    drawing = (mermaid if options.mermaid else page).render(trace)
    with open(options.output or sys.stdout.fileno(), "wb") as output:
        output.write(drawing.encode(errors="replace"))


def _parse(version: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="recant-trace", usage="%(prog)s FILE -o PAGE.html\n       %(prog)s FILE --mermaid [-o OUT]",
        description="Draws a trace as a sequence diagram that shows what was undone, and why.",
        allow_abbrev=False)
    parser.add_argument("file", metavar="FILE", help="what a program wrote under RECANT_TRACE=FILE")
    parser.add_argument("-o", dest="output", metavar="OUT", help="write one self-contained page to OUT")
    parser.add_argument("--mermaid", action="store_true", help="print the diagram as Mermaid text instead")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version}")
    options = parser.parse_args()
    if not options.output and not options.mermaid:
        parser.error("choose -o PAGE.html or --mermaid")
    return options

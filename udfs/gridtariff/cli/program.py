"""The parser of every command, and the exit status of a run."""

import argparse
import io
import os
import sys
import traceback
from collections.abc import Sequence

from gridtariff.cli import addin, copies, examples, imports, publishing, review, studies
from gridtariff.cli.common import BAD_INPUT, OUR_FAULT, say
from gridtariff.cli.wildcards import expand_wildcards
from gridtariff.messages import OUT_OF_MEMORY, is_out_of_memory
from gridtariff.version import __version__


def build_parser() -> argparse.ArgumentParser:
    """Every command and flag."""
    parser = argparse.ArgumentParser(
        prog="gridtariff",
        description="Great Britain's electricity network charges: TNUoS, LRIC, EDCM and CDCM.",
        epilog="Exit status: 0 success, 1 a failed verification, 2 bad input or too little "
        "memory, 3 a fault in gridtariff.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gridtariff {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    examples.add_commands(commands)
    studies.add_commands(commands)
    imports.add_commands(commands)
    copies.add_commands(commands)
    review.add_commands(commands)
    publishing.add_commands(commands)
    addin.add_commands(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and give its exit status."""
    for stream in (sys.stdout, sys.stderr):  # when redirected, Windows would use its code page
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=stream.errors)
    options = build_parser().parse_args(arguments)
    try:
        return _handle(options)
    except BrokenPipeError:  # the reader of our output, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except Exception as error:  # Python's own status would be that of a failed verification
        if not is_out_of_memory(error):
            say(f"{traceback.format_exc()}error: this is a fault in gridtariff, not in your study.")
            return OUR_FAULT
    say(f"error: {OUT_OF_MEMORY}")  # only now that the frames which held the memory have gone
    return BAD_INPUT


def _handle(options: argparse.Namespace) -> int:
    from gridtariff.schema.problems import InputError

    try:
        expand_wildcards(options)
        return int(options.handle(options) or 0)
    except InputError as error:
        for problem in error.problems:
            say(f"error: {problem}")
        return BAD_INPUT
